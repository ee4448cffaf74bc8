"""Stable forms of exponential polynomials: sums of c*t^j*exp(-rate*t), in one time or several.

Terms with the same monomial in the parameters are the ones that cancel as t or a rate goes to
zero, so each such group becomes one function. With a single rate that is a shape of rate*t. With
several, it is written in Newton's basis, the convolutions of the exponentials, whose coefficients
do not divide by differences of rates.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from math import factorial
from typing import NamedTuple

import sympy as sp

from ousv_sym.algebra.domains import Domains, sample_points, sign
from ousv_sym.algebra.rational import factor_list, normal
from ousv_sym.generating.draft import Draft
from ousv_sym.generating.polynomials import is_rational, tidy
from ousv_sym.generating.shapes import factor_out_zero

Key = tuple[tuple[int, sp.Expr], ...]  # the power and the rate of each time
Terms = dict[Key, sp.Expr]
Pair = tuple[sp.Expr, sp.Expr]  # a rational coefficient, and the function that it multiplies


class _Clock(NamedTuple):
    time: sp.Symbol
    unit: sp.Expr | None  # a rate that serves every group, so that they share their exponentials


def split_terms(expr: sp.Expr, times: Sequence[sp.Symbol]) -> Terms | None:
    """The coefficients of an exponential polynomial, or None if ``expr`` is something else."""
    terms = _split(expr, times)
    if terms is not None and expr.has(sp.I):
        terms = _summed(terms.items())
    return None if terms is None or sp.Tuple(*terms.values()).has(sp.I) else terms


def _split(expr: sp.Expr, times: Sequence[sp.Symbol]) -> Terms | None:
    constant = ((0, sp.S.Zero),) * len(times)
    if not expr.has(*times):
        return {constant: expr} if is_rational(expr) else None
    if expr in times:
        return {tuple((int(time == expr), sp.S.Zero) for time in times): sp.S.One}
    if isinstance(expr, sp.exp):
        rates = [normal(-expr.exp.diff(time)) for time in times]
        rest = expr.exp + sum(rate * time for rate, time in zip(rates, times, strict=True))
        if any(split_terms(rate, times) is None or rate.has(*times) for rate in rates):
            return None
        return {tuple((0, rate) for rate in rates): sp.S.One} if normal(rest) == 0 else None
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        parts = [_split(expr.base, times)] * int(expr.exp)
    elif expr.is_Add or expr.is_Mul:
        parts = [_split(argument, times) for argument in expr.args]
    else:
        return None
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    if expr.is_Add:
        return _summed(item for part in known for item in part.items())
    return reduce(_product, known)


def stable_terms(
    terms: Terms, times: Sequence[sp.Symbol], domains: Domains, draft: Draft
) -> list[Pair]:
    """An exponential polynomial with real rates, as terms that do not cancel for small times."""
    in_rates = set().union(*(rate.free_symbols for key in terms for _, rate in key))
    denominator = _common_denominator(terms, in_rates)
    groups: dict[sp.Expr, list[tuple[Key, sp.Expr]]] = defaultdict(list)
    for key, coefficient in terms.items():
        top, bottom = sp.fraction(normal(coefficient * denominator))
        for term in sp.Add.make_args(top):
            monomial, rest = _split_monomial(term / bottom, in_rates)
            groups[monomial].append((key, rest))
    clocks = [
        _Clock(time, _unit_rate({key[place][1] for key in terms}, domains))
        for place, time in enumerate(times)
    ]
    return [
        (monomial * coefficient / denominator, atom)
        for monomial in sorted(groups, key=str)
        for coefficient, atom in _stable_group(_summed(groups[monomial]), clocks, domains, draft)
    ]


def newton_coefficients(terms: Terms, rates: Sequence[sp.Expr]) -> Iterator[Terms]:
    """The c[n] of F = sum of c[n]*convolution(rates[:n + 1]), in F's first time.

    c[n] is (D + rates[0])...(D + rates[n - 1]) F at time 0, a function of the other times.
    """
    for node in rates:
        yield _summed((key[1:], c) for key, c in terms.items() if key[0][0] == 0)
        derivative = []
        for ((power, rate), *others), c in terms.items():
            derivative.append((((power, rate), *others), (node - rate) * c))
            derivative.append((((power - 1, rate), *others), power * c))
        terms = _summed(derivative)


def multiplicities(terms: Terms) -> Counter[sp.Expr]:
    """How often each rate of the first time is a root of the least ODE that the sum solves."""
    counts: Counter[sp.Expr] = Counter()
    for (power, rate), *_ in terms:
        counts[rate] = max(counts[rate], power + 1)
    return counts


def convolution(rates: Sequence[sp.Expr]) -> Terms:
    """The convolution of the functions exp(-rate*t), by partial fractions."""
    terms: Terms = {((0, rates[0]),): sp.S.One}
    for node in rates[1:]:
        parts = []
        for ((power, rate),), c in terms.items():
            if rate == node:
                parts.append((((power + 1, rate),), c / (power + 1)))
                continue
            for j in range(power + 1):
                part = c * factorial(power) / factorial(j) / (rate - node) ** (power - j + 1)
                parts += [(((j, rate),), -part)] + [(((0, node),), part)] * (j == 0)
        terms = _summed(parts)
    return terms


def as_shapes(terms: Terms, rate: sp.Expr, time: sp.Symbol, draft: Draft) -> list[Pair]:
    """A sum whose rates are whole multiples of ``rate``, through shapes of x = rate*time."""
    groups: dict[sp.Expr, dict[tuple[int, int], Fraction]] = defaultdict(dict)
    for ((power, multiple),), coefficient in terms.items():
        for term in sp.Add.make_args(sp.expand(coefficient / rate**power)):
            number, monomial = term.as_coeff_Mul()
            groups[monomial][power, int(multiple / rate)] = Fraction(number.p, number.q)
    pairs = []
    for monomial in sorted(groups, key=str):
        # A complex exponential is dear, so there the shapes compute it once for all.
        slowest = 0 if draft.is_complex(rate) else min(n for _, n in groups[monomial])
        shifted = {(j, n - slowest): c for (j, n), c in groups[monomial].items()}
        scale, order, shape = factor_out_zero(shifted)
        atom = sp.exp(-slowest * rate * time)
        if shape.terms != ((0, 0, Fraction(1)),):
            atom *= draft.shape(shape, rate * time)
        pairs.append((sp.Rational(scale) * monomial * (rate * time) ** order, atom))
    return pairs


def _stable_group(
    terms: Terms, clocks: Sequence[_Clock], domains: Domains, draft: Draft
) -> list[Pair]:
    if not clocks or not terms:
        return [(coefficient, sp.S.One) for coefficient in terms.values()]
    time, counts = clocks[0].time, multiplicities(terms)
    unit = clocks[0].unit or _unit_rate(counts, domains)
    if len(counts) == 1:
        (rate,) = counts
        decay = sp.exp(-tidy(rate, ()) * time)
        return [
            (coefficient * time**power, atom * decay)
            for power in range(counts[rate])
            for coefficient, atom in _stable_group(
                {key[1:]: c for key, c in terms.items() if key[0][0] == power},
                clocks[1:],
                domains,
                draft,
            )
        ]
    if unit is not None and len(clocks) == 1 and _divides_by_powers_only(terms):
        return as_shapes(terms, unit, time, draft)
    rates = _fastest_first(counts, domains)
    pairs = []
    for index, inner in enumerate(newton_coefficients(terms, rates)):
        if inner:
            scale, basis = _newton_basis(rates, index + 1, unit, time, draft)
            inside = _stable_group(inner, clocks[1:], domains, draft)
            pairs += [(scale * coefficient, basis * atom) for coefficient, atom in inside]
    return pairs


def _newton_basis(
    rates: list[sp.Expr], count: int, unit: sp.Expr | None, time: sp.Symbol, draft: Draft
) -> Pair:
    terms = convolution(rates[:count])
    if unit is not None:
        (pair,) = as_shapes(terms, unit, time, draft)
        return pair
    exact = sp.Add(*(c * time**j * sp.exp(-rate * time) for ((j, rate),), c in terms.items()))
    nodes = tuple(-tidy(rate, ()) * time for rate in rates)
    return time ** (count - 1), draft.difference(nodes, count, exact / time ** (count - 1))


def _fastest_first(counts: Counter[sp.Expr], domains: Domains) -> list[sp.Expr]:
    """In this order a positive sum over paths has positive coefficients (Cumani's form)."""
    point = next(sample_points(set().union(*(rate.free_symbols for rate in counts)), domains, 1))
    return sorted(counts.elements(), key=lambda rate: (-rate.xreplace(point), str(rate)))


def _unit_rate(rates: Iterable[sp.Expr], domains: Domains) -> sp.Expr | None:
    """The greatest monomial of which all rates are whole multiples, if it is never negative."""
    split = [rate.as_coeff_Mul() for rate in rates if rate != 0]
    bases = {base for _, base in split}
    if len(bases) != 1 or any(base.has(sp.Add) for base in bases):
        return None
    unit = abs(sp.gcd_list([number for number, _ in split])) * bases.pop()
    return unit if sign(unit, domains) in (">0", ">=0") else None


def _divides_by_powers_only(terms: Terms) -> bool:
    return not any(sp.denom(coefficient).is_Add for coefficient in terms.values())


def _common_denominator(terms: Terms, in_rates: set[sp.Symbol]) -> sp.Expr:
    """The sums in the denominators that tie other parameters to those in the rates."""
    powers: Counter[sp.Expr] = Counter()
    for coefficient in terms.values():
        factors = factor_list(sp.denom(coefficient))[1]
        powers |= Counter({f: n for f, n in factors if f.free_symbols - in_rates})
    return sp.Mul(*(factor**power for factor, power in powers.items()))


def _split_monomial(term: sp.Expr, in_rates: set[sp.Symbol]) -> Pair:
    factors = sp.Mul.make_args(term)
    monomial = sp.Mul(*(factor for factor in factors if factor.free_symbols - in_rates))
    return monomial, term / monomial


def _summed(items: Iterable[tuple[Key, sp.Expr]]) -> Terms:
    parts: dict[Key, list[sp.Expr]] = defaultdict(list)
    for key, coefficient in items:
        parts[key].append(coefficient)
    sums = {key: normal(sp.Add(*summands)) for key, summands in parts.items()}
    return {key: total for key, total in sums.items() if total != 0}


def _product(left: Terms, right: Terms) -> Terms:
    return _summed(
        (
            tuple((i + j, normal(r + s)) for (i, r), (j, s) in zip(one, other, strict=True)),
            a * b,
        )
        for one, a in left.items()
        for other, b in right.items()
    )
