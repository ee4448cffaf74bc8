"""Exact integrals: polynomials times exponentials, Gaussians and delta functions.

Any other integral becomes a difference of Primitive values, whose derivative alone is known.
"""

from functools import lru_cache
from typing import Any, ClassVar

import sympy as sp

from ousv_sym._errors import NoClosedForm
from ousv_sym.algebra.balls import Re
from ousv_sym.algebra.domains import Domains, sign
from ousv_sym.algebra.rational import Field, is_zero, logarithm, normal

_VARIABLE = sp.Dummy("s", real=True)


class Divergent(NoClosedForm):
    """The integral has no finite value."""


class Primitive(sp.Function):  # type: ignore[misc]
    """The integral up to its first argument, against ds or against the path of ``measure``.

    The other arguments are the values of the integrand's ``parameters``.
    """

    integrand: ClassVar[sp.Expr]
    parameters: ClassVar[tuple[sp.Symbol, ...]]
    measure: ClassVar[sp.Symbol | None]
    is_random: ClassVar[bool]

    def integrand_at(self, x: sp.Expr) -> sp.Expr:
        values = zip((_VARIABLE, *self.parameters), (x, *self.args[1:]), strict=True)
        return self.integrand.xreplace(dict(values))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex != 1 or self.measure is not None:
            raise NoClosedForm("an integral with no closed form cannot be differentiated so")
        return self.integrand_at(self.args[0])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        end, body = map(printer._print, (self.args[0], self.integrand_at(_VARIABLE)))
        step = "ds" if self.measure is None else f"d{printer._print(self.measure)}(s)"
        return rf"\left(\int^{{{end}}} {body} \, {step}\right)" + (f"^{{{exp}}}" if exp else "")

    def _sympystr(self, printer: Any) -> str:
        end, body = map(printer._print, (self.args[0], self.integrand_at(_VARIABLE)))
        return f"integral({body} d{self.measure or 's'} up to {end})"


@lru_cache(maxsize=1_000)
def _primitive(integrand: sp.Expr, measure: sp.Symbol | None) -> type[Primitive]:
    random = [x for x in integrand.atoms(sp.Function) if getattr(x, "is_random", False)]
    paths = {x.args[0] for x in random if not isinstance(x, Primitive)}  # names, and not values
    attributes = {
        "integrand": integrand,
        "parameters": tuple(sorted(integrand.free_symbols - {_VARIABLE} - paths, key=str)),
        "measure": measure,
        "is_random": measure is not None or bool(random),
    }
    # SymPy tells functions apart by name.
    return type(f"Primitive[{integrand}, {measure}]", (Primitive,), attributes)


def by_primitives(
    expr: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, measure: sp.Symbol | None = None
) -> sp.Expr:
    """The integral term by term, with every factor that is free of ``x`` taken out."""
    field = Field([expr])
    ratio = field.convert(expr)
    outside, inside = sp.factor_terms(field.expression(ratio.den)).as_independent(x, as_Add=False)
    total = sp.S.Zero
    for key, part in field.collect(ratio.num, lambda generator: generator.has_free(x)).items():
        kind = _primitive((key / inside).xreplace({x: _VARIABLE}), measure)
        ends = kind(high, *kind.parameters) - kind(low, *kind.parameters)
        total += field.expression(part) / outside * ends
    return total


def definite(
    expr: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, domains: Domains, needs: list[sp.Expr]
) -> sp.Expr:
    """The integral. ``needs`` gains what must be above zero for it to converge."""
    if any(delta.has_free(x) for delta in expr.atoms(sp.DiracDelta)):
        return _sifted(expr, x, low, high, domains)
    if (
        sp.Abs(x) in expr.atoms(sp.Abs)
        and low.is_extended_nonpositive
        and high.is_extended_nonnegative
    ):
        halves = ((-x, low, sp.S.Zero), (x, sp.S.Zero, high))
        parts = ((expr.xreplace({sp.Abs(x): size}), x, a, b) for size, a, b in halves)
        return sp.Add(*(definite(*part, domains, needs) for part in parts))
    exponent = logarithm(expr)
    if (low, high) == (-sp.oo, sp.oo) and exponent.diff(x, 3) == 0 != exponent.diff(x, 2):
        c1, c2 = (exponent.diff(x, n).xreplace({x: sp.S.Zero}) / n for n in (1, 2))
        if sign(c2, domains) in (">0", ">=0"):
            raise Divergent(f"the integral diverges at both ends of {x}")
        needs.append(Re(-c2))
        return (
            sp.sqrt(sp.pi)
            / sp.sqrt(-c2)
            * expr.xreplace({x: sp.S.Zero})
            * sp.exp(-(c1**2) / (4 * c2))
        )
    if (terms := exponential_terms(expr, x)) is not None:
        for end in (end for end in (low, high) if end.is_infinite):
            decays = [Re(-sp.sign(end) * rate) for c, _, rate in terms if c != 0]
            if any(sign(decay, domains) in ("<0", "<=0") or decay == 0 for decay in decays):
                raise Divergent(f"the integral diverges as {x} -> {end}".replace("oo", "inf"))
            needs += decays
        primitive = antiderivative(expr, x)
        upper, lower = (
            sp.S.Zero if end.is_infinite else primitive.xreplace({x: end}) for end in (high, low)
        )
        return upper - lower
    return by_primitives(expr, x, low, high)


def _sifted(expr: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, domains: Domains) -> sp.Expr:
    delta, *others = (delta for delta in expr.atoms(sp.DiracDelta) if delta.has_free(x))
    weight, slope = expr.xreplace({delta: sp.S.One}), delta.args[0].diff(x)
    if not others and len(delta.args) == 1 and slope.is_number and is_zero(expr - weight * delta):
        root = normal(x - delta.args[0] / slope)
        ends = ((root - low, low == -sp.oo), (high - root, high == sp.oo))
        sides = {">0" if unbounded else sign(gap, domains) for gap, unbounded in ends}
        if sides in ({">0"}, {">0", "<0"}):
            return weight.xreplace({x: root}) / abs(slope) * int(sides == {">0"})
    raise NoClosedForm("cannot tell what the delta function picks out of the integral")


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


def antiderivative(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """A function whose derivative is ``expr``, which must be a sum of such terms."""
    terms = exponential_terms(expr, x)
    if terms is None:
        raise NoClosedForm("an integral that is needed has no closed form here")
    parts = []
    for c, n, rate in terms:
        if rate == 0:
            parts.append(c * x ** (n + 1) / (n + 1))
            continue
        by_parts = (sp.ff(n, j) * (-1) ** j * x ** (n - j) / rate ** (j + 1) for j in range(n + 1))
        parts += [c * part * sp.exp(rate * x) for part in by_parts]
    return sp.Add(*parts)
