"""From an outcome to a finding: the witness, and what a reader should know."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ousv_sym.auditing.claims import Claim
from ousv_sym.auditing.curves import curve
from ousv_sym.auditing.findings import Finding, Witness
from ousv_sym.auditing.judging import Outcome
from ousv_sym.auditing.scope import Scope
from ousv_sym.calculus.generator import monomials
from ousv_sym.calculus.model import DT, TIME
from ousv_sym.proving.hazards import hazard_notes
from ousv_sym.proving.space import Gap, decimal
from ousv_sym.reading.formula import Formula
from ousv_sym.reading.printing import to_latex, to_text
from ousv_sym.reading.restating import as_text, product_notes
from ousv_sym.reading.table import Table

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
    if comparison.holds and outcome.near and outcome.near.guessed:
        notes.append(f"{comparison.reason} Set 'order' to judge more.")
    typed = trial.formula.expr
    if (
        comparison.holds
        and typed.has(DT)
        and typed.is_polynomial(DT)
        and len(monomials(typed, [DT])) > 1
    ):
        notes.append("Only the leading order in dt was judged.")
    if any(
        x.may_explode and outcome.derived.has(x.variable) for x in quantities.transforms.values()
    ):
        notes.append("It is judged only where the expectation is finite.")
    notes += _condition_notes(quantities.conditions)
    risky = trial.formula.expr.has(sp.exp, sp.log, HyperbolicFunction)
    if comparison.holds and (comparison.off_branch or (risky and _is_plain(trial, outcome))):
        scaled = [TIME, quantities.omega]
        notes += hazard_notes(
            trial.formula, outcome.derived, outcome.space, scaled, comparison.off_branch
        )
    shown = outcome.near.series if outcome.near else outcome.derived
    shown = shown if outcome.form is None else outcome.form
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
