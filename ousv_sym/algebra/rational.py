"""A normal form for formulas: rational functions in symbols, exponentials, roots and logarithms.

Each transcendental part becomes a generator of a polynomial ring, and each root brings the
relation that defines it (eta^2 = ...). Only rewrites that hold for principal values are used, so a
normal form of zero is a proof. The converse can fail, as some relations go unseen.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from math import gcd, lcm
from operator import add, mul

import flint
import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ousv_sym.algebra.ratio import Polynomial, Ratio

# An atom is a product of powers of keys: ("exp", x) is e^x, ("root", b) is b, ("atom", f) is f.
Key = tuple[str, sp.Expr]
Powers = tuple[tuple[Key, sp.Rational], ...]
Factors = tuple[tuple[sp.Expr, int], ...]

_MAX_FACTORED_TERMS = 3_000
_MAX_SPLIT_TERMS = 24  # a longer exponent stays whole, or it would bring as many generators


class Field:
    """The smallest such ring of fractions that holds the given expressions.

    A ``lazy`` one applies the relations only in ``reduced``. Common factors then stay visible, and
    cancel, which keeps a long computation small.
    """

    def __init__(self, expressions: Iterable[sp.Expr], lazy: bool = False) -> None:
        self._exponents: dict[Key, list[sp.Rational]] = {}
        self._seen: set[sp.Expr] = set()
        for expr in expressions:
            self._collect(expr)
        # Outer roots lead the monomial order, so that division by a relation reduces by it.
        roots = [key for key in reversed(self._exponents) if key[0] == "root"]
        others = sorted(set(self._exponents) - set(roots), key=_key_order)
        keys = roots + others
        self._context = flint.fmpq_mpoly_ctx.get(("x", max(len(keys), 1)), "lex")
        self._relations: list[Polynomial] = []
        self._applied = [] if lazy else self._relations
        self._units = {key: self._unit(key) for key in keys}
        self._generators = {
            key: self.element(generator)
            for key, generator in zip(keys, self._context.gens(), strict=False)
        }
        self._converted: dict[sp.Expr, Ratio] = {}
        self._meanings = {key: _meaning(key, self._units[key]) for key in keys}
        for key in reversed(roots):
            self._define_root(key)

    def _collect(self, expr: sp.Expr) -> None:
        if expr in self._seen or expr.is_Rational:
            return
        self._seen.add(expr)
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            for argument in expr.args:
                self._collect(argument)
            return
        rest, powers = _split(expr)
        self._collect(rest)
        for key, exponent in powers:
            if key[0] == "root":
                self._collect(key[1])
            self._exponents.setdefault(key, []).append(exponent)

    def _unit(self, key: Key) -> sp.Rational:
        exponents = self._exponents[key]
        top = 1
        if key[0] == "exp":  # decaying exponentials stay decaying
            top = gcd(*(exponent.p for exponent in exponents)) * (-1 if min(exponents) < 0 else 1)
        return sp.Rational(top, lcm(*(exponent.q for exponent in exponents)))

    def _define_root(self, key: Key) -> None:
        # The generator stands for root*denominator, whose relation is a monic polynomial.
        base = self.reduced(self.convert(key[1]))
        degree, generator = self._units[key].q, self._generators[key]
        self._relations.insert(0, generator.num**degree - base.num * base.den ** (degree - 1))
        self._generators[key] = Ratio(generator.num, base.den, self._applied)
        self._meanings[key] *= self.expression(base.den)

    def element(self, polynomial: Polynomial) -> Ratio:
        """A polynomial of this field as an element of it."""
        return Ratio(polynomial, self._context.constant(1), self._applied)

    def reduced(self, ratio: Ratio) -> Ratio:
        return Ratio(ratio.num, ratio.den, self._relations)

    def convert(self, expr: sp.Expr) -> Ratio:
        """The element for ``expr``, which must be built from the field's own atoms."""
        if expr not in self._converted:
            self._converted[expr] = self._convert(expr)
        return self._converted[expr]

    def _convert(self, expr: sp.Expr) -> Ratio:
        if expr.is_Rational:
            return self.element(self._context.constant(flint.fmpq(expr.p, expr.q)))
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, map(self.convert, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return self.convert(expr.base) ** int(expr.exp)
        rest, powers = _split(expr)
        parts = (self._generators[key] ** int(power / self._units[key]) for key, power in powers)
        return reduce(mul, parts, self.convert(rest))

    def expression(self, polynomial: Polynomial) -> sp.Expr:
        """A polynomial of this field as a SymPy sum."""
        terms = polynomial.terms()
        return sp.Add(*(self._term(monomial, _rational(number)) for monomial, number in terms))

    def _term(self, monomial: Iterable[int], number: sp.Rational) -> sp.Expr:
        powers = zip(self._meanings.values(), monomial, strict=False)
        return sp.Mul(number, *(base ** int(power) for base, power in powers if power))

    def collect(
        self, polynomial: Polynomial, chosen: Callable[[sp.Expr], bool]
    ) -> dict[sp.Expr, Polynomial]:
        """The coefficient of each monomial in the chosen generators."""
        mask = [chosen(meaning) for meaning in self._meanings.values()] or [False]
        groups: dict[tuple[int, ...], dict[tuple[int, ...], flint.fmpq]] = {}
        for monomial, number in polynomial.terms():
            outer = tuple(power * keep for power, keep in zip(monomial, mask, strict=True))
            inner = tuple(power - taken for power, taken in zip(monomial, outer, strict=True))
            groups.setdefault(outer, {})[inner] = number
        return {
            self._term(outer, sp.S.One): self._context.from_dict(terms)
            for outer, terms in groups.items()
        }

    def expanded(self, ratio: Ratio) -> sp.Expr:
        """The element as one quotient of expanded polynomials."""
        return self.expression(ratio.num) / self.expression(ratio.den)


def polynomial_factors(ratio: Ratio) -> tuple[sp.Rational, list[tuple[Polynomial, int]]]:
    """An element's rational content, and its irreducible factors with their powers."""
    content, factors = sp.S.One, []
    for polynomial, side in ((ratio.num, 1), (ratio.den, -1)):
        large = len(polynomial) > _MAX_FACTORED_TERMS
        constant, parts = (1, [(polynomial, 1)]) if large else polynomial.factor()
        content *= _rational(flint.fmpq(constant)) ** side
        factors += [(part, side * int(power)) for part, power in parts]
    return content, factors


@lru_cache(maxsize=20_000)
def normal(expr: sp.Expr) -> sp.Expr:
    """``expr`` as one quotient in lowest terms. Raises ZeroDivisionError if it divides by zero."""
    if expr.is_Atom:
        return expr
    field = Field([expr])
    return field.expanded(field.convert(expr))


def is_zero(expr: sp.Expr) -> bool:
    """Whether ``expr`` is provably zero wherever it is defined."""
    field = Field([expr], lazy=True)
    return not field.reduced(field.convert(expr))


def factor_list(expr: sp.Expr) -> tuple[sp.Rational, Factors]:
    """The rational content of ``expr``, and its irreducible factors with their powers."""
    field = Field([expr])
    content, factors = polynomial_factors(field.convert(expr))
    return content, tuple((field.expression(factor), power) for factor, power in factors)


def logarithm(expr: sp.Expr) -> sp.Expr:
    """One logarithm of ``expr``, factor by factor: its exponential is ``expr`` exactly."""
    if expr.is_Mul:
        return sp.Add(*map(logarithm, expr.args))
    if isinstance(expr, sp.exp):
        return expr.exp
    if expr.is_Pow:
        return expr.exp * (logarithm(expr.base) if expr.exp.is_Integer else sp.log(expr.base))
    return sp.log(expr)


def solve_linear(rows: list[list[sp.Expr]]) -> list[sp.Expr] | None:
    """One solution of the system whose rows end in their right sides, or None if it has none.

    SymPy's solvers take seconds on systems that hold i or a root.
    """
    field = Field(entry for row in rows for entry in row)
    pending = [list(map(field.convert, row)) for row in rows]
    pivots: dict[int, list[Ratio]] = {}
    for column in range(len(rows[0]) - 1):
        if pivot := next((row for row in pending if row[column]), None):
            scaled = [entry / pivot[column] for entry in pivot]
            for row in (*pending, *pivots.values()):
                row[:] = [a - b * row[column] for a, b in zip(row, scaled, strict=True)]
            pivots[column] = scaled
    if any(row[-1] for row in pending):
        return None
    columns = range(len(rows[0]) - 1)
    return [field.expanded(pivots[n][-1]) if n in pivots else sp.S.Zero for n in columns]


def _rational(number: flint.fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


@lru_cache(maxsize=20_000)
def _key_order(key: Key) -> tuple[str, str]:
    return key[0], key[1].name if key[1].is_Symbol else str(key[1])


def _meaning(key: Key, unit: sp.Rational) -> sp.Expr:
    return sp.exp(unit * key[1]) if key[0] == "exp" else key[1] ** unit


@lru_cache(maxsize=20_000)
def _split(atom: sp.Expr) -> tuple[sp.Expr, Powers]:
    """Write an atom as a simpler expression times powers of keys."""
    one = sp.S.One
    if atom in (sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise ZeroDivisionError
    if atom is sp.I:
        return one, ((("root", -one), sp.S.Half),)
    if atom is sp.E or isinstance(atom, sp.exp):
        return one, _exponential(one if atom is sp.E else atom.exp)
    if isinstance(atom, HyperbolicFunction | TrigonometricFunction):
        return atom.func(_ARGUMENT).rewrite(sp.exp).xreplace({_ARGUMENT: atom.args[0]}), ()
    if atom.is_Pow and atom.exp.is_Rational:
        return _root(atom.base, atom.exp)
    if atom.is_Pow:
        whole, rest = sp.expand(normal(atom.exp)).as_coeff_Add()  # x^(a - 1) is x^a/x
        return atom.base**whole, _exponential(rest * sp.log(atom.base))
    if isinstance(atom, sp.Abs) and atom.args[0].is_real:
        return _root(atom.args[0] ** 2, sp.S.Half)
    if isinstance(atom, sp.gamma):
        shift, rest = sp.expand(normal(atom.args[0])).as_coeff_Add()
        if shift.is_Integer and 0 < abs(shift) <= _MAX_SPLIT_TERMS and rest != 0:
            return sp.gamma(rest) * sp.rf(rest, shift), ()
    if isinstance(atom, sp.log):
        positive, rest = _positive_factors(atom.args[0])
        parts = [(power, sp.log(factor)) for factor, power in (*positive, (rest, 1))]
        if sum(part != 0 for _, part in parts) != 1 or any(power != 1 for power, _ in parts):
            return sp.Add(*(power * part for power, part in parts)), ()
        canonical = sp.Add(*(part for _, part in parts))
    elif atom.is_Function and all(isinstance(part, sp.Expr) for part in atom.args):
        canonical = atom.func(*map(normal, atom.args))
    else:
        canonical = atom
    if canonical.func is not atom.func:
        return canonical, ()
    return one, ((("atom", canonical), one),)


_ARGUMENT = sp.Dummy("argument")


def _exponential(exponent: sp.Expr) -> Powers:
    num, den = sp.fraction(normal(exponent))
    if den.is_Add and len(num.args) > _MAX_SPLIT_TERMS:
        return ((("exp", num / den), sp.S.One),)
    terms = ((term / den).as_coeff_Mul() for term in sp.Add.make_args(num))
    return tuple((("exp", rest), number) for number, rest in terms if number)


def _root(base: sp.Expr, exponent: sp.Rational) -> tuple[sp.Expr, Powers]:
    positive, rest = _positive_factors(base)
    whole, powers = sp.S.One, []
    for factor, power in (*positive, (rest, 1)):
        total = power * exponent
        if total.is_Integer or factor in (0, 1):
            whole *= factor**total
        elif isinstance(factor, sp.exp) and factor.exp.is_real:
            whole *= sp.exp(total * factor.exp)
        else:
            powers.append((("root", factor), total))
    return whole, tuple(powers)


def _positive_factors(expr: sp.Expr) -> tuple[Factors, sp.Expr]:
    """Split off what is never negative: only that may leave a root or a logarithm."""
    content, factors = factor_list(expr)
    rest, positive = sp.sign(content), []
    for factor, power in factors:
        if factor.is_nonnegative:
            positive.append((factor, power))
        elif factor.is_nonpositive:
            positive.append((-factor, power))
            rest *= sp.S.NegativeOne**power
        else:
            rest *= factor**power
    if content:
        primes = sp.factorrat(abs(content), limit=1000)
        positive += [(sp.Integer(prime), power) for prime, power in primes.items()]
    return tuple(positive), rest
