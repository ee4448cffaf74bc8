"""The form a person would print: collected by exponentials, with each part factored."""

from collections.abc import Mapping
from functools import reduce

import sympy as sp

from ousv_sym.algebra.ratio import Polynomial, Ratio
from ousv_sym.algebra.rational import Field, polynomial_factors

_SHORT_SUM = 3  # a sum of up to this many terms reads well as it is


def tidy(expr: sp.Expr, time: sp.Symbol | None = None) -> sp.Expr:
    """An equal expression for reading. Long sums are also collected by powers of ``time``."""
    field = Field([expr])
    ratio = field.convert(expr)
    top, bottom = (field.collect(side, _is_exponential) for side in (ratio.num, ratio.den))
    if len(bottom) == 1:
        ((exponential, den),) = bottom.items()
        divisor = field.element(den)
        parts = {key / exponential: field.element(num) / divisor for key, num in top.items()}
        return collected(field, parts, time)
    num, den = (
        collected(field, {key: field.element(part) for key, part in side.items()}, time)
        for side in (top, bottom)
    )
    return num / den


def factored(expr: sp.Expr) -> sp.Expr:
    """An equal product of irreducible factors."""
    field = Field([expr])
    return _product(field, field.convert(expr), None, sp.S.One)


def collected(field: Field, parts: Mapping[sp.Expr, Ratio], time: sp.Symbol | None) -> sp.Expr:
    """The sum of ``exponential * part``, with what all parts share in front."""
    parts = {key: part for key, part in parts.items() if part}
    if len(parts) < 2:
        return sp.Add(*(_product(field, part, time, _merged(key)) for key, part in parts.items()))
    if len(groups := _independent(field, parts, time)) > 1:
        return sp.Add(*(collected(field, group, time) for group in groups))
    dens = [part.den for part in parts.values()]
    simple = all(len(den) == 1 for den in dens)
    den = reduce(lambda a, b: a * b / a.gcd(b) if simple else a.gcd(b), dens)
    num = reduce(lambda a, b: a.gcd(b), (part.num for part in parts.values()))
    common = field.element(num) / field.element(den)
    terms = [_split(field, part / common, time, _merged(key)) for key, part in parts.items()]
    content = sp.gcd_list([number for number, _ in terms])
    if (
        len(terms) == 2
        and {key: x for key, (x, _) in zip(parts, terms, strict=True)}.get(1, 0) < 0
        and any(map(_is_decaying, parts))
    ):
        content = -content  # 1 - exp(-x), not exp(-x) - 1
    inner = sp.Add(*(_scaled(number / content, rest) for number, rest in terms))
    return _product(field, common * field.convert(content), time, inner)


def _independent(
    field: Field, parts: Mapping[sp.Expr, Ratio], time: sp.Symbol | None
) -> list[dict[sp.Expr, Ratio]]:
    """The terms of each factor of a model with several, if no parameter ties them together."""
    rates = {frozenset(key.free_symbols - {time}) for key in parts if key != 1}
    if len(rates) < 2 or any(len(part.den) > 1 for part in parts.values()):
        return []
    groups: dict[frozenset[sp.Symbol], dict[sp.Expr, Ratio]] = {}
    for key, part in parts.items():
        for monomial, number in field.collect(part.num, lambda _: True).items():
            term = field.convert(monomial) * field.element(number) / field.element(part.den)
            symbols = frozenset((key * field.expanded(term)).free_symbols - {time})
            merged = {key: term}
            for other in [other for other in groups if other & symbols or other == symbols]:
                symbols |= other
                for exponential, ratio in groups.pop(other).items():
                    merged[exponential] = (
                        merged[exponential] + ratio if exponential in merged else ratio
                    )
            groups[symbols] = merged
    return list(groups.values())


def _is_exponential(generator: sp.Expr) -> bool:
    return isinstance(generator, sp.exp)


def _is_decaying(expr: sp.Expr) -> bool:
    return _is_exponential(expr) and bool(expr.exp.could_extract_minus_sign())


def _merged(exponentials: sp.Expr) -> sp.Expr:
    exponents = (part.as_base_exp()[1] for part in sp.Mul.make_args(exponentials) if part != 1)
    return sp.exp(sp.factor_terms(sp.Add(*exponents)))


def _product(field: Field, ratio: Ratio, time: sp.Symbol | None, other: sp.Expr) -> sp.Expr:
    return _scaled(*_split(field, ratio, time, other))


def _split(
    field: Field, ratio: Ratio, time: sp.Symbol | None, other: sp.Expr
) -> tuple[sp.Rational, sp.Expr]:
    """``ratio*other`` as a number and a product of factors."""
    content, factors = polynomial_factors(ratio)
    # A minus sign reads better inside a difference: (1 - rho^2), not -(rho^2 - 1). And
    # 1 - exp(-x) always stands that way round.
    differences = [n for n, (x, _) in enumerate(factors) if len(x) == 2 and min(x.coeffs()) < 0]
    turned = [n for n in differences if _is_decaying(field.expression(factors[n][0]) + 1)]
    content *= (-1) ** (sum(factors[n][1] for n in turned) % 2)
    odd = [n for n in differences if n not in turned and factors[n][1] % 2]
    if content < 0 and odd:
        content, turned = -content, [*turned, odd[0]]
    parts = [
        _by_powers(field, -factor if n in turned else factor, time) ** power
        for n, (factor, power) in enumerate(factors)
    ]
    return content, sp.Mul(*parts, other)


def _by_powers(field: Field, polynomial: Polynomial, time: sp.Symbol | None) -> sp.Expr:
    if time is None or len(polynomial) <= _SHORT_SUM:
        return field.expression(polynomial)
    terms = []
    for power, part in field.collect(polynomial, lambda generator: generator == time).items():
        short = power == 1 and len(part) <= _SHORT_SUM
        terms.append(
            field.expression(part) if short else _product(field, field.element(part), None, power)
        )
    return sp.Add(*terms)


def _scaled(number: sp.Rational, expr: sp.Expr) -> sp.Expr:
    """``number*expr``, without SymPy's habit of spreading the number over a sum."""
    if expr.is_Add and abs(number) != 1:
        return sp.Mul(number, expr, evaluate=False)
    return number * expr
