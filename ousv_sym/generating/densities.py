"""Stable forms of densities, which overflow and cancel as their law narrows.

A Gaussian or gamma density is rewritten about its derived mean, and proved equal to what it was.
"""

import sympy as sp

from ousv_sym.algebra.rational import logarithm
from ousv_sym.generating import draft as blocks
from ousv_sym.generating.draft import Draft
from ousv_sym.generating.stabilising import Stabiliser
from ousv_sym.generating.target import Density, Target


def stable_density(target: Target, law: Density, stable: Stabiliser, draft: Draft) -> sp.Expr:
    x = law.variable
    mean = draft.name("mean", stable(law.mean))
    variance = draft.name("variance", stable(law.variance))
    if target.expr.has(sp.gamma):
        shape = draft.name("shape", stable(law.mean**2 / law.variance))
        z = draft.name("z", (x - mean) / mean)
        loss = blocks.StirlingRemainder(shape) + shape * z**2 * blocks.LogRemainder(z, x / mean)
        value = sp.sqrt(shape / (2 * sp.pi)) / x * sp.exp(-loss)
        draft.prove([logarithm(value) - logarithm(target.expr)])
        value = blocks.WhereZero(x, sp.Function("np.power")(0, shape - 1) / mean, value)
    else:
        value = sp.exp(-((x - mean) ** 2) / (2 * variance)) / sp.sqrt(2 * sp.pi * variance)
        draft.prove([value - target.expr])
    # With no variance the law is a point mass.
    return blocks.WhereZero(variance, blocks.WhereZero(x - mean, sp.oo, 0), value)
