"""The steps behind moments and cumulants. They are worked out only when someone asks for them."""

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.algebra.rational import is_zero
from ousv_sym.algebra.tidy import tidy
from ousv_sym.calculus.expectations import (
    At,
    Process,
    cumulant_by_moments,
    shown,
    single_time,
    to_leading_order,
)
from ousv_sym.calculus.model import DT, TIME, Model
from ousv_sym.calculus.steps import Step, step
from ousv_sym.reading.printing import to_text

CONFIRMATION_SECONDS = 10
_SHOWN_MONOMIALS = 6


def _generator_step(process: Process, variable: sp.Expr) -> Step:
    states = process.model._drivers(value.args[0] for value in variable.atoms(At))
    return _generator_on(process.model, frozenset(states))


@lru_cache(maxsize=32)
def _generator_on(model: Model, states: frozenset[sp.Symbol]) -> Step:
    f = sp.Function("f")(*(x for x in model._motion if x in states))
    return step("Itô's lemma gives the generator.", sp.Function("G")(f), model._generator(f))


def _start_step(process: Process) -> Step:
    if set(process.model.states) <= set(process.starts):
        return Step("Each state starts at a fixed or given value.")
    return Step(
        "A stationary start has E[G(f)] = 0 for all f: each moment follows from lower ones."
    )


def expectation_steps(process: Process, variable: sp.Expr, value: sp.Expr) -> Iterator[Step]:
    values = variable.atoms(At)
    if not values:
        return
    yield _generator_step(process, variable)
    if variable.has(DT):
        yield Step(
            "An increment dX(t) is X(t + dt) - X(t), with dt below every lag; "
            "the result is taken to leading order in dt."
        )
    if single_time(variable) is None:
        yield Step("Condition on each time in turn, from the last one back.")
    else:
        polynomial = variable.xreplace({value: value.args[0] for value in values})
        flow = process.flow(polynomial)
        reached = list(flow.solve(flow.surface(polynomial), {}))
        for powers in [m for m in reached if any(m)][:_SHOWN_MONOMIALS]:
            monomial = sp.Mul(*map(sp.Pow, flow.generator.states, powers))
            image = sp.collect(sp.expand(process.model._generator(monomial)), flow.generator.states)
            yield step(f"Apply it to {to_text(monomial)}.", sp.Function("G")(monomial), image)
    yield _start_step(process)
    text = "The moments obey dE[f]/dt = E[G(f)], a triangular linear system. Its solution gives"
    yield step(text, sp.Function("E")(shown(variable)), to_leading_order(value))


def cumulant_steps(
    process: Process, variable: sp.Expr, order: int, value: sp.Expr
) -> Iterator[Step]:
    yield _generator_step(process, variable)
    if single_time(variable) is None:
        text = "The moments at several times, each found from the generator, combine to"
        yield step(text, f"kappa{order}", to_leading_order(value))
        return
    yield Step(
        "Expand the logarithm of the characteristic function in powers of i*omega. At each order "
        "the backward equation is linear, driven by products of the lower orders."
    )
    yield _start_step(process)
    yield step(f"The coefficient of (i*omega)^{order}/{order}! is", f"kappa{order}", value)
    try:
        with time_limit(CONFIRMATION_SECONDS, "the second route, by moments,"):
            difference = cumulant_by_moments(process, variable, order) - value
            agrees = is_zero(difference)
    except OverBudget as error:
        yield Step(f"Not confirmed: {error}.")
        return
    if not agrees:
        raise AssertionError(f"the two routes to a cumulant differ by {tidy(difference, TIME)}")
    yield Step(
        f"Confirmed exactly by a second route: the moments up to order {order}, "
        "from the generator alone."
    )
