"""The stationary law: its moments from the generator, its density from Fokker-Planck."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ousv_sym._errors import InputError, NoClosedForm
from ousv_sym.algebra.domains import sign
from ousv_sym.algebra.ratio import Ratio
from ousv_sym.algebra.rational import normal
from ousv_sym.algebra.tidy import tidy
from ousv_sym.calculus.flow import Flow
from ousv_sym.calculus.generator import Monomial, generator_of, monomials
from ousv_sym.calculus.model import Model
from ousv_sym.calculus.steps import Step, step


def no_stationary_law(state: sp.Symbol, reason: str) -> InputError:
    return InputError(
        f"{state} has no stationary law: {reason}. Use --start given, or fix its start under "
        "[initial]"
    )


class StationaryMoments:
    """E[Gm] = 0 gives each moment from lower ones. ``positive`` gathers what must be above 0."""

    def __init__(self, model: Model, flow: Flow, positive: list[sp.Expr]) -> None:
        self._model, self._flow, self._positive = model, flow, positive
        self._known = {(0,) * len(flow.generator.states): flow.field.convert(sp.S.One)}

    def __call__(self, monomial: Monomial) -> Ratio:
        generator, convert = self._flow.generator, self._flow.field.convert
        pending = [monomial]
        while pending:
            current = pending.pop()
            if current in self._known:
                continue
            lower = list(generator.lower(current))
            missing = [m for m, _, _ in lower if m not in self._known]
            self._check(current, has_lower=bool(lower))
            if missing:
                pending += [current, *missing]
                continue
            total = convert(sp.S.Zero)
            for m, coefficient, weight in lower:
                total += self._known[m] * convert(coefficient) * weight
            self._known[current] = -total / convert(generator.rate(current))
        return self._known[monomial]

    def _check(self, monomial: Monomial, has_lower: bool) -> None:
        model, generator = self._model, self._flow.generator
        present = [x for x, power in zip(generator.states, monomial, strict=True) if power]
        for state in present:
            if model._drivers([state]) & set(model.initial):
                raise no_stationary_law(state, "it is driven by a state with a fixed start")
            if not has_lower and model._motion[state].xreplace({state: sp.S.Zero}) == 0:
                raise no_stationary_law(state, "it dies out or grows without bound")
        decay = -generator.rate(monomial) / sum(monomial)
        if sign(decay, model.domains) in ("<0", "<=0") or decay == 0:
            raise no_stationary_law(present[0], "its moments do not settle")
        self._positive.append(decay)


@dataclass(frozen=True)
class Law:
    """A Gaussian or gamma law.

    ``log_average(A, B)`` is ln E[exp(-A*s^2 - B*s)], finite where ``margin(A, B)`` is positive.
    """

    name: str
    density: sp.Expr
    log_average: Callable[[sp.Expr, sp.Expr], sp.Expr]
    margin: Callable[[sp.Expr, sp.Expr], sp.Expr]


def gaussian(state: sp.Symbol, mean: sp.Expr, variance: sp.Expr) -> Law:
    def margin(a: sp.Expr, _: sp.Expr) -> sp.Expr:
        return 1 + 2 * variance * a

    def log_average(a: sp.Expr, b: sp.Expr) -> sp.Expr:
        # Complete the square: the integral of exp(c + b*s - a*s^2) is sqrt(pi/a) exp(c + b^2/4a).
        x, y = sp.symbols("x y", cls=sp.Dummy)
        exponent = monomials(
            -x * state**2 - y * state - (state - mean) ** 2 / (2 * variance), [state]
        )
        c0, c1, c2 = (exponent.get((n,), sp.S.Zero) for n in range(3))
        top = sp.expand(normal((c0 - c1**2 / (4 * c2)) * margin(x, y)))
        return (top / margin(x, y) - sp.log(margin(x, y)) / 2).xreplace({x: a, y: b})

    density = sp.exp(-((state - mean) ** 2) / (2 * variance)) / sp.sqrt(2 * sp.pi * variance)
    return Law("Gaussian", density, log_average, margin)


def _gamma(state: sp.Symbol, shape: sp.Expr, rate: sp.Expr) -> Law:
    density = rate**shape * state ** (shape - 1) * sp.exp(-rate * state) / sp.gamma(shape)
    return Law(
        "gamma",
        density,
        lambda _, b: -shape * sp.log(1 + b / rate),
        lambda _, b: 1 + b / rate,
    )


def stationary_law(
    model: Model, state: sp.Symbol, positive: list[sp.Expr]
) -> tuple[Law, list[Step]]:
    """Solve the Fokker-Planck equation with no flux: b*p = (a*p)'/2."""
    if model._drivers([state]) != {state}:
        raise NoClosedForm(f"the law of {state} has no closed form here: other states drive it")
    StationaryMoments(model, Flow(generator_of(model, [state]), ()), positive)((1,))
    drift, variance = model._drift(state), model._covariance(state, state)
    p = sp.Function("p")(state)
    steps = [
        step(
            f"The stationary density of {state} solves the Fokker-Planck equation with no flux.",
            drift * p,
            sp.Derivative(variance * p, state) / 2,
        )
    ]
    if variance == 0:
        raise NoClosedForm(f"{state} has no noise, and so no density")
    slope = normal((2 * drift - variance.diff(state)) / variance)  # of ln p
    steps.append(
        step("So its logarithm has the slope", sp.Derivative(sp.log(p), state), tidy(slope))
    )
    if not variance.has(state):
        curvature = slope.diff(state)
        law = gaussian(state, tidy(state - slope / curvature), tidy(-1 / curvature))
    elif not normal(variance / state).has(state):
        parts = monomials(slope * state, [state])
        law = _gamma(state, tidy(parts.get((0,), sp.S.Zero) + 1), tidy(-parts[1,]))
    else:
        raise NoClosedForm(f"the stationary law of {state} is neither Gaussian nor gamma")
    steps.append(step(f"Integrated and normalised, this is a {law.name} law.", p, law.density))
    return law, steps
