"""What a generated function should give: the derived formula's value, its limit, or infinity."""

from typing import Any

import mpmath as mp
import sympy as sp

from ousv_sym._errors import InputError
from ousv_sym.generating.reference import Point, Reference
from ousv_sym.generating.target import Target


class Truth:
    def __init__(self, target: Target) -> None:
        self._target = target
        self._formula = Reference(target.arguments, target.expr)

    def value(self, point: Point) -> Any:
        if (transform := self._target.transform) and self._diverges(point):
            return mp.mpf(float(transform.past_explosion))
        value = self._formula.value(point)
        for place, symbol in enumerate(self._target.arguments):
            domain, x = self._target.domains[symbol], point[place]
            ends = (0, float(domain.start), float(domain.end))
            if not mp.isfinite(value) and x in ends:
                limit = self._formula.limit(point, place, -1 if x == ends[2] else 1)
                if not mp.isnan(limit):
                    return limit
        if mp.isnan(value):
            where = ", ".join(
                f"{s}={x!r}" for s, x in zip(self._target.arguments, point, strict=True)
            )
            raise InputError(f"the derived formula has no value at {where}")
        return value

    def sensitivity(self, point: Point) -> float:
        """The sum of |x df/dx| over the arguments; NaN where the formula has only a limit."""
        return float(self._formula.sensitivity(point, self._formula.value(point)))

    def _diverges(self, point: Point) -> bool:
        exact = (sp.Rational(x.real) + sp.I * sp.Rational(x.imag) for x in point)
        return self._target.derivation._diverges(
            dict(zip(self._target.arguments, exact, strict=True))
        )
