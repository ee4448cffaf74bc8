"""What a generated function should give: the derived formula's value, its limit, or infinity."""

from typing import Any

import mpmath as mp
import sympy as sp

from ousv_sym._errors import InputError
from ousv_sym.generating.reference import Point, Reference
from ousv_sym.generating.target import Target

_STEP_BITS = 70


class Truth:
    def __init__(self, target: Target) -> None:
        self._target = target
        self._formula = Reference(target.arguments, target.expr)
        self._ends = [float(domain.end) for domain in target.domains.values()]

    def value(self, point: Point) -> Any:
        if (transform := self._target.transform) and self._diverges(point):
            return mp.mpf(float(transform.past_explosion))
        value = self._value_or_limit(point)
        if mp.isnan(value):
            raise InputError(f"the derived formula has no value at {self._target.describe(point)}")
        return value

    def sensitivity(self, point: Point) -> float:
        """The sum of |x df/dx| over the arguments: the condition number times |f|."""
        value, total = self._value_or_limit(point), mp.mpf(0)
        for place, x in enumerate(point):
            if x:
                moved = mp.fsub(x, mp.fmul(x, mp.ldexp(1, -_STEP_BITS), exact=True), exact=True)
                total += abs(
                    self._value_or_limit((*point[:place], moved, *point[place + 1 :])) - value
                )
        return float(mp.ldexp(total, _STEP_BITS))

    def _value_or_limit(self, point: Point) -> Any:
        value = self._formula.value(point)
        if mp.isfinite(value):
            return value
        # First from a zero alone, which may be an order of limits. Then with everything moving, at
        # unrelated speeds, which parts rates that coincide.
        inward = [
            (-1 if x == end else 1) / (n + 1) ** 0.5
            for n, (x, end) in enumerate(zip(point, self._ends, strict=True))
        ]
        zeros = [place for place, x in enumerate(point) if x == 0]
        alone = [[step * (n == place) for n, step in enumerate(inward)] for place in zeros]
        limits = (self._formula.limit(point, direction) for direction in (*alone, inward))
        return next((limit for limit in limits if not mp.isnan(limit)), value)

    def _diverges(self, point: Point) -> bool:
        exact = (sp.Rational(x.real) + sp.I * sp.Rational(x.imag) for x in point)
        values = dict(zip(self._target.arguments, exact, strict=True))
        return self._target.derivation._diverges(values)
