"""Judge one printed formula against what its claim says it is."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from ousv_sym._errors import InputError, NoClosedForm, located
from ousv_sym.algebra.balls import Re
from ousv_sym.algebra.integrals import Primitive
from ousv_sym.algebra.series import Approach
from ousv_sym.auditing.forms import are_independent, evaluable, reduced
from ousv_sym.auditing.operators import substituted
from ousv_sym.auditing.scope import Scope, read_printed
from ousv_sym.auditing.source.relations import Relation
from ousv_sym.calculus.answer import read_approach
from ousv_sym.calculus.model import TIME
from ousv_sym.proving.bounds import compare_bound
from ousv_sym.proving.equality import Comparison, compare, weakest
from ousv_sym.proving.expansions import Approximation, BigO, compare_expansions
from ousv_sym.proving.space import Space
from ousv_sym.reading.definitions import split_equation
from ousv_sym.reading.formula import read
from ousv_sym.reading.table import PLUS_MINUS

BOUNDS = ("<", "<=", ">", ">=")
APPROXIMATE = ("sim", "to", "ll", "gg")
_TAYLOR_TERMS = 5


@dataclass(frozen=True, eq=False)
class Outcome:
    """``printed`` and ``derived`` are the two things that were compared.

    ``form`` is what the printed formula itself should be, where that is known: the derived side, or
    for an approximation its series.
    """

    comparison: Comparison
    space: Space
    printed: sp.Expr
    derived: sp.Expr
    form: sp.Expr | None = None
    approach: Approach | None = None
    near: Approximation | None = None


def worst(outcomes: list[Outcome]) -> Outcome:
    chosen = weakest(outcome.comparison for outcome in outcomes)
    return next(outcome for outcome in outcomes if outcome.comparison is chosen)


def judge(scope: Scope, relation: Relation, printed: sp.Expr) -> Outcome:
    """The verdict, were ``printed`` the relation's formula."""
    claim = scope.claim
    if claim.equations:
        return worst([judge_equation(scope, "equations", x, printed) for x in claim.equations])
    if claim.quantity:
        derived = scope.value("quantity", claim.quantity)
    elif relation.left:
        derived = read_printed(relation, lambda x: read(x, scope.table()), relation.left).expr
    else:
        raise InputError("give 'quantity', or a printed relation with a left side")
    compared = scope.value("compare", claim.compare, printed) if claim.compare else printed
    if claim.kind == "bound" and relation.sign not in BOUNDS:
        raise InputError("a bound needs one of the signs <, >, \\le and \\ge")
    if relation.sign in ("ll", "gg"):
        raise NoClosedForm("'much less' and 'much greater' state nothing that can be checked")
    if relation.sign in APPROXIMATE and not (claim.limit or claim.compare):
        raise InputError("an approximation needs 'limit', such as \"t -> inf\"")
    outcome = judge_sides(scope, compared, derived, relation.sign)
    changed = claim.compare or claim.substitute or relation.sign in BOUNDS
    return replace(outcome, form=None) if changed else outcome


def judge_equation(scope: Scope, key: str, equation: str, printed: sp.Expr) -> Outcome:
    with located(key):
        sides = split_equation(equation)
    left, right = (scope.value(key, side, printed) for side in sides)
    outcome = judge_sides(scope, left, right, "equation")
    if gap := outcome.comparison.gap:
        compared = " ".join(
            filter(
                None,
                [
                    gap.compared,
                    f"the left side (printed) and the right side (derived) of {equation}",
                ],
            )
        )
        comparison = replace(outcome.comparison, gap=replace(gap, compared=compared))
        outcome = replace(outcome, comparison=comparison)
    return replace(outcome, form=None)


def judge_sides(scope: Scope, printed: sp.Expr, derived: sp.Expr, sign: str) -> Outcome:
    with located("substitute"):
        pairs = scope.claim.substitute.items()
        changes = {scope.value(old, old): scope.value(old, new) for old, new in pairs}
    sides = sp.Tuple(*(substituted(side, changes) for side in (printed, derived)))
    outcomes = []
    for choice in (sp.S.One, sp.S.NegativeOne)[: 1 + sides.has(PLUS_MINUS)]:
        theirs, ours = reduced(scope.quantities, *sides.xreplace({PLUS_MINUS: choice}))
        outcomes.append(_compare(scope, theirs, ours, sign))
    outcome = worst(outcomes)
    return (
        replace(outcome, form=sides[1]) if len(outcomes) > 1 and not outcome.approach else outcome
    )


def _compare(scope: Scope, printed: sp.Expr, derived: sp.Expr, sign: str) -> Outcome:
    claim, quantities = scope.claim, scope.quantities
    ours, theirs = (evaluable(quantities, side) for side in (derived, printed))
    space = scope.space(ours, theirs)
    if sign in BOUNDS:
        lower, upper = (ours, theirs) if sign[0] == "<" else (theirs, ours)
        found = compare_bound(lower, upper, "=" not in sign, space)
        if found.gap and sign[0] == "<":
            gap = replace(found.gap, printed=found.gap.derived, derived=found.gap.printed)
            found = replace(found, gap=gap)
        return Outcome(found, space, theirs, ours)
    if claim.limit and sign != "equation":
        with located("limit"):
            approach = read_approach(claim.limit, scope.table(), scope.domains)
        order = sp.S.Zero if sign == "to" and claim.order is None else claim.order
        near = compare_expansions(theirs, ours, approach, order, space)
        quantities.process.positive.extend(map(Re, sorted(near.decaying, key=str)))
        if next(scope.space(ours, theirs).points(ours.free_symbols, 1), None) is None:
            raise NoClosedForm("no values were found for which its exponentials decay")
        return Outcome(near.comparison, space, theirs, ours, near.series, approach, near)
    if theirs.has(BigO):
        raise InputError("a formula with O(...) needs 'limit'")
    found = compare(theirs, ours, space)
    if found.gap and not are_independent(printed - derived):
        found = next(_near_start(scope, printed, derived), _UNTOLD)
    return Outcome(found, space, theirs, ours, derived)


_UNTOLD = Comparison("undecided", "The sides differ in parts that have no closed form here.")


def _near_start(scope: Scope, printed: sp.Expr, derived: sp.Expr) -> Iterator[Comparison]:
    """Integrals from 0 to t vanish at t = 0, so the derivatives there can be compared."""
    if any(part.is_random for part in (printed - derived).atoms(Primitive)):
        return
    for order in range(_TAYLOR_TERMS):
        sides = [substituted(x.diff(TIME, order), {TIME: sp.S.Zero}) for x in (printed, derived)]
        if are_independent(sides[0] - sides[1]):
            theirs, ours = (evaluable(scope.quantities, side) for side in sides)
            found = compare(theirs, ours, scope.space(theirs, ours))
            if found.gap:
                yield replace(
                    found, gap=replace(found.gap, compared=f"derivative {order} at t=0 of")
                )
