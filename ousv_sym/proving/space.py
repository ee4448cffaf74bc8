"""The points at which two formulas must agree, and how to show one."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

import sympy as sp

from ousv_sym.algebra.balls import Ball, Point, show
from ousv_sym.algebra.domains import Domains, domain_of, inside, sample_points

_TRIES_PER_POINT = 10


@dataclass(frozen=True)
class Space:
    """``admits`` narrows the domains; it needs values for ``tied``.

    ``example`` holds values to try first. ``along`` is a variable from whose zero a logarithm may
    be continued, where a formula is not meant to take principal values.
    """

    domains: Domains
    admits: Callable[[Point], bool] = lambda _: True
    tied: frozenset[sp.Symbol] = frozenset()
    example: Point = field(default_factory=dict)
    along: sp.Symbol | None = None

    def points(self, symbols: Iterable[sp.Symbol], count: int) -> Iterator[Point]:
        """Up to ``count`` admissible points, from mild to extreme."""
        wanted = {*symbols, *self.tied}
        if not wanted:
            yield {}
            return
        example = {
            x: value
            for x, value in self.example.items()
            if x in wanted and inside(value, domain_of(x, self.domains))
        }
        found = 0
        for index, point in enumerate(
            sample_points(wanted, self.domains, count * _TRIES_PER_POINT)
        ):
            if index == 0:
                point |= example
            if self.admits(point):
                yield point
                found += 1
                if found == count:
                    return


@dataclass(frozen=True)
class Gap:
    """Two rigorous values that differ at a point. ``compared`` says what they are values of."""

    point: Point
    printed: Ball
    derived: Ball
    compared: str | None = None

    def texts(self) -> tuple[str, str]:
        """Both values, with as many digits as it takes to tell them apart."""
        digits = 8
        while digits < 2_000 and show(self.printed, digits - 2) == show(self.derived, digits - 2):
            digits += max(4, digits // 4)
        return show(self.printed, digits), show(self.derived, digits)


def decimal(value: sp.Expr) -> str:
    """An exact decimal where there is one."""
    if not value.is_Rational or 10**60 % value.q:
        return str(value)
    places = next(n for n in range(61) if 10**n % value.q == 0)
    return str(Decimal(f"{value.p * 10**places // value.q}e-{places}")).lower()


def point_text(point: Point) -> str:
    return ", ".join(f"{x.name}={decimal(point[x])}" for x in sorted(point, key=lambda x: x.name))
