"""Stable forms of densities, which overflow and cancel as their law narrows.

A Gaussian or gamma density is written about its mean, in terms of its derived mean and variance.
Which of the two it is, if either, is settled by proof.
"""

import sympy as sp

from ousv_sym.algebra.rational import is_zero
from ousv_sym.generating import draft as blocks
from ousv_sym.generating.draft import Draft
from ousv_sym.generating.stabilising import Stabiliser, logarithm_of
from ousv_sym.generating.target import Density, Target


def stable_density(target: Target, law: Density, stable: Stabiliser, draft: Draft) -> sp.Expr:
    x = law.variable
    mean = draft.name("mean", stable(law.mean))
    variance = draft.name("variance", stable(law.variance))
    if target.expr.has(sp.gamma):
        shape = draft.name("shape", stable(law.mean**2 / law.variance))
        z = draft.name("z", (x - mean) / mean)
        exponent = -blocks.StirlingRemainder(shape) - shape * z**2 * blocks.LogRemainder(
            z, x / mean
        )
        value = sp.sqrt(shape / (2 * sp.pi)) / x * sp.exp(exponent, evaluate=False)
        at_zero = sp.Function("np.power")(0, shape - 1) / mean
    else:
        value = sp.exp(-((x - mean) ** 2) / (2 * variance)) / sp.sqrt(2 * sp.pi * variance)
        at_zero = None
    if at_zero is not None or not is_zero(draft.exact(value) - target.expr):
        draft.prove([logarithm_of(value) - logarithm_of(target.expr)])
    if at_zero is not None:
        value = blocks.WhereZero(x, at_zero, value)
    # With no variance the law is a point mass.
    return blocks.WhereZero(variance, blocks.WhereZero(x - mean, sp.oo, 0), value)
