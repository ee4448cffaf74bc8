"""Inequalities: a proof of the sign, or a point at which it fails."""

from collections.abc import Iterator

import sympy as sp

from ousv_sym.algebra.balls import Point, refinements, sign_at
from ousv_sym.algebra.domains import domain_of, sign
from ousv_sym.algebra.rational import is_zero
from ousv_sym.proving.equality import POINTS, Comparison
from ousv_sym.proving.space import Gap, Space


def compare_bound(lower: sp.Expr, upper: sp.Expr, strict: bool, space: Space) -> Comparison:
    """Judge ``lower < upper``, or ``lower <= upper``."""
    margin = upper - lower
    for point in _with_ends(margin.free_symbols, space):
        side = sign_at(margin, point)
        if side == -1 or (strict and side != 1 and _touches(margin, point)):
            a, b = next(refinements((lower, upper), point))
            gap = Gap(point, a, b)
            return Comparison("refuted", "The inequality fails at an admissible point.", gap)
    proved = sign(margin, space.domains)
    if proved is None and sign(upper, space.domains) in (">0", ">=0"):
        proved = sign(upper**2 - lower**2, space.domains)  # squares are rid of a root
    if proved == ">0" or (not strict and (proved == ">=0" or is_zero(margin))):
        reason = "With each domain mapped to a half-line, all terms of the margin have one sign."
        return Comparison("proved", reason)
    return Comparison("undecided", "No counterexample was found, and no proof either.")


def _with_ends(symbols: set[sp.Symbol], space: Space) -> Iterator[Point]:
    """Inner points, then one with each closed end of a domain."""
    points = list(space.points(symbols, POINTS))
    yield from points
    for symbol in sorted(symbols, key=str):
        domain = domain_of(symbol, space.domains)
        for end, is_open in ((domain.start, domain.left_open), (domain.end, domain.right_open)):
            if points and not is_open and space.admits(point := {**points[0], symbol: end}):
                yield point


def _touches(margin: sp.Expr, point: Point) -> bool:
    try:
        return is_zero(margin.xreplace(point))
    except ZeroDivisionError:
        return False
