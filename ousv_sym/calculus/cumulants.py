"""Cumulants from the series of the logarithm of the characteristic function.

With ln E[exp(u*f) | start] = sum of c_n u^n/n!, the backward equation becomes, order by order,
dc_n/dt = G c_n + (1/2) sum of C(n, j) a_xy (dc_j/dx)(dc_(n-j)/dy), which is linear in c_n.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product
from math import comb, factorial, prod
from operator import add, sub

import sympy as sp

from ousv_sym.algebra.ratio import Ratio
from ousv_sym.algebra.tidy import tidy
from ousv_sym.calculus.expectations import (
    At,
    Process,
    check_polynomial,
    cumulant_by_moments,
    single_time,
)
from ousv_sym.calculus.flow import Course, Flow, Surface, accumulate
from ousv_sym.calculus.generator import Monomial
from ousv_sym.calculus.model import TIME
from ousv_sym.calculus.stationary import StationaryMoments

Counts = tuple[int, ...]


def cumulant(process: Process, variable: sp.Expr, order: int) -> sp.Expr:
    """The cumulant of a polynomial in the states. At several times, it comes from the moments."""
    check_polynomial(variable, order)
    time = single_time(variable)
    if time is None:
        return tidy(cumulant_by_moments(process, variable, order), TIME)
    polynomial = variable.xreplace({value: value.args[0] for value in variable.atoms(At)})
    flow = process.flow(polynomial)
    series = [flow.solve(flow.surface(polynomial), {})]
    while len(series) < order:
        series.append(flow.solve({}, _source(flow, series)))
    started = [flow.substituted(surface, process.starts) for surface in series]
    moment = StationaryMoments(process.model, flow, process.positive)
    return flow.expression(_Average(flow, moment, started).cumulant(), time)


def _source(flow: Flow, series: list[Surface]) -> Surface:
    order = len(series) + 1
    source: Surface = defaultdict(dict)
    second = [term for term in flow.generator.terms if sum(term.orders) == 2]
    for j in range(1, order // 2 + 1):
        ways = comb(order, j) * (1 if 2 * j == order else 2)
        for (a, left), (b, right) in product(series[j - 1].items(), series[order - j - 1].items()):
            both = tuple(map(add, a, b))
            # G(ab) - aGb - bGa is what a_xy (da/dx)(db/dy) comes to.
            weights = [(t, t.weight(both) - t.weight(a) - t.weight(b)) for t in second]
            if any(weight for _, weight in weights):
                course = flow.product(left, right)
                for term, weight in weights:
                    if weight:
                        factor = flow.field.convert(term.coefficient) * (weight * ways) / 2
                        accumulate(source[term.image(both)], course, factor)
    return source


class _Average:
    """ln E[exp(sum of a_j(u) m_j)] over the stationary start, where the m_j are monomials.

    It is the sum over counts n of kappa_n * a^n/n!, with kappa_n the joint cumulants of the m_j.
    """

    def __init__(self, flow: Flow, moment: StationaryMoments, series: list[Surface]) -> None:
        self._flow, self._moment, self._series = flow, moment, series
        self._unit: Monomial = (0,) * len(flow.generator.states)
        self._lowest: dict[Monomial, int] = {}  # the first order at which a monomial appears
        for order, surface in enumerate(series, 1):
            self._lowest |= {m: order for m in surface if m not in self._lowest and any(m)}
        self._monomials = list(self._lowest)
        self._power = cache(self._power_of)
        self._joint = cache(self._joint_of)

    def cumulant(self) -> Course:
        order = len(self._series)
        total = dict(self._series[-1].get(self._unit, {}))
        for counts in self._counts(0, order):
            if any(counts) and (joint := self._joint(counts)):
                accumulate(total, self._power(counts, order), joint / prod(map(factorial, counts)))
        return total

    def _counts(self, index: int, room: int) -> Iterator[Counts]:
        if index == len(self._monomials):
            yield ()
            return
        cost = self._lowest[self._monomials[index]]
        for count in range(room // cost + 1):
            for rest in self._counts(index + 1, room - count * cost):
                yield count, *rest

    def _power_of(self, counts: Counts, order: int) -> Course:
        """That derivative of a^counts at u = 0, by Leibniz's rule."""
        index, rest = _one_less(counts)
        monomial = self._monomials[index]
        if not any(rest):
            return self._series[order - 1].get(monomial, {})
        needed = sum(n * self._lowest[m] for n, m in zip(rest, self._monomials, strict=True))
        total: Course = {}
        for j in range(self._lowest[monomial], order - needed + 1):
            own = self._series[j - 1].get(monomial, {})
            accumulate(total, self._flow.product(own, self._power(rest, order - j)), comb(order, j))
        return total

    def _joint_of(self, counts: Counts) -> Ratio:
        _, rest = _one_less(counts)
        total = self._mixed(counts)
        for taken in product(*(range(n + 1) for n in rest)):
            if any(taken):
                others = self._joint(tuple(map(sub, counts, taken)))
                total -= others * self._mixed(taken) * prod(map(comb, rest, taken))
        return total

    def _mixed(self, counts: Counts) -> Ratio:
        scaled = ([n * power for power in m] for n, m in zip(counts, self._monomials, strict=True))
        return self._moment(tuple(map(sum, zip(*scaled, strict=True))))


def _one_less(counts: Counts) -> tuple[int, Counts]:
    index = next(i for i, count in enumerate(counts) if count)
    return index, (*counts[:index], counts[index] - 1, *counts[index + 1 :])
