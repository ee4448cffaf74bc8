"""Rounded figures: can any values that round to the printed inputs give the printed result?"""

import re
from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import flint
import sympy as sp

from ousv_sym._errors import InputError, quoted
from ousv_sym.algebra.balls import Ball, Point, ball, refinements, to_complex
from ousv_sym.algebra.domains import Domains
from ousv_sym.proving.equality import Comparison
from ousv_sym.proving.space import Gap, point_text

MAX_BOXES = 5_000
MAX_INPUTS = 10

_GAP = r"(?:[\s$~]|\\[,;:! ])*"
_FIGURE = re.compile(
    rf"""{_GAP}(?P<digits>[-+−]?\s*(?:\d{{1,30}}\.?\d{{0,30}}|\.\d{{1,30}}))
        (?:[eE](?P<short>[-+]?\d{{1,3}})
          |{_GAP}(?:\\times|\\cdot|[×*·]){_GAP}\{{?10\}}?\^\{{?(?P<long>[-+−]?\d{{1,3}})\}}?)?
        (?P<percent>{_GAP}\\?%)?""",
    re.VERBOSE,
)
# What would carry the number on, and so is no unit.
_MORE = re.compile(rf"{_GAP}(?:[\d^/*×·+\-−]|\{{?[,.]\}}?\d|\\(?:times|cdot|frac|pm)\b|.*%)")


@dataclass(frozen=True)
class Figure:
    """A printed number: ``digits`` spans its mantissa, whose last place is worth ``unit``."""

    value: sp.Rational
    unit: sp.Rational
    digits: tuple[int, int]
    places: int

    @property
    def interval(self) -> sp.Interval:
        return sp.Interval(self.value - self.unit / 2, self.value + self.unit / 2)

    def spelling(self, value: float) -> str:
        """The mantissa that ``value`` would have had in its place."""
        return f"{value / float(self.unit * 10**self.places):.{self.places}f}"


def read_figure(text: str) -> Figure:
    """The number that ``text`` starts with; a unit may follow it."""
    match = _FIGURE.match(text)
    if not match or _MORE.match(text, match.end()):
        raise InputError(
            f"{quoted(text)} is no plain figure, such as 1.68 \\times 10^{{-4}} or 19\\%"
        )
    digits = re.sub(r"\s", "", match["digits"]).replace("−", "-").rstrip(".")
    scale = sp.Integer(10) ** (
        int((match["short"] or match["long"] or "0").replace("−", "-")) - 2 * bool(match["percent"])
    )
    places = len(digits.partition(".")[2])
    return Figure(
        sp.Rational(Fraction(digits)) * scale, scale / 10**places, match.span("digits"), places
    )


class _Between(sp.Function):  # type: ignore[misc]
    def ball(self, _: Point) -> Ball:
        low, high = (ball(end, {}).real for end in self.args)
        return flint.acb(low.union(high))


def compare_figure(figure: Figure, derived: sp.Expr, inputs: Domains) -> Comparison:
    """Halve the box of inputs until a point in it gives the figure, or no part of it can."""
    target = ball(_Between(figure.interval.start, figure.interval.end), {})
    whole = {x: (inputs[x].start, inputs[x].end) for x in sorted(inputs, key=str)}
    boxes = deque([whole])
    for _ in range(MAX_BOXES):
        if not boxes:
            values = next(refinements((figure.value, derived), _middle(whole)))
            reason = "No values that round to the printed inputs give this figure."
            return Comparison("refuted", reason, Gap(_middle(whole), *values))
        box = boxes.popleft()
        enclosure = ball(derived, {x: _Between(*ends) for x, ends in box.items()})
        if enclosure.is_finite() and not enclosure.overlaps(target):
            continue
        if target.contains(ball(derived, _middle(box))):
            at = point_text(_middle(box))
            return Comparison(
                "proved", f"Interval arithmetic gives this figure{at and ' from '}{at}."
            )
        if box:
            widest = max(box, key=lambda x: (box[x][1] - box[x][0]) / (whole[x][1] - whole[x][0]))
            (low, high), middle = box[widest], _middle(box)[widest]
            boxes += [box | {widest: (low, middle)}, box | {widest: (middle, high)}]
        else:
            break
    return Comparison("undecided", "The figure lies at the very edge of what rounding allows.")


def corner_range(derived: sp.Expr, inputs: Domains) -> tuple[float, float] | None:
    """The least and the greatest value with every input at an end of its interval."""
    corners = product(*((domain.start, domain.end) for domain in inputs.values()))
    values = (to_complex(derived, dict(zip(inputs, corner, strict=True))) for corner in corners)
    real = [value.real for value in values if value is not None and not value.imag]
    return (min(real), max(real)) if real else None


def _middle(box: dict[sp.Symbol, tuple[sp.Expr, sp.Expr]]) -> dict[sp.Symbol, sp.Expr]:
    return {x: (low + high) / 2 for x, (low, high) in box.items()}
