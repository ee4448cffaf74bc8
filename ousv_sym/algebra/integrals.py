"""Exact integrals of polynomials times exponentials."""

import sympy as sp

from ousv_sym.algebra.rational import Field, normal


def exponential_terms(expr: sp.Expr, x: sp.Symbol) -> list[tuple[sp.Expr, int, sp.Expr]] | None:
    """(c, n, rate) for each term c * x^n * exp(rate*x), or None if ``expr`` is no such sum."""
    field = Field([expr])
    ratio = field.convert(expr)
    top, bottom = (field.collect(side, lambda g: g.has_free(x)) for side in (ratio.num, ratio.den))
    if len(bottom) != 1:
        return None
    ((divisor, den),) = bottom.items()
    terms = []
    for key, num in top.items():
        power, exponent = sp.S.Zero, sp.S.Zero
        for base, n in (factor.as_base_exp() for factor in sp.Mul.make_args(key / divisor)):
            if base not in (x, sp.E, 1):
                return None
            power, exponent = power + n * int(base == x), exponent + n * int(base == sp.E)
        rate = normal(exponent / x)
        if rate.has_free(x) or not power.is_Integer or power < 0:
            return None
        terms.append((field.expression(num) / field.expression(den), int(power), rate))
    return terms


def antiderivative(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """A function whose derivative is ``expr``, if that is a sum of such terms."""
    terms = exponential_terms(expr, x)
    if terms is None:
        return None
    parts = []
    for c, n, rate in terms:
        if rate == 0:
            parts.append(c * x ** (n + 1) / (n + 1))
            continue
        by_parts = (sp.ff(n, j) * (-1) ** j * x ** (n - j) / rate ** (j + 1) for j in range(n + 1))
        parts += [c * part * sp.exp(rate * x) for part in by_parts]
    return sp.Add(*parts)
