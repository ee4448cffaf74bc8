"""Exact series, limits and leading behaviour, by arithmetic on truncated Laurent series."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, reduce
from math import lcm

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ousv_sym._errors import NoClosedForm
from ousv_sym.algebra.rational import is_zero, normal

MAX_TERMS = 64
_EXACT = 10**6  # the order of a series that is known to vanish to all orders
_STEP = sp.Dummy("h", positive=True)


class NoExpansion(NoClosedForm):
    """The expression has no power series at the point, as far as this method can tell."""


@dataclass(frozen=True)
class Approach:
    """``variable`` tends to ``point`` (which may be infinite), from above unless ``side`` is -1."""

    variable: sp.Symbol
    point: sp.Expr = sp.S.Zero
    side: int = 1

    @property
    def small(self) -> sp.Expr:
        """The positive quantity that tends to zero."""
        if self.point.is_infinite:
            return sp.sign(self.point) / self.variable
        return self.side * (self.variable - self.point)

    def variable_at(self, small: sp.Expr) -> sp.Expr:
        if self.point.is_infinite:
            return sp.sign(self.point) / small
        return self.point + self.side * small

    def __str__(self) -> str:
        return f"{self.variable} -> {self.point}".replace("oo", "inf")


@dataclass(frozen=True)
class Expansion:
    """Coefficients by power of the small quantity, lowest first, none of them zero.

    ``decaying`` holds rates whose real part was taken to be positive, to drop exp(-rate/small).
    """

    terms: dict[sp.Rational, sp.Expr]
    decaying: frozenset[sp.Expr]


@lru_cache(maxsize=256)
def expand(expr: sp.Expr, approach: Approach, order: sp.Rational | int) -> Expansion:
    """All terms up to and including the power ``order``."""
    return _search(expr, approach, lambda series, root: series.order > order * root, order)


@lru_cache(maxsize=256)
def leading(expr: sp.Expr, approach: Approach) -> Expansion:
    """The first term alone; no term if the expression vanishes faster than any power."""
    if is_zero(expr):
        return Expansion({}, frozenset())
    whole = _search(expr, approach, lambda series, _: bool(series.terms) or series.is_flat, sp.oo)
    return Expansion(dict(list(whole.terms.items())[:1]), whole.decaying)


def limit(expr: sp.Expr, approach: Approach) -> tuple[sp.Expr, frozenset[sp.Expr]]:
    """The limit, possibly infinite, and the rates that were taken to be positive."""
    expansion = expand(expr, approach, 0)
    for power, coefficient in expansion.terms.items():
        value = coefficient if power == 0 else sp.sign(coefficient) * sp.oo
        return value, expansion.decaying
    return sp.S.Zero, expansion.decaying


@dataclass(frozen=True)
class _Series:
    """h^start * (terms[0] + terms[1]*h + ...) + O(h^order), with terms[0] not zero."""

    start: int
    terms: tuple[sp.Expr, ...]

    @property
    def order(self) -> int:
        return self.start + len(self.terms)

    @property
    def is_flat(self) -> bool:
        return self.start >= _EXACT // 2

    def at(self, power: int) -> sp.Expr:
        return self.terms[power - self.start] if power >= self.start else sp.S.Zero


class _TooShort(Exception):
    """Every known term has cancelled."""


class _NeedsRoot(Exception):
    """The series runs in a root of the step."""


def _search(
    expr: sp.Expr, approach: Approach, enough: Callable[[_Series, int], bool], order: sp.Expr
) -> Expansion:
    length, root = 2, 1
    while length <= MAX_TERMS and root <= MAX_TERMS:
        expander = _Expander(length)
        try:
            series = expander(expr.xreplace({approach.variable: approach.variable_at(_STEP**root)}))
        except _NeedsRoot as need:
            root = lcm(root, root * need.args[0])
            continue
        except _TooShort:
            series = _Series(-_EXACT, ())
        except (NoExpansion, ZeroDivisionError) as error:
            reason = str(error) or "it divides by zero"
            raise NoExpansion(f"no power series as {approach}: {reason}") from None
        if enough(series, root):
            powers = (sp.Rational(n, root) for n in range(series.start, series.order))
            terms = zip(powers, series.terms, strict=True)
            kept = {power: term for power, term in terms if term != 0 and power <= order}
            return Expansion(kept, frozenset(expander.decaying))
        length += max(2, length // 2)
    raise NoExpansion(f"no power series as {approach} within {MAX_TERMS} terms")


def _trimmed(start: int, terms: list[sp.Expr]) -> _Series:
    zeros = next((index for index, term in enumerate(terms) if term != 0), len(terms))
    return _Series(start + zeros, tuple(terms[zeros:]))


class _Expander:
    """Expands each subexpression to ``length`` terms."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.decaying: set[sp.Expr] = set()
        self._known: dict[sp.Expr, _Series] = {}

    def __call__(self, expr: sp.Expr) -> _Series:
        if expr not in self._known:
            self._known[expr] = self._expand(expr)
        return self._known[expr]

    def _single(self, coefficient: sp.Expr, power: int) -> _Series:
        if coefficient == 0:
            return _Series(_EXACT, ())
        return _Series(power, (coefficient, *[sp.S.Zero] * (self.length - 1)))

    def _expand(self, expr: sp.Expr) -> _Series:
        if not expr.has_free(_STEP):
            return self._single(normal(expr), 0)
        if expr is _STEP:
            return self._single(sp.S.One, 1)
        if expr.is_Add:
            return _sum([self(term) for term in expr.args])
        if expr.is_Mul:
            return reduce(_product, map(self, expr.args))
        if expr.is_Pow and expr.exp.is_Rational:
            return _power(self(expr.base), expr.exp)
        if expr.is_Pow:
            return self(sp.exp(expr.exp * sp.log(expr.base), evaluate=False))
        if isinstance(expr, sp.exp):
            return self._exp(self(expr.exp))
        if isinstance(expr, sp.log):
            return _log(self(expr.args[0]))
        if isinstance(expr, sp.Abs) and expr.args[0].is_real:
            return _power(self(expr.args[0] ** 2), sp.S.Half)
        if isinstance(expr, HyperbolicFunction | TrigonometricFunction):
            return self(expr.rewrite(sp.exp))
        raise NoExpansion(f"{expr.func.__name__} cannot be expanded")

    def _exp(self, x: _Series) -> _Series:
        if x.start < 0 and x.terms:
            rate = -x.terms[0]
            if rate.is_nonpositive or rate.is_imaginary:
                raise NoExpansion("it holds an exponential that does not decay")
            self.decaying.add(rate)
            return _Series(_EXACT, ())
        if x.order <= 0:
            raise _TooShort
        terms = [normal(sp.exp(x.at(0)))]
        for n in range(1, min(x.order, self.length)):
            terms.append(normal(sp.Add(*(j * x.at(j) * terms[n - j] for j in range(1, n + 1))) / n))
        return _Series(0, tuple(terms))


def _sum(parts: list[_Series]) -> _Series:
    powers = range(min(part.start for part in parts), min(part.order for part in parts))
    return _trimmed(powers.start, [normal(sp.Add(*(x.at(n) for x in parts))) for n in powers])


def _product(x: _Series, y: _Series) -> _Series:
    terms = (
        normal(sp.Add(*(x.terms[j] * y.terms[n - j] for j in range(n + 1))))
        for n in range(min(len(x.terms), len(y.terms)))
    )
    return _Series(x.start + y.start, tuple(terms))


def _first(x: _Series) -> sp.Expr:
    if x.is_flat:
        raise NoExpansion("it divides by, or takes the logarithm of, a part that vanishes")
    if not x.terms:
        raise _TooShort
    return x.terms[0]


def _power(x: _Series, exponent: sp.Rational) -> _Series:
    if not x.terms and exponent > 0:
        return _Series(_EXACT if x.is_flat else int(sp.floor(x.start * exponent)), ())
    first, start = _first(x), x.start * exponent
    if not start.is_Integer:
        raise _NeedsRoot(start.q)
    terms = [normal(first**exponent)]
    for n in range(1, len(x.terms)):
        parts = ((exponent * j - n + j) * x.terms[j] * terms[n - j] for j in range(1, n + 1))
        terms.append(normal(sp.Add(*parts) / (n * first)))
    return _Series(int(start), tuple(terms))


def _log(x: _Series) -> _Series:
    first = _first(x)
    if x.start:
        raise NoExpansion("it holds a logarithm that diverges")
    terms = [normal(sp.log(first))]
    for n in range(1, len(x.terms)):
        earlier = sp.Add(*(j * terms[j] * x.terms[n - j] for j in range(1, n)))
        terms.append(normal((x.terms[n] - earlier / n) / first))
    return _trimmed(0, terms)
