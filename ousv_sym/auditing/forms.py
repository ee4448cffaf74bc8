"""Bring both sides of a relation to a form that can be compared and evaluated."""

import sympy as sp
from sympy.core.function import AppliedUndef

from ousv_sym._errors import NoClosedForm
from ousv_sym.algebra.integrals import Primitive
from ousv_sym.algebra.rational import normal
from ousv_sym.calculus.expectations import At, shown, to_leading_order
from ousv_sym.calculus.ito import at_present, by_ito_table, has_differentials
from ousv_sym.calculus.quantities import Quantities
from ousv_sym.proving.expansions import BigO
from ousv_sym.reading.printing import to_text

_OPAQUE = (sp.Derivative, sp.Subs, AppliedUndef, Primitive, sp.DiracDelta, At)


def reduced(quantities: Quantities, *sides: sp.Expr) -> list[sp.Expr]:
    """Random differentials go through Itô's table; in all else, dt is taken to leading order."""
    model = quantities.model
    starts = {At(x, 0): value for x, value in quantities.given.starts.items()}
    started = [side.xreplace(starts) for side in sides]
    if not any(has_differentials(model, side) for side in started):
        return [to_leading_order(at_present(model, side)) for side in started]
    results = [by_ito_table(model, side) for side in started]
    if all(result == 0 for result in results) and started[0] != started[-1]:
        raise NoClosedForm("both sides vanish up to order dt, which says nothing of higher orders")
    return results


def evaluable(quantities: Quantities, expr: sp.Expr) -> sp.Expr:
    """With a free symbol for each value that is arbitrary: a function, a derivative, a path."""
    expr = _mixed_in_order(at_present(quantities.model, expr))
    parts = (part for part in expr.atoms(*_OPAQUE) if not isinstance(part, BigO))
    return expr.xreplace({part: sp.Symbol(to_text(shown(part)), real=True) for part in parts})


def _mixed_in_order(expr: sp.Expr) -> sp.Expr:
    """SymPy keeps f_xy and f_yx apart, depending on how they arose."""

    def ordered(derivative: sp.Derivative) -> sp.Expr:
        return sp.Derivative(derivative.expr, *sorted(derivative.variables, key=str))

    return expr.xreplace({part: ordered(part) for part in expr.atoms(sp.Derivative)})


def are_independent(difference: sp.Expr) -> bool:
    """Whether those symbols can really take any values, as a counterexample needs.

    Integrals of ordinary functions may be tied by integration by parts, x*delta(x) is zero, and a
    derivative at a compound argument has many spellings.
    Wiener integrals of different exponentials are jointly Gaussian and free.
    """
    if not difference.has(Primitive, sp.DiracDelta, sp.Subs):
        return True
    left = normal(difference)
    wiener = (
        part.measure is not None and not part.integrand.has(At, Primitive)
        for part in left.atoms(Primitive)
    )
    return all(wiener) and not left.has(sp.DiracDelta, sp.Subs)
