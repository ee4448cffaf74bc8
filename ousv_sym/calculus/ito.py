"""Itô's calculus on formulas in the random values At(X, t)."""

from dataclasses import replace

import sympy as sp

from ousv_sym._errors import InputError, NoClosedForm
from ousv_sym.algebra.integrals import Primitive, by_primitives, definite
from ousv_sym.calculus.expectations import At
from ousv_sym.calculus.model import DT, TIME, Model, differential


def at_present(model: Model, expr: sp.Expr) -> sp.Expr:
    """With the bare symbol for each value at time t."""
    return expr.xreplace({At(x, TIME): x for x in model._motion})


def lemma(model: Model, f: sp.Expr) -> sp.Expr:
    """The differential of a function of time, of the states and of integrals up to t."""
    running = {x: sp.Dummy(real=True) for x in f.atoms(Primitive) if x.is_random and x.has(TIME)}
    if any(x.args[0] != TIME or TIME in x.args[1:] for x in running):
        raise NoClosedForm("Itô's lemma needs each integral to end at t, and t nowhere inside it")
    motion = {
        state: at_present(model, x.integrand_at(TIME))
        * (DT if x.measure is None else model._motion[x.measure])
        for x, state in running.items()
    }
    f = at_present(model, f.xreplace(running))
    if any(value.has(TIME) for value in f.atoms(At)):
        raise InputError("Itô's lemma takes states at time t only")
    past = {value: sp.Dummy(real=True) for value in f.atoms(At)}
    found = replace(model, _motion={**model._motion, **motion})._ito(f.xreplace(past))
    return found.xreplace({dummy: x for x, dummy in (running | past).items()})


def has_differentials(model: Model, expr: sp.Expr) -> bool:
    increments = (At(x, TIME + DT) for x in model._motion)
    return bool(expr.has(*increments, *map(differential, model._noises)))


def by_ito_table(model: Model, expr: sp.Expr) -> sp.Expr:
    """Up to order dt, with the SDEs for the increments and dW_i*dW_j = rho_ij*dt."""
    moved = {At(x, TIME + DT): x + motion for x, motion in model._motion.items()}
    expr = at_present(model, expr.xreplace(moved))
    if any(value.has(DT) for value in expr.atoms(At)):
        raise NoClosedForm("outside E[...], an increment can be taken at time t only")
    steps = {w: differential(w) for w in model._noises}
    rest = dict.fromkeys((DT, *steps.values()), sp.S.Zero)
    first = (expr.diff(step).xreplace(rest) * step for step in rest)
    second = (
        expr.diff(steps[v], steps[w]).xreplace(rest) * model._rho(v, w) * DT / 2
        for v in steps
        for w in steps
    )
    return sp.Add(expr.xreplace(rest), *first, *second)


def linear_solution(model: Model, state: sp.Symbol, since: sp.Expr) -> sp.Expr:
    """Solve dx = (a*x + b)*dt + c*dW from x(since) = x0, by the integrating factor exp(-a*t)."""
    motion = model._motion[state]
    rate = model._drift(state).diff(state)
    if sp.Tuple(rate, sp.expand(motion - rate * state * DT)).has(*model.states):
        raise NoClosedForm(f"the SDE of {state} is not linear with constant noise")
    s = sp.Dummy(real=True)
    kernel = sp.exp(rate * (TIME - s))
    needs: list[sp.Expr] = []
    drift = definite(
        kernel * model._drift(state).xreplace({state: sp.S.Zero}), s, since, TIME, {}, needs
    )
    noise = (
        by_primitives(kernel * motion.diff(differential(w)), s, since, TIME, w)
        for w in model._noises
    )
    memory = sp.S.Zero if since.is_infinite else kernel.xreplace({s: since})
    if since.is_infinite and not rate.is_negative:
        raise NoClosedForm(f"{state} need not forget its start")
    return model._start_symbol(state) * memory + drift + sp.Add(*noise)
