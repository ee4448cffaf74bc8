"""Solve df/dt = Gf + source exactly, for polynomials in the states.

The generator is triangular, so each monomial's coefficient obeys a linear ODE that is driven only
by higher monomials. Every solution is a sum of terms c * t^n * exp(rate*t), with c rational in the
parameters. Where two rates coincide, a higher power of t appears.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, reduce
from operator import add

import sympy as sp

from ousv_sym.algebra.ratio import Polynomial, Ratio
from ousv_sym.algebra.rational import Field
from ousv_sym.algebra.tidy import collected
from ousv_sym.calculus.generator import Generator, Monomial, monomials
from ousv_sym.calculus.model import TIME

# A function of time, as the coefficient of t^n * exp(rate*t) by (rate, n).
Course = dict[tuple[sp.Expr, int], Ratio]
# A polynomial in the states whose coefficients are such functions.
Surface = dict[Monomial, Course]

CONSTANT = (sp.S.Zero, 0)


class Flow:
    """Arithmetic on both, over a field that holds the generator and the given constants."""

    def __init__(self, generator: Generator, constants: Iterable[sp.Expr]) -> None:
        self.generator = generator
        self.field = Field([TIME, *(term.coefficient for term in generator.terms), *constants])
        self.one: Course = {CONSTANT: self.field.convert(sp.S.One)}
        self._sum = cache(add)  # SymPy is slow to add rates, and there are few of them

    def surface(self, polynomial: sp.Expr) -> Surface:
        """A polynomial in the states that does not change in time."""
        parts = monomials(polynomial, self.generator.states)
        return {m: {CONSTANT: self.field.convert(part)} for m, part in parts.items()}

    def solve(self, initial: Surface, source: Surface) -> Surface:
        """The solution that starts at ``initial``."""
        forcing: Surface = defaultdict(dict, {m: {} for m in initial})
        forcing.update({m: dict(course) for m, course in source.items()})
        solution: Surface = {}
        while forcing:
            monomial = max(forcing)
            start = initial[monomial][CONSTANT] if monomial in initial else None
            course = self._relax(self.generator.rate(monomial), start, forcing.pop(monomial))
            if course:
                solution[monomial] = course
                for lower, coefficient, weight in self.generator.lower(monomial):
                    accumulate(forcing[lower], course, self.field.convert(coefficient) * weight)
        return solution

    def _relax(self, rate: sp.Expr, start: Ratio | None, forcing: Course) -> Course:
        """Solve y' = rate*y + forcing."""
        solution: Course = {(rate, 0): start} if start else {}
        for (other, power), coefficient in forcing.items():
            gap = self.field.convert(self._sum(other, -rate))
            if not gap:
                _add(solution, (rate, power + 1), coefficient / (power + 1))
                continue
            term = coefficient / gap
            for lower in range(power, 0, -1):  # integration by parts
                _add(solution, (other, lower), term)
                term = term * -lower / gap
            _add(solution, (other, 0), term)
            _add(solution, (rate, 0), -term)
        return solution

    def product(self, left: Course, right: Course) -> Course:
        """Over one denominator each, so that the inner loop needs no common divisors."""
        if not (left and right):
            return {}
        (tops, bottom), (other_tops, other_bottom) = _over_one(left), _over_one(right)
        sums: dict[tuple[sp.Expr, int], Polynomial] = {}
        for (rate, power), top in tops.items():
            for (other_rate, other_power), other_top in other_tops.items():
                key = self._sum(rate, other_rate), power + other_power
                sums[key] = sums[key] + top * other_top if key in sums else top * other_top
        den, relations = bottom * other_bottom, self.one[CONSTANT].relations
        return {key: Ratio(top, den, relations) for key, top in sums.items() if not top.is_zero()}

    def expression(self, course: Course, time: sp.Expr = TIME) -> sp.Expr:
        """A course as a person would print it."""
        parts: dict[sp.Expr, Ratio] = {}
        for (rate, power), coefficient in course.items():
            term = coefficient * self.field.convert(TIME) ** power
            key = sp.exp(rate * TIME)
            parts[key] = parts[key] + term if key in parts else term
        return collected(self.field, parts, TIME).xreplace({TIME: time} if time != TIME else {})

    def polynomial(self, surface: Surface, time: sp.Expr) -> sp.Expr:
        """A surface after ``time``, in no particular form."""
        return sp.Add(
            *(
                self.field.expanded(coefficient)
                * sp.Mul(*map(sp.Pow, self.generator.states, monomial))
                * time**power
                * sp.exp(rate * time)
                for monomial, course in surface.items()
                for (rate, power), coefficient in course.items()
            )
        )

    def substituted(self, surface: Surface, values: Mapping[sp.Symbol, sp.Expr]) -> Surface:
        """The surface with some of the states set to constants."""
        result: Surface = defaultdict(dict)
        for monomial, course in surface.items():
            pairs = list(zip(self.generator.states, monomial, strict=True))
            factor = self.one[CONSTANT]
            for state, power in pairs:
                if power and state in values:
                    factor *= self.field.convert(values[state]) ** power
            if factor:
                accumulate(result[tuple(n * (x not in values) for x, n in pairs)], course, factor)
        return {monomial: course for monomial, course in result.items() if course}


def accumulate(total: Course, course: Course, factor: Ratio | int) -> None:
    """total += factor*course."""
    for key, coefficient in course.items():
        _add(total, key, coefficient * factor)


def _add(course: Course, key: tuple[sp.Expr, int], term: Ratio) -> None:
    term = course.pop(key) + term if key in course else term
    if term:
        course[key] = term


def _over_one(course: Course) -> tuple[dict[tuple[sp.Expr, int], Polynomial], Polynomial]:
    den = reduce(lambda a, b: a * (b / a.gcd(b)), (part.den for part in course.values()))
    return {key: part.num * (den / part.den) for key, part in course.items()}, den
