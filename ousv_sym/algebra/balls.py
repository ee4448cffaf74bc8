"""Rigorous evaluation: every value is a complex ball that is certain to hold the exact result."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

import flint
import sympy as sp

Ball = Any  # flint.acb
Point = Mapping[sp.Symbol, sp.Expr]

MAX_BITS = 200_000
_UNKNOWN = flint.acb(flint.arb("nan"))

_METHODS = {
    getattr(sp, name): name
    for name in (
        *("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan"),
        *("sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "acosh", "atanh"),
        *("gamma", "erf", "erfc", "conjugate"),
    )
}
_CONSTANTS: dict[sp.Expr, Callable[[], Ball]] = {
    sp.I: lambda: flint.acb(0, 1),
    sp.pi: flint.acb.pi,
    sp.E: lambda: flint.acb(1).exp(),
    sp.nan: lambda: _UNKNOWN,
    sp.zoo: lambda: _UNKNOWN,
    sp.oo: lambda: _UNKNOWN,
    -sp.oo: lambda: _UNKNOWN,
}
_FUNCTIONS: dict[object, Any] = {
    sp.Add: lambda *terms: reduce(add, terms),
    sp.Mul: lambda *factors: reduce(mul, factors),
    sp.Pow: lambda base, exponent: base**exponent,
    sp.Abs: lambda x: flint.acb(abs(x)),
    sp.re: lambda x: flint.acb(x.real),
    sp.im: lambda x: flint.acb(x.imag),
    sp.Min: lambda *values: flint.acb(reduce(flint.arb.min, (x.real for x in values))),
    sp.Max: lambda *values: flint.acb(reduce(flint.arb.max, (x.real for x in values))),
    sp.sign: lambda x: x.sgn(),
    sp.atan2: lambda y, x: flint.acb(flint.arb.atan2(y.real, x.real)),
}


class NotEvaluable(Exception):
    """The expression holds a symbol with no value, or a function with no numeric meaning."""


class Re(sp.Function):  # type: ignore[misc]
    """The real part, left as it stands: SymPy's own expands a root beyond reading."""

    is_real = True

    @classmethod
    def eval(cls, value: sp.Expr) -> sp.Expr | None:
        if value.is_real or _is_real_fraction(value):
            return value
        number, rest = value.as_coeff_Mul()
        if number != 1:
            return number * cls(rest)
        kept = [term for term in sp.Add.make_args(value) if not _is_real_fraction(term / sp.I)]
        return cls(sp.Add(*kept)) if sp.Add(*kept) != value else None

    def ball(self, point: Point) -> Ball:
        return flint.acb(ball(self.args[0], point).real)


def _is_real_fraction(expr: sp.Expr) -> bool:
    """SymPy will not call 1/k real when k may be zero."""
    real = not expr.has(sp.I) and all(symbol.is_real for symbol in expr.free_symbols)
    return real and bool(expr.is_rational_function()) and (not expr.is_number or bool(expr.is_real))


def ball(expr: sp.Expr, point: Point) -> Ball:
    """The value at the working precision; not finite where the expression is undefined."""
    values: list[Ball] = []
    for node, arguments in bottom_up(expr):
        if arguments:
            value = apply(type(node), *[values[index] for index in arguments])
        elif node.is_Rational:
            value = flint.acb(flint.fmpq(node.p, node.q))
        elif node in point:
            value = ball(point[node], {})
        elif node in _CONSTANTS:
            value = _CONSTANTS[node]()
        elif hasattr(node, "ball"):
            value = node.ball(point)
        else:
            raise NotEvaluable(str(node))
        values.append(value)
    return values[-1]


def apply(function: object, *arguments: Ball) -> Ball:
    """A SymPy function's value on balls."""
    if function in _METHODS:
        return getattr(arguments[0], _METHODS[function])()
    if function in _FUNCTIONS:
        return _FUNCTIONS[function](*arguments)
    raise NotEvaluable(getattr(function, "__name__", str(function)))


@lru_cache(maxsize=2_000)
def bottom_up(expr: sp.Expr) -> tuple[tuple[sp.Expr, tuple[int, ...]], ...]:
    """Each distinct part of ``expr``, with the earlier places of the parts that it is made of."""
    places: dict[sp.Expr, int] = {}
    order: list[tuple[sp.Expr, tuple[int, ...]]] = []

    def place(node: sp.Expr) -> int:
        if node not in places:
            arguments = () if hasattr(node, "ball") else tuple(map(place, node.args))
            places[node] = len(order)
            order.append((node, arguments))
        return places[node]

    place(expr)
    return tuple(order)


def refinements(
    expressions: tuple[sp.Expr, ...], point: Point, max_bits: int = MAX_BITS
) -> Iterator[tuple[Ball, ...]]:
    """The values at ever higher precision, for the caller to stop when they are sharp enough."""
    bits = 256
    while bits <= max_bits:
        with flint.ctx.workprec(bits):
            values = tuple(ball(expr, point) for expr in expressions)
        yield values
        bits *= 4


def is_sharp(value: Ball, bits: int) -> bool:
    """Whether the ball fixes that many leading bits of its value, or is exactly zero."""
    return bool(value.is_finite() and value.rel_accuracy_bits() >= bits)


def to_complex(expr: sp.Expr, point: Point, max_bits: int = 5_000) -> complex | None:
    """The value to double precision, or None where there is none or it cannot be told."""
    for (value,) in refinements((expr,), point, max_bits):
        if is_sharp(value, 128) or abs(value) < flint.arb(2) ** -1100:
            return _rounded(value)
    return None


def _rounded(value: Ball) -> complex:
    return complex(*(0.0 if 0 in part else float(part) for part in (value.real, value.imag)))


def sign_at(expr: sp.Expr, point: Point) -> int | None:
    """The sign of a real value, or None where it cannot be told."""
    for (value,) in refinements((expr,), point, 5_000):
        if value.is_zero():
            return 0
        if value.is_finite() and 0 not in value.real:
            return 1 if value.real > 0 else -1
    return None


def holds_at(condition: sp.Rel, point: Point) -> bool:
    """Whether ``x > 0`` or ``x >= 0`` holds there; a sign that cannot be told counts as zero."""
    side = sign_at(condition.lhs, point)
    return side == 1 or (side != -1 and isinstance(condition, sp.Ge))


def show(value: Ball, digits: int = 8) -> str:
    """A ball's value as decimal text, however large or small it is."""
    real, imaginary = ("" if 0 in x else _decimal(x, digits) for x in (value.real, value.imag))
    if not imaginary:
        return real or "0"
    if not real:
        return f"{imaginary}i"
    return f"{real} {'-' if imaginary[0] == '-' else '+'} {imaginary.lstrip('-')}i"


def _decimal(number: Any, digits: int) -> str:
    mantissa, mark, exponent = number.mid().str(digits, radius=False).partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return f"{mantissa}{mark}{exponent}"
