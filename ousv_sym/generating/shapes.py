"""Functions of one variable that cancel near zero, and where to switch to their series.

A shape is a sum of terms c*x^j*exp(-n*x), such as (x - 1 + exp(-x))/x^2. Its closed form is good
for large x and its Taylor series for small x. Every decision here is made in exact or
multiple-precision arithmetic, so that it is the same on every machine.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, factorial, fsum
from typing import Any

import mpmath as mp
import sympy as sp
from flint import fmpq, fmpq_poly

from ousv_sym.generating.polynomials import horner

# The sum of the terms' sizes over the size of their sum: 16 costs four bits.
_TOLERATED_CANCELLATION = 16
TOLERATED_REMAINDER = 2.0**-55
_RADII = (1 / 1024, 1 / 16, 1 / 4, 1 / 2, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48)
_COST_OF_EXP = 8  # in terms of a series


@dataclass(frozen=True, order=True)
class Shape:
    """The sum of c*x^j*exp(-n*x) over ``terms`` (j, n, c), scaled to be 1 at x = 0."""

    terms: tuple[tuple[int, int, Fraction], ...]

    def exact(self, x: sp.Expr) -> sp.Expr:
        return sp.Add(*(sp.Rational(c) * x**j * sp.exp(-n * x) for j, n, c in self.terms))

    def closed(self, x: sp.Expr, e: sp.Expr, gaps: tuple[sp.Expr, sp.Expr]) -> sp.Expr:
        """Horner's form in ``x``, given e = exp(-x) and the ``gaps`` 1 - e and 1 - e^2."""
        return horner(
            {
                j: gaps[0] ** once * gaps[1] ** twice * horner(rest, e)
                for j, once, twice, rest in _rows(self)
            },
            x,
        )

    def taylor(self, count: int, shift: Fraction = Fraction(0)) -> list[Fraction]:
        """The first Taylor coefficients of exp(shift*x) times the shape."""
        pole = max(0, -self.terms[0][0])
        rows: dict[int, Any] = {}
        for j, n, c in self.terms:
            rows[n] = rows.get(n, 0) + fmpq_poly([_fmpq(c)]).left_shift(j + pole)
        total = fmpq_poly()
        for n, row in rows.items():
            rate, exp = _fmpq(shift - n), [fmpq(1)]
            for order in range(1, count + pole):
                exp.append(exp[-1] * rate / order)
            total += row * fmpq_poly(exp)
        return [Fraction(int(total[i].p), int(total[i].q)) for i in range(pole, pole + count)]


@dataclass(frozen=True)
class Series:
    """exp(-shift*x) times a polynomial in x^step; ``coefficients`` start with the constant."""

    shift: Fraction
    step: int
    coefficients: tuple[Fraction, ...]
    cancellation: float


@dataclass(frozen=True)
class Switch:
    """Shapes of one argument: their series for |x| < radius, and their closed forms beyond."""

    shapes: tuple[Shape, ...]
    is_complex: bool
    radius: float
    series: tuple[Series, ...]


def factor_out_zero(terms: Mapping[tuple[int, int], Fraction]) -> tuple[Fraction, int, Shape]:
    """Write the sum of c*x^j*exp(-n*x) over ``terms`` {(j, n): c} as scale*x^order*shape."""
    whole = Shape(tuple(sorted((j, n, c) for (j, n), c in terms.items() if c)))
    # A solution of a linear ODE cannot vanish to the order of the equation.
    most = (whole.terms[-1][0] + 1) * len({n for _, n, _ in whole.terms})
    order, scale = next((i, c) for i, c in enumerate(whole.taylor(most)) if c)
    return scale, order, Shape(tuple((j - order, n, c / scale) for j, n, c in whole.terms))


def plan_switch(shapes: Iterable[Shape], is_complex: bool) -> Switch:
    """The smallest radius at which neither form cancels much, or else the best compromise."""
    shapes = tuple(shapes)
    # A complex argument lies in the right half-plane, and the shapes are real on the real axis.
    rays = (1, 0.8 + 0.6j, 1j) if is_complex else (1,)
    tried = []
    for radius in _RADII:
        with mp.workprec(200 + 10 * max(abs(shape.terms[0][0]) for shape in shapes)):
            points = [mp.mpmathify(radius * ray) for ray in rays]
            closed = max(_cancellation(shape, x, is_complex) for shape in shapes for x in points)
            if closed > _TOLERATED_CANCELLATION**2 and radius != _RADII[-1]:
                continue
            series = tuple(_best_series(shape, points) for shape in shapes)
        worst = max(closed, *(one.cancellation for one in series))
        tried.append((worst, Switch(shapes, is_complex, float(radius), series)))
        if closed <= _TOLERATED_CANCELLATION:
            break
    return min(tried, key=lambda pair: pair[0])[1]


def _fmpq(number: Fraction) -> Any:
    return fmpq(number.numerator, number.denominator)


def _rows(shape: Shape) -> list[tuple[int, int, int, dict[int, sp.Expr]]]:
    """For each power j of x, its coefficient as (1 - e)^once * (1 - e^2)^twice * rest(e)."""
    rows = []
    for j in sorted({j for j, _, _ in shape.terms}):
        by_rate = {n: c for power, n, c in shape.terms if power == j}
        rest = fmpq_poly([_fmpq(by_rate.get(n, Fraction(0))) for n in range(max(by_rate) + 1)])
        counts = []
        for gap in (fmpq_poly([1, 0, -1]), fmpq_poly([1, -1])):
            counts.append(0)
            while rest % gap == 0:
                rest, counts[-1] = rest // gap, counts[-1] + 1
        coefficients = {n: sp.Rational(int(c.p), int(c.q)) for n, c in enumerate(rest.coeffs())}
        rows.append((j, counts[1], counts[0], coefficients))
    return rows


def _terms_at(shape: Shape, x: Any) -> list[Any]:
    e = mp.exp(-x)
    return [c.numerator * x**j * e**n / c.denominator for j, n, c in shape.terms]


def _cancellation(shape: Shape, x: Any, is_complex: bool) -> float:
    """How much the closed form magnifies rounding at x. Real gaps come from expm1, at no loss."""
    terms = _terms_at(shape, x)
    if is_complex:
        return float(sum(map(abs, terms)) / abs(sum(terms)))
    e = mp.exp(-x)
    size = sum(
        x**j * (1 - e) ** once * (1 - e * e) ** twice * abs(c.p) * e**n / c.q
        for j, once, twice, rest in _rows(shape)
        for n, c in rest.items()
    )
    return float(size / abs(sum(terms)))


def _best_series(shape: Shape, points: list[Any]) -> Series:
    """The cheapest series that does not cancel at ``points``, all of one modulus.

    Taking out the fastest exponential leaves positive coefficients, and taking out the middle one
    often leaves an even function.
    """
    rates = [n for _, n, _ in shape.terms]
    shifts = {Fraction(0), Fraction(min(rates) + max(rates), 2), Fraction(max(rates))}
    return min(
        (_series(shape, shift, points) for shift in sorted(shifts)),
        key=lambda series: (
            max(series.cancellation, _TOLERATED_CANCELLATION),
            len(series.coefficients) + _COST_OF_EXP * bool(series.shift),
        ),
    )


def _series(shape: Shape, shift: Fraction, points: list[Any]) -> Series:
    """The series of exp(shift*x)*shape, cut where a bound on the remainder is below rounding."""
    radius = Fraction(float(points[0]))
    smallest = min(float(abs(sum(_terms_at(shape, x)) * mp.exp(x * float(shift)))) for x in points)
    allowed = TOLERATED_REMAINDER * smallest
    count = 16 + shape.terms[-1][0] + ceil(2 * radius * max(abs(shift - t[1]) for t in shape.terms))
    count = max(count, 16)
    while (remainder := _tail_bound(shape, shift, radius, count)) > allowed / 8:
        count += count // 2
    coefficients = shape.taylor(count, shift)
    sizes = [float(abs(c) * radius**order) for order, c in enumerate(coefficients)]
    while count > 1 and remainder + sizes[count - 1] <= allowed:
        count -= 1
        remainder += sizes[count]
    step = 1 if any(coefficients[1::2]) else 2
    return Series(shift, step, tuple(coefficients[:count:step]), fsum(sizes) / smallest)


def _tail_bound(shape: Shape, shift: Fraction, radius: Fraction, order: int) -> float:
    """A bound on all terms from x^order on: the tail of each exp is under twice its first term."""
    return fsum(
        2 * abs(c) * radius**j * abs((shift - n) * radius) ** (order - j) / factorial(order - j)
        for j, n, c in shape.terms
    )
