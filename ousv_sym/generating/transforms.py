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
    for weight, argument in (logs := transform.logarithms):
        weight, argument = weight.xreplace(names), argument.xreplace(names)
        value += stable.logarithm(weight, argument)
        rest -= weight * sp.log(argument)
        flags.append(blocks.NotPositive(stable(argument)))
    if logs:
        rest = rest.xreplace(dict.fromkeys(rest.atoms(sp.log), sp.S.Zero))
    value += stable(rest)
    draft.prove([value - outer])
    if not transform.is_fourier and draft.is_complex(value):
        value = blocks.RealPart(value)
    return Stable(
        sp.exp(draft.name("exponent", value)) if transform.is_exponent else value,
        reduce(blocks.Or, flags) if flags else None,
    )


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
