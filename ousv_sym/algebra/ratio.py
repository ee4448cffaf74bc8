"""Exact rational functions: a quotient of two FLINT polynomials in lowest terms."""

from collections.abc import Sequence
from typing import Any

from ousv_sym.algebra.budget import OverBudget

# A call into FLINT cannot be interrupted, so its inputs are kept small enough to return soon.
MAX_PRODUCT_TERMS = 20_000_000
MAX_GCD_TERMS = 50_000
MAX_DEGREE = 5_000

Polynomial = Any  # flint.fmpq_mpoly


class Ratio:
    """``num/den``, reduced by ``relations``, the polynomials that define the field's roots."""

    __slots__ = ("den", "num", "relations")

    def __init__(self, num: Polynomial, den: Polynomial, relations: Sequence[Polynomial]) -> None:
        for relation in relations:
            num, den = num % relation, den % relation
        if not den.is_one():
            if den.is_zero():
                raise ZeroDivisionError
            if len(den) > 1 and len(num) + len(den) > MAX_GCD_TERMS:
                raise OverBudget("the exact form is too large to simplify")
            common = num.gcd(den) * den.leading_coefficient()
            num, den = num / common, den / common
        self.num, self.den, self.relations = num, den, relations

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __neg__(self) -> "Ratio":
        return self * -1

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.den == other.den:
            return Ratio(self.num + other.num, self.den, self.relations)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        num = _times(self.num, theirs) + _times(other.num, mine)
        return Ratio(num, _times(self.den, theirs), self.relations)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio | int") -> "Ratio":
        if isinstance(other, int):
            return Ratio(self.num * other, self.den, self.relations)
        return Ratio(_times(self.num, other.num), _times(self.den, other.den), self.relations)

    def __truediv__(self, other: "Ratio | int") -> "Ratio":
        if isinstance(other, int):
            return Ratio(self.num, self.den * other, self.relations)
        return Ratio(_times(self.num, other.den), _times(self.den, other.num), self.relations)

    def __pow__(self, exponent: int) -> "Ratio":
        num, den = (self.num, self.den) if exponent >= 0 else (self.den, self.num)
        return Ratio(_power(num, abs(exponent)), _power(den, abs(exponent)), self.relations)


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > MAX_PRODUCT_TERMS:
        raise OverBudget("the exact form is too large to multiply out")
    return left * right


def _power(base: Polynomial, exponent: int) -> Polynomial:
    if exponent * max(base.total_degree(), 1) > MAX_DEGREE:
        raise OverBudget(f"the exact form has a degree above the limit of {MAX_DEGREE:,}")
    if exponent < 2 or len(base) < 2:
        return base**exponent
    half = _power(base, exponent // 2)
    return _times(_times(half, half), base ** (exponent % 2))
