"""From an outcome to a finding: the witness, the smallest repair, and what a reader should know."""

import random
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ousv_sym._errors import InputError
from ousv_sym.algebra.balls import Point
from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.algebra.domains import domain_of, inside
from ousv_sym.algebra.integrals import Divergent, Primitive, definite
from ousv_sym.algebra.tidy import tidy
from ousv_sym.auditing.claims import Claim
from ousv_sym.auditing.curves import curve
from ousv_sym.auditing.findings import Finding, Witness
from ousv_sym.auditing.forms import evaluable
from ousv_sym.auditing.judging import Outcome
from ousv_sym.auditing.scope import Scope
from ousv_sym.calculus.ito import at_present
from ousv_sym.calculus.model import TIME
from ousv_sym.proving.edits import Edit, apply_edits
from ousv_sym.proving.expansions import without_remainder
from ousv_sym.proving.hazards import hazard_notes
from ousv_sym.proving.repair import Target, repair, simple_fraction
from ousv_sym.proving.space import Gap, decimal
from ousv_sym.reading.formula import Formula, read
from ousv_sym.reading.names import GREEK
from ousv_sym.reading.printing import to_latex, to_text
from ousv_sym.reading.restating import as_text, product_notes
from ousv_sym.reading.table import PLUS_MINUS, Table

REPAIR_SECONDS = 30
_TINY = sp.Rational(1, 10**30)
_LONGEST_CONDITION = 100


@dataclass(frozen=True)
class Trial:
    """A formula, which stands in the printed text from ``offset`` on, and the way to judge it."""

    scope: Scope
    table: Table
    formula: Formula
    offset: int
    judge: Callable[[str], Outcome]
    premises: tuple[Claim, ...] = ()  # the claims that define its names


def described(finding: Finding, trial: Trial, outcome: Outcome) -> Finding:
    """The finding with its verdict, the derived form, the witness and the notes."""
    comparison, quantities = outcome.comparison, trial.scope.quantities
    notes = [] if comparison.verdict in ("proved", "refuted") else [comparison.reason]
    if comparison.gap:
        notes += [*product_notes(trial.formula), *_ratio_note(comparison.gap, outcome)]
    notes += _condition_notes(quantities.conditions)
    risky = trial.formula.expr.has(sp.exp, sp.log, HyperbolicFunction)
    if comparison.holds and (comparison.off_branch or (risky and _is_plain(trial, outcome))):
        scaled = [TIME, quantities.omega]
        notes += hazard_notes(
            trial.formula, outcome.derived, outcome.space, scaled, comparison.off_branch
        )
    shown = next(
        x
        for x in (outcome.form, outcome.near and outcome.near.series, outcome.derived)
        if x is not None
    )
    named = not trial.scope.claim.equations
    return replace(
        finding,
        verdict=comparison.verdict,
        derived=to_latex(shown) if named else None,
        witness=witness(comparison.gap) if comparison.gap else None,
        notes=tuple(dict.fromkeys((*finding.notes, *notes))),
        _evidence=replace(
            finding._evidence,
            reading=as_text(trial.formula.tree),
            derived_text=to_text(shown) if named else None,
            steps=((comparison.reason, ""),),
            curve=curve(outcome, quantities.variables) if comparison.gap else None,
        ),
    )


def _is_plain(trial: Trial, outcome: Outcome) -> bool:
    """Whether the formula is something that a programmer would type in as it stands."""
    return (
        outcome.form is not None and not outcome.approach and outcome.printed == trial.formula.expr
    )


def witness(gap: Gap) -> Witness:
    at = {x.name: decimal(gap.point[x]) for x in sorted(gap.point, key=lambda x: x.name)}
    return Witness(at, *gap.texts(), gap.compared)


def _ratio_note(gap: Gap, outcome: Outcome) -> list[str]:
    """The size of the error at the paper's own parameters."""
    ratio, example = complex(gap.printed / gap.derived), outcome.space.example
    is_example = bool(example) and gap.point.items() <= example.items()
    if not (is_example and not ratio.imag and 0.01 < ratio.real < 100 and abs(ratio - 1) > 1e-3):
        return []
    side = "high" if ratio.real > 1 else "low"
    return [f"At the paper's own parameters it is {abs(ratio - 1):.1%} too {side} in size."]


def _condition_notes(conditions: Sequence[sp.Rel]) -> list[str]:
    texts = [to_text(condition) for condition in conditions]
    short = [text for text in texts if len(text) <= _LONGEST_CONDITION]
    notes = [f"This presumes {' and '.join(short)}."] * bool(short)
    return notes + ["This presumes that an integral or a limit in it converges."] * (texts != short)


def repaired(finding: Finding, trial: Trial, outcome: Outcome) -> Finding:
    """The finding with the smallest correction, if one or two edits make the formula hold."""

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
    with suppress(OverBudget), time_limit(REPAIR_SECONDS, "the search for a correction"):
        target = _target(trial, outcome, names)
        edits = repair(trial.formula, names, target, holds)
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


def _names(trial: Trial, outcome: Outcome) -> dict[str, sp.Expr]:
    """What an edit may bring in: the formula's own names, and the single letters that fit here."""
    quantities, table = trial.scope.quantities, trial.table
    symbols = {
        *outcome.derived.free_symbols,
        *quantities.model.parameters,
        *outcome.printed.free_symbols,
    }
    letters = [x for x in table.entries if re.sub(r"\d+$", "", x) in GREEK or len(x) == 1]
    own = {item.name for item in trial.scope.claim.defines} | {"I", "e", "printed"}
    found = {}
    for name in sorted({*trial.formula.names, *letters, *(x.name for x in symbols)} - own):
        with suppress(InputError):
            entry = table.entries.get(name)
            if (
                entry
                and entry.value
                and (
                    name in trial.formula.names
                    or not entry.call
                    or entry.value().has(*quantities.model.states)
                )
            ):
                value = entry.value()
                fits = evaluable(quantities, value).free_symbols <= symbols
                if (fits or name in trial.formula.names) and value.is_finite is not False:
                    found[name] = value
    return found


def _target(trial: Trial, outcome: Outcome, names: dict[str, sp.Expr]) -> Target | None:
    form, gap, quantities = outcome.form, outcome.comparison.gap, trial.scope.quantities
    if form is None and gap and (factor := simple_fraction(complex(gap.derived / gap.printed))):
        form = sp.Rational(factor) * trial.formula.expr  # a guess: the comparison may be linear
    if form is None:
        return None

    def prepare(expr: sp.Expr) -> sp.Expr:
        return evaluable(quantities, without_remainder(expr).xreplace({PLUS_MINUS: 1}))

    parts = (form, *trial.formula.values.values(), *names.values())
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
