"""Where symbols live: their assumptions, sample points across them, and provable signs."""

import random
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal

import sympy as sp

from ousv_sym.algebra.balls import Re
from ousv_sym.algebra.budget import OverBudget
from ousv_sym.algebra.rational import factor_list, normal

Domains = Mapping[sp.Symbol, sp.Interval]

REAL = sp.Interval.open(-sp.oo, sp.oo)
POSITIVE = sp.Interval.open(0, sp.oo)
NONNEGATIVE = sp.Interval(0, sp.oo)


def inside(value: sp.Expr | float, domain: sp.Interval) -> bool:
    """Whether a real number lies in the interval; far quicker than SymPy's own test."""
    above = value > domain.start if domain.left_open else value >= domain.start
    return bool(above and (value < domain.end if domain.right_open else value <= domain.end))


def symbol_in(name: str, domain: sp.Interval) -> sp.Symbol:
    """A real symbol that knows its sign, if the domain fixes it."""
    zero = inside(0, domain)
    if domain.start >= 0:
        return sp.Symbol(name, **{"nonnegative" if zero else "positive": True})
    if domain.end <= 0:
        return sp.Symbol(name, **{"nonpositive" if zero else "negative": True})
    return sp.Symbol(name, real=True)


def domain_of(symbol: sp.Symbol, domains: Domains) -> sp.Interval:
    """The declared domain, or else the one that the symbol's assumptions imply."""
    if symbol in domains:
        return domains[symbol]
    zero = not (symbol.is_positive or symbol.is_negative)
    if symbol.is_nonnegative:
        return sp.Interval(0, sp.oo, left_open=not zero)
    return sp.Interval(-sp.oo, 0, right_open=not zero) if symbol.is_nonpositive else REAL


def interval_text(domain: sp.Interval) -> str:
    """``(0, inf)``, as a model file writes it."""
    left, right = "[("[bool(domain.left_open)], "])"[bool(domain.right_open)]
    return f"{left}{domain.start}, {domain.end}{right}".replace("oo", "inf")


def sample_points(
    symbols: Iterable[sp.Symbol], domains: Domains, count: int
) -> Iterator[dict[sp.Symbol, sp.Rational]]:
    """Seeded inner points with short decimals: mild ones first, then over eight decades."""
    ordered = sorted(symbols, key=str)
    bounds = [domain_of(symbol, domains) for symbol in ordered]
    source = random.Random(2002)
    for index in range(count):
        decades = 0 if index < 4 else 1 if index < 12 else 2 if index < 24 else 4
        yield {
            symbol: _sample(domain, decades, source)
            for symbol, domain in zip(ordered, bounds, strict=True)
        }


def _sample(domain: sp.Interval, decades: int, source: random.Random) -> sp.Rational:
    low, high = domain.start, domain.end
    if low.is_finite and high.is_finite:
        if decades > 1 and source.random() < 0.3:
            gap = (high - low) / 10 ** source.randint(2, 2 + decades)
            return source.choice([low + gap, high - gap])
        return low + (high - low) * sp.Rational(source.randrange(3, 39, 2), 40)
    size = sp.Rational(source.choice([2, 3, 4, 6, 7, 8, 9, 11, 12, 13, 14, 17, 19]), 10)
    size *= sp.Integer(10) ** source.randint(-decades, decades)
    if low.is_finite:
        return low + size
    return high - size if high.is_finite else source.choice([-1, 1]) * size


Sign = Literal[">0", ">=0", "<0", "<=0"]


def sign(expr: sp.Expr, domains: Domains) -> Sign | None:
    """A sign that provably holds on the whole domain, wherever ``expr`` is defined.

    Each domain is mapped onto a half-line, where a polynomial whose coefficients share a sign has
    that sign. None means that this found no proof.
    """
    if expr.has(Re):
        return None
    try:
        found = _sign_on_half_lines(expr, domains)
        if found in (">0", "<0"):
            # The map reaches a closed upper end only in the limit, so look there too.
            for symbol in expr.free_symbols:
                domain = domain_of(symbol, domains)
                closed = domain.start.is_finite and not domain.right_open
                if closed and sign(expr.xreplace({symbol: domain.end}), domains) != found:
                    return ">=0" if found == ">0" else "<=0"
    except (ZeroDivisionError, OverBudget):
        return None
    return found


def _sign_on_half_lines(expr: sp.Expr, domains: Domains) -> Sign | None:
    mapping = {symbol: _half_line(domain_of(symbol, domains)) for symbol in expr.free_symbols}
    expr = normal(expr)
    for power in expr.atoms(sp.exp):
        side = sign(power.exp, domains)
        if side is not None:
            number, rest = power.exp.as_coeff_Mul()
            excess = symbol_in(f"exp {rest} {number.q}", NONNEGATIVE if "=" in side else POSITIVE)
            mapping[power] = (1 + excess) ** (abs(number.p) * (1 if side[0] == ">" else -1))
    content, factors = factor_list(expr.xreplace(mapping))
    negative, strict = content < 0, content != 0
    for factor, power in factors:
        if factor.is_nonpositive:
            negative ^= power % 2 == 1
        elif not (factor.is_nonnegative or (power % 2 == 0 and factor.is_real)):
            return None
        strict = strict and (power < 0 or factor.is_zero is False)
    if negative:
        return "<0" if strict else "<=0"
    return ">0" if strict else ">=0"


def _half_line(domain: sp.Interval) -> sp.Expr:
    low, high = domain.start, domain.end
    if not (low.is_finite or high.is_finite):
        return sp.Dummy(real=True)
    is_open = domain.left_open if low.is_finite else domain.right_open
    step = sp.Dummy(positive=True) if is_open else sp.Dummy(nonnegative=True)
    if low.is_finite and high.is_finite:
        return (low + high * step) / (1 + step)
    return low + step if low.is_finite else high - step
