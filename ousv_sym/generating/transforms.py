"""Stable forms of characteristic and moment generating functions, and where they explode."""

from functools import reduce
from typing import NamedTuple

import sympy as sp

from ousv_sym.algebra.rational import normal
from ousv_sym.generating import draft as blocks
from ousv_sym.generating.boxes import Box
from ousv_sym.generating.draft import Draft
from ousv_sym.generating.riccati import Assembler, Roots, resting_points, take_apart
from ousv_sym.generating.stabilising import Stabiliser
from ousv_sym.generating.target import Target, Transform


class Stable(NamedTuple):
    value: sp.Expr
    exploded: sp.Expr | None  # for real u, whether the expectation is infinite


def stable_transform(box: Box, transform: Transform, u: sp.Symbol, draft: Draft) -> Stable:
    """The transform as a function of ``u``. Its Riccati coefficients are proved one by one."""
    transform = transform.at(u)
    names, flags = _coefficients(box.target, transform, u, draft)
    outer = transform.outer.xreplace(names)
    stable = Stabiliser(box, draft, [*names.values(), u])

    value, rest = sp.S.Zero, outer
    for weight, argument in _logarithms(outer):
        value += stable.logarithm(weight, argument)
        rest = rest.xreplace({sp.log(argument): sp.S.Zero})
        flags.append(blocks.NotPositive(stable(argument)))
    # Each coefficient is stable already. Without them, the terms must cancel symbolically.
    value += sp.Add(*map(stable, sp.Add.make_args(rest))) if names else stable(rest)
    draft.prove([value - outer])

    if not transform.is_fourier and draft.is_complex(value):
        value = blocks.RealPart(value)
    if transform.is_exponent:
        value = sp.exp(draft.name("exponent", value))
    value *= stable(transform.factor)
    return Stable(value, reduce(blocks.Or, flags) if flags else None)


def _logarithms(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """The weight and the argument of each logarithm, if ``expr`` is linear in them."""
    markers = {log: sp.Dummy() for log in sorted(expr.atoms(sp.log), key=str)}
    marked = expr.xreplace(markers)
    pairs = [(marked.diff(marker), log.args[0]) for log, marker in markers.items()]
    nested = any(w.has(*markers.values()) or z.has(sp.log) for w, z in pairs)
    return [] if nested else pairs


def _coefficients(
    target: Target, transform: Transform, u: sp.Symbol, draft: Draft
) -> tuple[dict[sp.Symbol, sp.Symbol], list[sp.Expr]]:
    """A name for each coefficient, and the test for their pole if they have any."""
    riccati = transform.riccati
    if riccati is None:
        return {}, []
    (t,) = target.times
    roots = Roots(u, t, riccati.eta, normal(riccati.eta_squared), normal(riccati.zeta))
    parts = {symbol: take_apart(form, roots) for symbol, form in riccati.coefficients.items()}
    resting = resting_points(list(parts.values()), roots, target.domains)
    assembler = Assembler(roots, draft)
    names = {}
    for symbol, form in riccati.coefficients.items():
        value = assembler.coefficient(parts[symbol], transform.is_exponent)
        for point in resting:
            value = blocks.WhereZero(u - point, parts[symbol].slope.subs(u, point) * t, value)
        draft.prove([value - form.xreplace({riccati.eta: sp.sqrt(roots.eta_squared)})])
        names[symbol] = draft.variable(symbol.name, value)
    return names, [assembler.exploded]
