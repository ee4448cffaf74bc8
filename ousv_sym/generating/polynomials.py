"""Factored and nested forms of polynomials, which round less and cost less than expanded ones."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from ousv_sym.algebra.rational import factor_list

Product = tuple[sp.Expr, dict[sp.Expr, int]]  # a number, and the power of each other factor


def horner(coefficients: Mapping[int, sp.Expr], x: sp.Expr) -> sp.Expr:
    """The sum of c*x^n over {n: c}, nested from the power that is nearest to x^0."""
    powers = sorted((n for n, c in coefficients.items() if c != 0), key=abs, reverse=True)
    total, outer = sp.S.Zero, powers[0] if powers else 0
    for power in powers:
        total, outer = coefficients[power] + x ** (outer - power) * total, power
    return x**outer * total


def is_rational(expr: sp.Expr) -> bool:
    """Whether it is built by arithmetic from symbols, fractions and i."""
    if expr.is_Pow:
        return bool(expr.exp.is_Integer) and is_rational(expr.base)
    if expr.is_Add or expr.is_Mul:
        return all(map(is_rational, expr.args))
    return bool(expr.is_Symbol or expr.is_Rational or expr is sp.I)


def tidy(expr: sp.Expr, variables: Sequence[sp.Symbol]) -> sp.Expr:
    """A rational function, factored, with each factor nested in ``variables`` first."""
    return gather([(expr, sp.S.One)], variables)


def gather(terms: Iterable[tuple[sp.Expr, sp.Expr]], variables: Sequence[sp.Symbol]) -> sp.Expr:
    """The sum of coefficient*atom, with the rational coefficients factored and then nested."""
    coefficients: dict[sp.Expr, list[sp.Expr]] = defaultdict(list)
    for coefficient, atom in terms:
        coefficients[atom].append(coefficient)
    products = []
    for atom, summands in coefficients.items():
        number, factors = _factored(sp.Add(*summands), variables)
        if number != 0:
            products.append((number * atom, factors))
    return _nest(products)


def common_factor(coefficients: Iterable[sp.Expr], variables: Sequence[sp.Symbol]) -> sp.Expr:
    """The product of the powers that all of these rational functions have above the bar."""
    first, *others = (_factored(coefficient, variables)[1] for coefficient in coefficients)
    least = {base: min(n, *(other.get(base, 0) for other in others)) for base, n in first.items()}
    return sp.Mul(*(base**power for base, power in least.items() if power > 0))


def _factored(expr: sp.Expr, variables: Sequence[sp.Symbol]) -> Product:
    number, irreducibles = factor_list(expr)
    factors: dict[sp.Expr, int] = {}
    for base, power in irreducibles:
        if base.is_Add and base.is_polynomial():
            if _leads_with_minus(base, variables):
                base, number = -base, number * sp.S.NegativeOne**power
            base = _nest_irreducible(base, variables)
        factors[base] = power
    return number, factors


def _leads_with_minus(polynomial: sp.Expr, variables: Sequence[sp.Symbol]) -> bool:
    """A factor's sign is fixed by its lowest term, as in 1 - rho, so that equal factors meet."""
    symbols = sorted(polynomial.free_symbols, key=lambda s: (s not in variables, s.name))
    terms = sp.Poly(polynomial, *symbols).terms()
    return bool(min(terms, key=lambda term: sum(term[0]))[1] < 0)


def _nest_irreducible(polynomial: sp.Expr, variables: Sequence[sp.Symbol]) -> sp.Expr:
    """Factoring each coefficient turns k^2 - k^2*rho^2 into a product that is exact at rho = 1."""
    present = [symbol for symbol in variables if polynomial.has(symbol)]
    x = present[0] if present else min(polynomial.free_symbols, key=str)
    products = []
    for (n,), coefficient in sp.Poly(polynomial, x).terms():
        number, factors = _factored(coefficient, variables)
        products.append((number, factors | ({x: n} if n else {})))
    return _nest(products)


def _nest(products: list[Product]) -> sp.Expr:
    """Greedy Horner: take out the factor that most terms share, and go on inside and outside."""
    total = []
    while products:
        shared = Counter((base, n > 0) for _, factors in products for base, n in factors.items())
        most = max(shared.values(), default=0)
        if most < 2:
            total += [sp.Mul(c, *(b**n for b, n in factors.items())) for c, factors in products]
            break
        base, above = min((key for key, n in shared.items() if n == most), key=str)
        sign = 1 if above else -1
        inside = [product for product in products if sign * product[1].get(base, 0) > 0]
        products = [product for product in products if sign * product[1].get(base, 0) <= 0]
        power = sign * min(sign * factors[base] for _, factors in inside)
        reduced = [(c, _without(factors, base, power)) for c, factors in inside]
        total.append(base**power * _nest(reduced))
    return sp.Add(*total)


def _without(factors: dict[sp.Expr, int], base: sp.Expr, power: int) -> dict[sp.Expr, int]:
    return {b: n for b, n in {**factors, base: factors[base] - power}.items() if n}
