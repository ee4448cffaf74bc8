"""The exponential rate of a tail: the argument at which the moment generating function explodes."""

from functools import cache, lru_cache

import flint
import sympy as sp

from ousv_sym.algebra.balls import Ball, Point
from ousv_sym.calculus.transforms import Transform

_BITS = 140
_LARGEST = 2**200


@lru_cache(maxsize=32)  # so that the same rate is the same expression
def tail_rate(mgf: Transform, side: int, name: str) -> sp.Expr:
    """An expression with no closed form, which evaluates itself by bisection."""
    symbols = sorted(mgf.symbols - {mgf.variable}, key=str)

    @cache
    def bracket(values: tuple[sp.Expr, ...]) -> tuple[sp.Rational, sp.Rational] | None:
        def is_infinite(u: sp.Rational) -> bool:
            return mgf.is_infinite(
                dict(zip(symbols, values, strict=True)) | {mgf.variable: side * u}
            )

        low, high = sp.S.Zero, sp.Rational(7, 5)  # steps that miss special values such as u = 1
        while not is_infinite(high):
            if high > _LARGEST:
                return None
            low, high = high, high * 4
        while (high - low) * 2**_BITS > high:
            middle = (low + high) / 2
            low, high = (low, middle) if is_infinite(middle) else (middle, high)
        return low, high

    def ball(self: sp.Expr, point: Point) -> Ball:
        ends = bracket(tuple(argument.xreplace(point) for argument in self.args))
        if ends is None:
            return flint.acb(flint.arb("nan"))
        low, high = (flint.arb(flint.fmpq(end.p, end.q)) for end in ends)
        return flint.acb(low.union(high))

    return type(name, (sp.Function,), {"ball": ball, "is_positive": True})(*symbols)
