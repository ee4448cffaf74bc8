"""An approximation is judged by what it claims: the orders that it keeps must be right."""

from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from ousv_sym.algebra.domains import sign
from ousv_sym.algebra.rational import Field, normal
from ousv_sym.algebra.series import Approach, NoExpansion, expand, leading, limit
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
    guessed: bool  # whether the printed form leaves that order open


def compare_expansions(
    printed: sp.Expr, derived: sp.Expr, approach: Approach, order: sp.Rational | None, space: Space
) -> Approximation:
    """Compare coefficients up to the power ``order`` of the small quantity.

    With no order given, they are those below an O() term, or else all that the print writes out.
    """
    plain, remainder = without_remainder(printed), _remainder(printed)
    bound = min(leading(remainder, approach).terms, default=None) if order is None else None
    guessed = False
    flat: list[sp.Expr] = []
    if order is None:
        order, guessed, flat = _written(plain, derived, approach)
        order = order if bound is None else bound
    ours, theirs = (expand(side, approach, order) for side in (derived, plain))
    powers = [n for n in sorted({*ours.terms, *theirs.terms}) if n != bound]
    reach = f"{'up to' if bound is None else 'below'} order {to_text(approach.small**order)}"
    results = [Comparison("proved", f"As {approach}, the coefficients {reach} are exactly equal.")]
    for n in powers:
        term = f"coefficient of {to_text(approach.small**n)}" if n else "limit"
        sides = theirs.terms.get(n, sp.S.Zero), ours.terms.get(n, sp.S.Zero)
        results.append(_named(compare(*sides, space), f"{term} as {approach}"))
        if results[-1].gap:
            break
    else:
        results += [_beside_flat(term, plain - derived, approach, space, False) for term in flat]
        if remainder != 0 and not leading(remainder, approach).terms:
            results.append(_beside_flat(remainder, plain - derived, approach, space, True))
    series = sp.Add(*(tidy(ours.terms[n]) * approach.small**n for n in powers if n in ours.terms))
    order = order if bound is None else max(powers, default=order)
    decaying = ours.decaying | theirs.decaying
    series = derived if flat else series
    return Approximation(weakest(results), series, order, decaying, guessed and bound is None)


def without_remainder(expr: sp.Expr) -> sp.Expr:
    return expr.replace(BigO, lambda _: sp.S.Zero)


def _named(found: Comparison, compared: str) -> Comparison:
    return replace(found, gap=replace(found.gap, compared=compared)) if found.gap else found


def _remainder(printed: sp.Expr) -> sp.Expr:
    """The size of what the O() terms leave open."""
    size = sp.Dummy(positive=True)
    return printed.replace(BigO, lambda term: size * term).diff(size).xreplace({size: sp.S.Zero})


def _written(
    printed: sp.Expr, derived: sp.Expr, approach: Approach
) -> tuple[sp.Rational, bool, list[sp.Expr]]:
    """The order that the print answers for, whether that is a guess, and its terms that vanish
    faster than any power."""
    if printed == 0:
        return sp.S.Zero, False, []
    step = sp.Dummy(positive=True)
    field = Field([at_step := printed.xreplace({approach.variable: approach.variable_at(step)})])
    ratio = field.convert(at_step)
    keys = field.collect(ratio.num, lambda generator: generator.has(step))
    divisor = sp.factor_terms(field.expression(ratio.den)).as_independent(step, as_Add=False)[1]
    powers, flat, guessed = [*leading(derived, approach).terms][:1], [], False
    for shape in (key / divisor for key in keys):
        first = [*leading(shape, Approach(step)).terms]
        guessed |= bool(first) and shape != step ** first[0]
        flat += [shape.xreplace({step: approach.small})] * (not first)
        powers += first
    if guessed:  # up to the first power in which it depends on the variable at all
        value, _ = limit(printed, approach)
        powers += leading(printed if value.has(sp.oo, -sp.oo) else printed - value, approach).terms
    return max(powers, default=sp.S.Zero), guessed, flat


def _beside_flat(
    size: sp.Expr, error: sp.Expr, approach: Approach, space: Space, bounded: bool
) -> Comparison:
    """No power can tell such a term, so the error must be small, or ``bounded``, next to it."""
    with suppress(NoExpansion):
        value, rates = limit(normal(error / size), approach)
        decays = all(sign(rate, space.domains) == ">0" for rate in rates)
        if decays and not value.has(sp.oo, -sp.oo):
            found = compare(sp.S.Zero if bounded else value, sp.S.Zero, space)
            return _named(found, f"limit of the error over {to_text(size)} as {approach}")
    return Comparison("undecided", f"The error could not be shown to be below {to_text(size)}.")
