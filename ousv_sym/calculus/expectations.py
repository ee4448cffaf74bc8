"""Expectations of polynomials in the states at any number of times."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cmp_to_key, lru_cache
from itertools import pairwise
from math import comb

import sympy as sp

from ousv_sym._errors import InputError, NoClosedForm
from ousv_sym.algebra.domains import Domains, sign
from ousv_sym.algebra.integrals import Primitive
from ousv_sym.algebra.ratio import Ratio
from ousv_sym.algebra.rational import Field, normal
from ousv_sym.algebra.series import Approach, leading
from ousv_sym.algebra.tidy import tidy
from ousv_sym.calculus.flow import Flow
from ousv_sym.calculus.generator import generator_of, monomials
from ousv_sym.calculus.model import DT, TIME, Model
from ousv_sym.calculus.stationary import StationaryMoments
from ousv_sym.reading.printing import to_text

MAX_DEGREE = 40
MAX_TIMES = 12


class At(sp.Function):  # type: ignore[misc]
    """At(X, s) is the random value of the state X at time s."""

    is_real = True
    is_random = True


@dataclass(frozen=True)
class Process:
    """A model with its start. States that are not in ``starts`` begin in their stationary law.

    ``positive`` gathers what must be above zero for the results so far to exist.
    """

    model: Model
    starts: Mapping[sp.Symbol, sp.Expr]
    domains: Domains
    positive: list[sp.Expr] = field(default_factory=list)

    def flow(self, polynomial: sp.Expr) -> Flow:
        """The flow on all that ``polynomial`` depends on."""
        states = [x for x in self.model._motion if polynomial.has(x)]
        generator = generator_of(self.model, states)
        constants = monomials(polynomial, generator.states).values()
        return Flow(generator, [*constants, *self.starts.values()])


def expectation(process: Process, variable: sp.Expr) -> sp.Expr:
    """E[variable], by conditioning on each time in turn, from the last one back."""
    check_polynomial(variable)
    times = _in_order({value.args[1] for value in variable.atoms(At)}, process)
    states = list(process.model._motion)
    for later, earlier in zip(times[::-1], [*times[-2::-1], sp.S.Zero], strict=False):
        variable = variable.xreplace({At(x, later): x for x in states})
        # Values at earlier times are constants to this step.
        hidden = {value: sp.Dummy(real=True) for value in variable.atoms(At)}
        variable = _evolve(process, variable.xreplace(hidden), later - earlier)
        variable = variable.xreplace({dummy: value for value, dummy in hidden.items()})
    return _at_start(process, variable)


def cumulant_by_moments(process: Process, variable: sp.Expr, order: int) -> sp.Expr:
    """kappa_n = m_n - sum of C(n-1, j-1) kappa_j m_(n-j)."""
    moments = [expectation(process, variable**n) for n in range(1, order + 1)]
    ring = Field(moments)
    m = [ring.convert(moment) for moment in moments]
    cumulants: list[Ratio] = []
    for n, total in enumerate(m):
        for j, earlier in enumerate(cumulants):
            total -= earlier * m[n - 1 - j] * comb(n, j)
        cumulants.append(total)
    return ring.expanded(cumulants[-1])


@lru_cache(maxsize=256)
def to_leading_order(expr: sp.Expr) -> sp.Expr:
    """The first term in dt."""
    if not expr.has(DT):
        return expr
    terms = leading(expr, Approach(DT)).terms
    return sp.Add(*(tidy(coefficient, TIME) * DT**power for power, coefficient in terms.items()))


def single_time(variable: sp.Expr) -> sp.Expr | None:
    """The time of all the values in it, if they share one."""
    times = {value.args[1] for value in variable.atoms(At)}
    return times.pop() if len(times) == 1 else None


def check_polynomial(variable: sp.Expr, power: int = 1) -> None:
    if any(part.is_random for part in variable.atoms(Primitive)):
        raise NoClosedForm("an integral over a path has no moments here; make it a state")
    if _degree(variable) * power > MAX_DEGREE:
        raise InputError(f"the degree in the states is above the limit of {MAX_DEGREE}")


def _degree(expr: sp.Expr) -> int:
    if isinstance(expr, At) or not expr.has(At):
        return int(isinstance(expr, At))
    if expr.is_Add or expr.is_Mul:
        return (max if expr.is_Add else sum)(map(_degree, expr.args))
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return _degree(expr.base) * int(expr.exp)
    raise InputError(
        f"{to_text(shown(expr))} is not a polynomial in the states; for exponentials use mgf or cf"
    )


def shown(expr: sp.Expr) -> sp.Expr:
    """With X(s) in place of At(X, s)."""
    return expr.replace(At, lambda state, time: sp.Function(state.name)(time))


def _in_order(times: Iterable[sp.Expr], process: Process) -> list[sp.Expr]:
    """Earliest first. What this order takes for granted joins the process's conditions."""
    domains = process.domains

    def compare(a: sp.Expr, b: sp.Expr) -> int:
        finite = normal((a - b).xreplace({DT: sp.S.Zero}))  # dt is smaller than any lag
        side = sign(finite if finite != 0 else a - b, domains)
        if side is None:
            raise InputError(
                f"cannot tell whether {to_text(a)} or {to_text(b)} comes first; "
                "write the later time as t + tau"
            )
        return 1 if side[0] == ">" else -1

    ordered = sorted(sorted(times, key=str), key=cmp_to_key(compare))
    if len(ordered) > MAX_TIMES:
        raise InputError(f"more than the limit of {MAX_TIMES} different times")
    if ordered and ordered[0] != 0 and sign(ordered[0], domains) in ("<0", "<=0"):
        raise InputError(f"the time {to_text(ordered[0])} is before the start")
    if ordered and sign(ordered[0], domains) is None:
        process.positive.append(ordered[0].xreplace({DT: sp.S.Zero}))
    for earlier, later in pairwise(ordered):
        lag = normal((later - earlier).xreplace({DT: sp.S.Zero}))
        if lag != 0 and earlier.has(DT):  # at a lag of zero, the increment would overlap
            process.positive.append(lag)
    return ordered


def _evolve(process: Process, polynomial: sp.Expr, duration: sp.Expr) -> sp.Expr:
    """E[polynomial after ``duration``], as a polynomial in the states now."""
    if duration == 0 or not polynomial.has(*process.model._motion):
        return polynomial
    flow = process.flow(polynomial)
    return flow.polynomial(flow.solve(flow.surface(polynomial), {}), duration)


def _at_start(process: Process, polynomial: sp.Expr) -> sp.Expr:
    polynomial = polynomial.xreplace(process.starts)
    if not polynomial.has(*process.model.states):
        return normal(polynomial)
    flow = process.flow(polynomial)
    moment = StationaryMoments(process.model, flow, process.positive)
    total = flow.field.convert(sp.S.Zero)
    for monomial, course in flow.surface(polynomial).items():
        (coefficient,) = course.values()
        total += coefficient * moment(monomial)
    return flow.field.expanded(total)
