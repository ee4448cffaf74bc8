"""The box on which a function is certified, and seeded points in it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ousv_sym._bundle import bundled
from ousv_sym._errors import InputError
from ousv_sym.algebra.domains import interval_text
from ousv_sym.generating.reference import Reference
from ousv_sym.generating.target import Target
from ousv_sym.reading.toml_file import read_toml

Points = NDArray[Any]  # a row a point, and a column an argument

_HALF_LINE = (1e-3, 10.0)
_FREQUENCIES = (1e-3, 20.0)  # in units of 1/deviation
_DEVIATIONS = (-8.0, 8.0)
_AT_AN_END = 0.15  # the share of coordinates that lie on a face of the box


@dataclass(frozen=True)
class Range:
    """The values centre + unit*[low, high], of either sign if ``signed``. Both are quantities."""

    low: float
    high: float
    unit: str = ""
    centre: str = ""
    signed: bool = False

    def describe(self, name: str) -> str:
        text = f"|{name}|" if self.signed else f"({name} - {self.centre})" if self.centre else name
        if self.unit:
            text += self.unit[1:].replace("/", "*") if self.unit[:2] == "1/" else f"/({self.unit})"
        return f"{text} in [{self.low:g}, {self.high:g}]"

    def draw(self, count: int, rng: np.random.Generator) -> NDArray[np.float64]:
        """Log-uniform where that is possible, and else uniform."""
        share = np.where(
            rng.random(count) < _AT_AN_END, rng.integers(2, size=count), rng.random(count)
        )
        if self.low * self.high > 0:
            values = self.low * (self.high / self.low) ** share
        else:
            values = self.low + (self.high - self.low) * share
        signs = rng.choice([-1.0, 1.0], count) if self.signed else 1.0
        return np.asarray(signs * np.clip(values, self.low, self.high))


@dataclass(frozen=True)
class Box:
    target: Target
    ranges: dict[sp.Symbol, Range]

    def __str__(self) -> str:
        return ", ".join(span.describe(symbol.name) for symbol, span in self.ranges.items())

    @property
    def nonnegative(self) -> set[sp.Symbol]:
        return {x for x, span in self.ranges.items() if span.low >= 0 and not span.signed}

    def sample(self, count: int, rng: np.random.Generator) -> Points:
        """Up to ``count`` points: those where the formula makes no claim are left out."""
        columns = {symbol: span.draw(count, rng) for symbol, span in self.ranges.items()}
        # A variable's unit may depend on a parameter that has a unit of its own.
        for symbol in (*self.target.parameters, *reversed(self.target.variables)):
            span = self.ranges[symbol]
            if span.unit:
                columns[symbol] *= _values(self.target.derive(span.unit), columns)
            if span.centre:
                columns[symbol] += _values(self.target.derive(span.centre), columns)
        return self.admissible(np.array(list(columns.values())).T.reshape(count, len(columns)))

    def admissible(self, points: Points) -> Points:
        """The points that lie in every domain and meet the formula's conditions."""
        columns = dict(zip(self.ranges, points.T, strict=True))
        keep = np.isfinite(points).all(axis=1)
        for symbol, values in columns.items():
            keep &= _within(values, self.target.domains[symbol])
        for condition in self.target.conditions:
            keep &= _values(condition.lhs, columns) > 0
        return np.asarray(points[keep])


def box_for(target: Target) -> Box:
    """The request's own ranges, then those of codegen/boxes.toml, then defaults by domain."""
    boxes = read_toml(bundled("codegen", "boxes.toml"))
    listed = boxes.get(str(target.request.model), {})
    listed = boxes.get(listed.get("like"), listed)
    ranges = {}
    for symbol in target.arguments:
        domain, entry = target.domains[symbol], listed.get(symbol.name)
        if symbol.name in target.request.box:
            low, high = target.request.box[symbol.name]
            if not (low <= high and _within(np.array([low, high]), domain).all()):
                raise InputError(
                    f"the box [{low:g}, {high:g}] of {symbol} is not a range within its domain "
                    f"{interval_text(domain)}"
                )
            ranges[symbol] = Range(low, high)
        elif isinstance(entry, dict):
            ranges[symbol] = Range(entry["range"][0], entry["range"][1], entry["unit"])
        else:
            ranges[symbol] = Range(*entry) if entry else _default(target, symbol)
    return Box(target, ranges)


def _default(target: Target, symbol: sp.Symbol) -> Range:
    deviation = f"sqrt(Var[{target.state}])"
    if target.transform and symbol == target.transform.variable:
        return Range(*_FREQUENCIES, unit=f"1/{deviation}", signed=True)
    if target.density and symbol == target.density.variable:
        return Range(*_DEVIATIONS, unit=deviation, centre=f"E[{target.state}]")
    low, high = float(target.domains[symbol].start), float(target.domains[symbol].end)
    if np.isfinite(low) == np.isfinite(high):
        return Range(low, high) if np.isfinite(low) else Range(-1.0, 1.0)
    near, far = _HALF_LINE
    return Range(low + near, low + far) if np.isfinite(low) else Range(high - far, high - near)


def _within(values: NDArray[np.float64], domain: sp.Interval) -> NDArray[np.bool_]:
    low, high = float(domain.start), float(domain.end)
    above = values > low if domain.left_open else values >= low
    return above & (values < high if domain.right_open else values <= high)


def _values(expr: sp.Expr, columns: dict[sp.Symbol, NDArray[np.float64]]) -> NDArray[np.float64]:
    reference = Reference(list(columns), expr)
    values = (complex(reference.value(row)) for row in zip(*columns.values(), strict=True))
    return np.array([np.nan if value.imag else value.real for value in values])
