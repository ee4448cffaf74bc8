"""An approximation is judged by what it claims: the orders that it keeps must be right."""

from dataclasses import dataclass, replace

import sympy as sp

from ousv_sym.algebra.series import Approach, expand, leading
from ousv_sym.algebra.tidy import tidy
from ousv_sym.proving.equality import Comparison, compare, weakest
from ousv_sym.proving.space import Space
from ousv_sym.reading.printing import to_text

BigO = sp.Function("O")


@dataclass(frozen=True)
class Approximation:
    """``series`` is the derived side up to the order judged; ``decaying`` was taken as positive."""

    comparison: Comparison
    series: sp.Expr
    order: sp.Rational  # the highest power that must be right
    decaying: frozenset[sp.Expr]


def compare_expansions(
    printed: sp.Expr, derived: sp.Expr, approach: Approach, order: sp.Rational | None, space: Space
) -> Approximation:
    """Compare coefficients up to the power ``order`` of the small quantity.

    With no order given, they are those below an O() term; or else the leading one, and all that a
    printed sum of powers writes out.
    """
    exclusive = order is None and printed.has(BigO)
    if order is None:
        order = _remainder(printed, approach) if exclusive else _kept(printed, derived, approach)
    ours, theirs = (expand(side, approach, order) for side in (derived, without_remainder(printed)))
    powers = [n for n in sorted({*ours.terms, *theirs.terms}) if n < order or not exclusive]
    series = sp.Add(*(tidy(ours.terms[n]) * approach.small**n for n in powers if n in ours.terms))
    results = []
    for power in powers:
        found = compare(theirs.terms.get(power, sp.S.Zero), ours.terms.get(power, sp.S.Zero), space)
        if found.gap:
            term = f"coefficient of {to_text(approach.small**power)}" if power else "limit"
            found = replace(found, gap=replace(found.gap, compared=f"{term} as {approach}"))
        results.append(found)
        if found.gap:
            break
    reach = f"{'below' if exclusive else 'up to'} order {to_text(approach.small**order)}"
    proved = Comparison("proved", f"As {approach}, the coefficients {reach} are exactly equal.")
    decaying = ours.decaying | theirs.decaying
    return Approximation(
        weakest([proved, *results]),
        series,
        max(powers, default=order) if exclusive else order,
        decaying,
    )


def without_remainder(expr: sp.Expr) -> sp.Expr:
    return expr.replace(BigO, lambda _: sp.S.Zero)


def _remainder(printed: sp.Expr, approach: Approach) -> sp.Rational:
    size = sp.Dummy(positive=True)
    effect = printed.replace(BigO, lambda term: size * term).diff(size).xreplace({size: 0})
    return min(leading(effect, approach).terms, default=sp.S.Zero)


def _kept(printed: sp.Expr, derived: sp.Expr, approach: Approach) -> sp.Rational:
    powers = [*leading(derived, approach).terms, *leading(printed, approach).terms]
    step = sp.Dummy(positive=True)
    written = sp.expand_mul(printed.xreplace({approach.variable: approach.variable_at(step)}))
    terms = [term.as_coeff_exponent(step) for term in sp.Add.make_args(written)]
    if not any(coefficient.has(step) for coefficient, _ in terms):
        powers += [power for _, power in terms if power.is_Rational]
    return max(powers, default=sp.S.Zero)
