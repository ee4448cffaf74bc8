"""Values of a derived formula from mpmath, at whatever precision its cancellation demands."""

from collections.abc import Callable, Sequence
from typing import Any

import mpmath as mp
import sympy as sp

Point = tuple[complex, ...]  # one value an argument; a float, unless it is truly complex

_FIRST_BITS, _MOST_BITS = 192, 50_000
_ZERO_BITS = 3_000  # what is still lost in rounding here is zero in double precision
_NUDGE_BITS = 100


def _exp(x: Any) -> Any:
    """exp, but 0 or inf where mpmath would spend minutes or gigabytes on a vast exponent."""
    x = mp.mpmathify(x)
    vast = x.real < -1e7 if x.imag else mp.mag(x) > 10 * _NUDGE_BITS
    return mp.exp(mp.inf * mp.sign(x.real) if vast else x)


class Reference:
    """A formula as it was derived, with nothing rewritten."""

    def __init__(self, arguments: Sequence[sp.Symbol], expr: sp.Expr) -> None:
        self._function: Callable[..., Any] = sp.lambdify(
            arguments, expr, [{"exp": _exp}, "mpmath"], cse=True, dummify=True, docstring_limit=0
        )

    def value(self, point: Sequence[Any], bits: int = _FIRST_BITS) -> Any:
        """The value on which two precisions agree, or NaN where the formula has none."""
        last = None
        while bits <= _MOST_BITS:
            with mp.workprec(bits):
                try:
                    value = mp.mpmathify(self._function(*map(mp.mpmathify, point)))
                except (ZeroDivisionError, ValueError):  # the latter at a pole of gamma
                    value = mp.nan
                if last is not None and abs(value - last) < mp.ldexp(abs(value), -90):
                    return value
                if bits >= _ZERO_BITS and not mp.isfinite(value):
                    return value
                if bits >= _ZERO_BITS and abs(value) < mp.ldexp(1, -_ZERO_BITS // 2):
                    return mp.mpf(0)
            last, bits = value, 2 * bits
        return mp.nan

    def limit(self, point: Point, direction: Sequence[float]) -> Any:
        """The limit as the arguments come to ``point`` from that direction."""
        values = []
        for bits in (_NUDGE_BITS, 2 * _NUDGE_BITS):
            steps = zip(point, direction, strict=True)
            nudged = [mp.fadd(x, mp.ldexp(step, -bits), exact=True) for x, step in steps]
            values.append(self.value(nudged, 6 * bits))
        far, near = values
        if abs(near) < 1e-6 * abs(far):
            return mp.mpf(0)
        return mp.inf * mp.sign(near.real) if abs(near) > 1e6 * abs(far) else near
