"""Stable forms of the coefficients of a transform whose driving ODE is a Riccati equation.

With e = exp(-eta*t), each coefficient is an exponential polynomial over
D = e^2 + (eta + zeta)*(1 - e^2)/(2*eta), and the last also has a multiple of
L = log(D) + (eta - zeta)*t. Here D starts at 1 and stays off the logarithm's cut inside the strip.
In Newton's basis the numerators have polynomial coefficients, so nothing is divided by the noise's
size, and eta - zeta is only ever found as (eta^2 - zeta^2)/(eta + zeta).
"""

from dataclasses import dataclass

import sympy as sp

from ousv_sym.algebra.domains import Domains, sign
from ousv_sym.algebra.rational import factor_list, is_zero, normal
from ousv_sym.generating import draft as blocks
from ousv_sym.generating.draft import Draft
from ousv_sym.generating.exponentials import (
    Pair,
    Terms,
    as_shapes,
    convolution,
    multiplicities,
    newton_coefficients,
)
from ousv_sym.generating.polynomials import gather, tidy


@dataclass(frozen=True)
class Roots:
    """The constants of the equation, as polynomials in ``u``, which is i*omega."""

    u: sp.Symbol
    t: sp.Symbol
    eta: sp.Symbol
    eta_squared: sp.Expr
    zeta: sp.Expr

    @property
    def excess(self) -> sp.Expr:
        return normal(self.eta_squared - self.zeta**2)

    @property
    def denominator(self) -> sp.Expr:
        e = sp.exp(-self.eta * self.t)
        return e**2 + (self.eta + self.zeta) * (1 - e**2) / (2 * self.eta)


@dataclass(frozen=True)
class Parts:
    """A coefficient as slope*t + weight*L + (sum of c*convolution(rates))/D."""

    slope: sp.Expr
    weight: sp.Expr
    numerator: tuple[tuple[sp.Expr, sp.Expr, tuple[sp.Expr, ...]], ...]  # c = a + b*(eta + zeta)


def take_apart(closed_form: sp.Expr, roots: Roots) -> Parts:
    """Find those parts in a closed form that has the symbol ``roots.eta``."""
    eta, t = roots.eta, roots.t
    logs = closed_form.atoms(sp.log)
    slope = weight = sp.S.Zero
    if logs:
        marker = sp.Dummy()
        marked = closed_form.xreplace(dict.fromkeys(logs, marker))
        weight = normal(marked.diff(marker))
        closed_form = marked.xreplace({marker: (roots.zeta - eta) * t})
        slope = _reduced(closed_form.diff(t).xreplace({t: 0}), roots)[0]
    terms = _terms((closed_form - slope * t) * roots.denominator, roots)
    counts = multiplicities(terms)
    # Taken in pairs, the rates make basis functions that are even in eta, like the solution.
    rates = [2 * eta, sp.S.Zero] * max(counts[2 * eta], counts[sp.S.Zero]) + [eta] * counts[eta]
    numerator = []
    for index, inner in enumerate(newton_coefficients(terms, rates)):
        a, b = _reduced(inner.get((), sp.S.Zero), roots)
        if a != 0 or b != 0:
            numerator.append((normal(a - b * roots.zeta), b, tuple(rates[: index + 1])))
    return Parts(slope, weight, tuple(numerator))


def resting_points(parts: list[Parts], roots: Roots, domains: Domains) -> list[sp.Expr]:
    """The u at which eta + zeta may be zero, and nothing but the slopes is left of ``parts``.

    The general form is 0/0 there. For a log price, u = 1 is one.
    """
    vanishing = [part.weight * roots.excess for part in parts]
    vanishing += [c for part in parts for a, b, _ in part.numerator for c in (a, b)]
    points = []
    for factor, _ in factor_list(roots.excess)[1]:
        if sp.degree(factor, roots.u) == 1:
            at = {roots.u: normal(roots.u - factor / factor.diff(roots.u))}
            opposed = sign(roots.zeta.xreplace(at), domains) != ">0"
            if opposed and all(is_zero(normal(c).xreplace(at)) for c in vanishing):
                points.append(at[roots.u])
    return sorted(points, key=str)


class Assembler:
    """Puts parts together again, from values that the coefficients share."""

    def __init__(self, roots: Roots, draft: Draft) -> None:
        self._roots, self._draft, self._variables = roots, draft, (roots.u, roots.t)
        self._excess = tidy(roots.excess, self._variables)
        zeta = draft.name("zeta", tidy(roots.zeta, self._variables))
        eta_squared = tidy(roots.eta_squared, self._variables)
        self._eta = draft.name("eta", blocks.Sqrt(eta_squared), is_complex=True)
        self._sum = draft.name("eta_plus_zeta", blocks.RootPlus(self._eta, zeta, self._excess))
        self._x = draft.name("x", self._eta * roots.t)
        self._e2 = self._convolution(2)
        self._g = draft.name("g", self._convolution(2, 0))
        self._denominator = draft.name("D", self._e2 + self._sum * self._g)
        draft.obligations.append(self._eta**2 - zeta**2 - self._excess)

    @property
    def exploded(self) -> sp.Expr:
        """For real u: whether the solution has had a pole by time t."""
        return blocks.PassedZero(self._denominator, self._x)

    def coefficient(self, parts: Parts, exponentiated: bool) -> sp.Expr:
        """``exponentiated`` says that only the absolute error counts."""
        pairs: list[Pair] = []
        for a, b, rates in parts.numerator:
            scale, basis = self._basis(rates)
            pairs += [(a * scale, basis), (b * scale, basis * self._sum)]
        total = gather(pairs, self._variables) * self._draft.name("over_D", 1 / self._denominator)
        total += tidy(parts.slope, self._variables) * self._roots.t
        return total + self._logarithm(parts.weight, exponentiated)

    def _logarithm(self, weight: sp.Expr, exponentiated: bool) -> sp.Expr:
        if weight == 0:
            return weight
        gap = self._draft.name("eta_minus_zeta", self._excess / self._sum)
        if exponentiated and weight.is_Rational:
            return weight * blocks.Log(self._denominator) + weight * gap * self._roots.t
        # With z = D - 1, L = gap*(t - g) - (z - log(1 + z)), and both parts are of second order.
        z = self._draft.name("z", -gap * self._g)
        self._draft.obligations.append(1 + z - self._denominator)
        inner = 2 * self._eta * self._convolution(2, 0, 0)
        inner += z * self._g * blocks.LogRemainder(z, self._denominator)
        return tidy(weight * self._roots.excess, self._variables) / self._sum * inner

    def _convolution(self, *multiples: int) -> sp.Expr:
        return sp.Mul(*self._basis(tuple(n * self._roots.eta for n in multiples)))

    def _basis(self, rates: tuple[sp.Expr, ...]) -> Pair:
        eta, t = self._roots.eta, self._roots.t
        renamed = [rate.xreplace({eta: self._eta}) for rate in rates]
        (pair,) = as_shapes(convolution(renamed), self._eta, t, self._draft)
        return pair


def _terms(expr: sp.Expr, roots: Roots) -> Terms:
    e = sp.Dummy()
    powers = {x: e ** normal(-x.exp / (roots.eta * roots.t)) for x in expr.atoms(sp.exp)}
    top, bottom = sp.fraction(normal(expr.xreplace(powers)))
    return {
        ((j, n * roots.eta),): normal(c / bottom)
        for (j, n), c in sp.Poly(top, roots.t, e, domain="EX").terms()
        if c != 0
    }


def _reduced(expr: sp.Expr, roots: Roots) -> Pair:
    """a and b, free of eta, such that ``expr`` is a + b*eta."""

    def split(polynomial: sp.Expr) -> list[sp.Expr]:
        halves = [sp.S.Zero, sp.S.Zero]
        for term in sp.Add.make_args(polynomial):
            c, n = term.as_coeff_exponent(roots.eta)
            halves[n % 2] += c * roots.eta_squared ** (n // 2)
        return halves

    (a, b), (c, d) = map(split, sp.fraction(normal(expr)))
    norm = c**2 - d**2 * roots.eta_squared
    return normal((a * c - b * d * roots.eta_squared) / norm), normal((b * c - a * d) / norm)
