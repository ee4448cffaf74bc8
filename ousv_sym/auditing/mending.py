"""The smallest correction of a refuted formula, and what else shows its faults."""

import random
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ousv_sym._errors import InputError
from ousv_sym.algebra.balls import NotEvaluable, Point
from ousv_sym.algebra.budget import time_limit
from ousv_sym.algebra.domains import domain_of, inside
from ousv_sym.algebra.integrals import Divergent, Primitive, definite
from ousv_sym.algebra.tidy import tidy
from ousv_sym.auditing.diagnosis import Trial
from ousv_sym.auditing.findings import Finding
from ousv_sym.auditing.forms import evaluable
from ousv_sym.auditing.judging import Outcome
from ousv_sym.calculus.expectations import At, to_leading_order
from ousv_sym.calculus.ito import at_present, has_differentials
from ousv_sym.calculus.model import DT
from ousv_sym.proving.arithmetic import is_leaf, top_down
from ousv_sym.proving.edits import Edit, apply_edits
from ousv_sym.proving.expansions import without_remainder
from ousv_sym.proving.repair import edits_of_definitions, repair
from ousv_sym.proving.solving import Target, simple_fraction
from ousv_sym.reading.formula import Formula, read
from ousv_sym.reading.names import GREEK, canonical
from ousv_sym.reading.printing import to_text
from ousv_sym.reading.table import PLUS_MINUS

REPAIR_SECONDS = 30
_TINY = sp.Rational(1, 10**30)


def repaired(finding: Finding, trial: Trial, outcome: Outcome, most: int = 2) -> Finding:
    """The finding with the smallest correction, if up to ``most`` edits make the formula hold."""
    needs = trial.scope.quantities.process.positive
    own = len(needs)

    def holds(text: str) -> bool:
        try:
            return trial.judge(text).comparison.holds
        except (InputError, ZeroDivisionError):
            return False
        finally:
            del needs[own:]  # what one candidate needs to converge must not bind the next

    names = _names(trial, outcome)
    edits: Sequence[Edit] = ()
    with (
        suppress(InputError, ZeroDivisionError),
        time_limit(REPAIR_SECONDS, "the search for a correction"),
    ):
        target = _target(trial, outcome, names)
        edits = repair(trial.formula, names, target, holds, most)
        if target and not edits and outcome.form is None:
            edits = repair(trial.formula, names, None, holds)
    notes = [*_mass_notes(trial, outcome, edits), *finding.notes]
    if not edits:
        return replace(finding, notes=("No small edit was found that makes it hold.", *notes))
    shift = trial.offset
    shifted = [replace(x, span=(x.span[0] + shift, x.span[1] + shift)) for x in edits]
    correction, before, after = apply_edits(finding.printed, shifted)
    told = " and ".join(edit.told for edit in sorted(edits, key=lambda edit: edit.span))
    evidence = replace(
        finding._evidence, printed_edits=tuple(before), correction_edits=tuple(after)
    )
    return replace(
        finding, correction=correction, notes=(f"To mend it, {told}.", *notes), _evidence=evidence
    )


def mend_definition(
    trial: Trial, outcome: Outcome, definitions: Mapping[str, Formula]
) -> Iterator[tuple[str, str, str]]:
    """Candidates for one edit within a definition: its name, its new body, and what was done."""
    if not definitions:
        return
    names = _names(trial, outcome)
    for meaning in definitions.values():
        names |= {x.text: meaning.values[x] for x in meaning.tree.walk() if x.kind == "name"}
    found = []
    with (
        suppress(InputError, ZeroDivisionError, NotEvaluable),
        time_limit(REPAIR_SECONDS, "the search"),
    ):
        target = _target(trial, outcome, names)
        found = edits_of_definitions(trial.formula, definitions, names, target) if target else []
    for name, edit in found:
        yield name, apply_edits(definitions[name].text, [edit])[0], edit.told


def definition_note(name: str, told: str) -> str:
    return f"The slip is in the definition of {name}. To mend it, {told}."


def _names(trial: Trial, outcome: Outcome) -> dict[str, sp.Expr]:
    """What an edit may bring in: the formula's own names, and the single letters that fit here."""
    quantities, entries, used = trial.scope.quantities, trial.table.entries, trial.formula.names
    symbols = sp.Tuple(outcome.derived, outcome.printed, *quantities.model.parameters).free_symbols
    letters = {x for x in entries if re.sub(r"\d+$", "", x) in GREEK or len(x) == 1}
    # A function such as A(omega, t) is no likely slip, and slow to work out; a state is both.
    plain = {x for x in letters if not entries[x].call} | {x.name for x in quantities.model.states}
    barred = {item.name for item in trial.scope.claim.defines} | {"I", "e", "printed"}
    found = {}
    for name in sorted(
        {*used, *plain, *(canonical(x.name) for x in symbols)} & set(entries) - barred
    ):
        with suppress(InputError):
            if meaning := entries[name].value:
                value = meaning()
                fits = name in used or evaluable(quantities, value).free_symbols <= symbols
                is_increment = value.has(At) and value.has(DT)
                if (
                    fits
                    and not is_increment
                    and value.is_finite is not False
                    and not value.is_Rational
                ):
                    found[name] = value
    return found


def _target(trial: Trial, outcome: Outcome, names: dict[str, sp.Expr]) -> Target | None:
    form, gap, quantities = outcome.form, outcome.comparison.gap, trial.scope.quantities
    if form is None and gap and (factor := simple_fraction(complex(gap.derived / gap.printed))):
        form = sp.Rational(factor) * trial.formula.expr  # a guess: the comparison may be linear
    if form is None or has_differentials(quantities.model, trial.formula.expr):
        return None

    def prepare(expr: sp.Expr) -> sp.Expr:
        return evaluable(
            quantities, to_leading_order(without_remainder(expr).xreplace({PLUS_MINUS: sp.S.One}))
        )

    leaves = filter(is_leaf, top_down(trial.formula.tree))
    parts = (form, *(trial.formula.values[leaf] for leaf in leaves), *names.values())
    symbols = set().union(*(prepare(part).free_symbols for part in parts))
    point = _in_general_position(next(outcome.space.points(symbols, 1), {}), outcome)
    tolerance = (form or sp.S.One) * _TINY
    if outcome.approach and outcome.near:
        tolerance = _TINY ** (outcome.near.order + sp.Rational(1, 4))
        point[outcome.approach.variable] = outcome.approach.variable_at(_TINY).xreplace(point)
    return Target(form, point, prepare, tolerance)


def _in_general_position(near: Point, outcome: Outcome) -> dict[sp.Symbol, sp.Expr]:
    """Round numbers would make unrelated edits look alike."""
    source, point = random.Random(2002), {}
    for x in sorted(near, key=str):
        moved = near[x] * (1 - sp.Rational(source.randrange(10**7, 10**8), 10**9 + 7))
        point[x] = moved if inside(moved, domain_of(x, outcome.space.domains)) else near[x]
    return point


def _mass_notes(trial: Trial, outcome: Outcome, edits: Sequence[Edit]) -> Iterator[str]:
    """For a density: its integral as printed, and with each of two edits alone."""
    quantities = trial.scope.quantities
    state = quantities.densities.get(outcome.form)
    if state is None:
        return
    versions = [("As printed", trial.formula.text)]
    for edit in edits if len(edits) > 1 else ():
        versions.append(
            (f"With one edit alone ({edit.told})", apply_edits(trial.formula.text, [edit])[0])
        )
    domain = domain_of(state, quantities.domains)
    for lead, text in versions:
        density = at_present(quantities.model, read(text, trial.table).expr)
        try:
            mass = definite(density, state, domain.start, domain.end, quantities.domains, [])
        except Divergent as error:
            if text == trial.formula.text:
                yield f"{lead}, it has no finite integral: {error}."
        else:
            if not mass.has(Primitive) and tidy(mass) != 1:
                yield f"{lead}, its integral is {to_text(tidy(mass))}, not 1: a wrong constant."
