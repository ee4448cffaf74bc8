"""Rewrite any derived expression so that floating point keeps its digits."""

from collections.abc import Sequence

import sympy as sp

from ousv_sym.algebra.domains import sign
from ousv_sym.algebra.rational import factor_list, is_zero, normal
from ousv_sym.generating import draft as blocks
from ousv_sym.generating.boxes import Box
from ousv_sym.generating.cancellation import guarded_sum
from ousv_sym.generating.draft import Draft
from ousv_sym.generating.exponentials import split_terms, stable_terms
from ousv_sym.generating.polynomials import is_rational, tidy


class Stabiliser:
    """Finds the exponential polynomials in an expression, and makes each of them stable.

    Each comes back as a power of the time times something that does not vanish, so that in a
    quotient such as the skewness the powers cancel, and t = 0 is an ordinary point.
    """

    def __init__(self, box: Box, draft: Draft, first: Sequence[sp.Symbol] = ()) -> None:
        """Polynomials are nested in the symbols ``first``, and then in the target's variables."""
        target, self._draft = box.target, draft
        self._variables = (*first, *target.variables)
        self._times, self._domains, self._nonnegative = (
            target.times,
            target.domains,
            box.nonnegative,
        )

    def __call__(self, expr: sp.Expr) -> sp.Expr:
        """The stable form, proved equal. Under a root it is the radicands that are compared."""
        if expr.is_Atom:
            return expr
        stable = self._rewritten(expr)
        if all(power.exp.is_Integer for power in expr.atoms(sp.Pow)):
            self._draft.prove([stable - expr])
        return stable

    def _rewritten(self, expr: sp.Expr) -> sp.Expr:
        if is_rational(expr) and not normal(expr).has(sp.I):
            return tidy(expr, self._variables)
        if (terms := split_terms(expr, self._times)) is not None:
            times, domains, draft = self._times, self._domains, self._draft
            pairs = stable_terms(terms, times, domains, draft)
            return guarded_sum(pairs, terms, times, domains, self._nonnegative, draft)
        if expr.is_Add:
            content, factors = factor_list(expr)
            if content == 0 or [power for base, power in factors if base.is_Add] != [1]:
                return self._product(content, factors)
            return sp.Add(*map(self, expr.args))
        if isinstance(expr, sp.log):
            return self.logarithm(sp.S.One, expr.args[0])
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
            return self._product(sp.S.One, [_as_power(part) for part in sp.Mul.make_args(expr)])
        return expr.func(*map(self, expr.args))

    def logarithm(self, weight: sp.Expr, argument: sp.Expr) -> sp.Expr:
        """weight*log(argument). A weight that has a pole where the logarithm is 0 does no harm."""
        z = normal(argument - 1)
        if not any(_vanishes_with(z, symbol) for symbol in z.free_symbols):
            return self(weight) * sp.log(self(argument))
        if sp.denom(normal(weight)).is_number:
            return self(weight) * blocks.Log1p(self(z))
        return self(normal(weight * z)) * blocks.Log1pRatio(self(z))

    def _product(self, plain: sp.Expr, powers: Sequence[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
        """All that multiplies out is one sum, since its parts may cancel with any other factor."""
        others = []
        for base, power in powers:
            if split_terms(base**power, self._times) is not None:
                plain *= base**power
            elif split_terms(base, self._times) is not None:
                others.append(self._factors(base) ** power)
            else:
                others.append(self(base) ** power)
        return sp.Mul(self._without_decay(plain), *others)

    def _factors(self, expr: sp.Expr) -> sp.Expr:
        content, factors = factor_list(expr)
        stable = sp.Mul(content, *(self._without_decay(base) ** power for base, power in factors))
        self._draft.prove([stable - expr])
        return stable

    def _without_decay(self, expr: sp.Expr) -> sp.Expr:
        """Take out the slowest exponential, which in a quotient would give inf/inf or 0/0."""
        terms = split_terms(expr, self._times) or {}
        exponent = sp.S.Zero
        for place, time in enumerate(self._times):
            rates = sorted({key[place][1] for key in terms}, key=str)
            slowest = (rate for rate in rates if all(self._at_least(r, rate) for r in rates))
            exponent -= next(slowest, 0) * time
        return sp.exp(exponent) * self(expr * sp.exp(-exponent))

    def _at_least(self, rate: sp.Expr, other: sp.Expr) -> bool:
        return rate == other or sign(rate - other, self._domains) in (">0", ">=0")


def _as_power(factor: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    if factor.is_Pow and factor.exp.is_Rational:
        return factor.base, factor.exp
    return factor, sp.S.One


def _vanishes_with(expr: sp.Expr, symbol: sp.Symbol) -> bool:
    try:
        return is_zero(expr.xreplace({symbol: sp.S.Zero}))
    except ZeroDivisionError:
        return False
