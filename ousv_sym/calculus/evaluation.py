"""The value of a closed form to double precision, also where the formula is 0/0."""

import random

import flint
import sympy as sp

from ousv_sym._errors import InputError
from ousv_sym.algebra.balls import MAX_BITS, Ball, Point, is_sharp, refinements, to_complex
from ousv_sym.algebra.domains import Domains, domain_of


def _nudged(point: Point, domains: Domains, bits: int) -> Point:
    """A point within 2^-bits of this one, inside the domain, in no special direction."""
    source = random.Random(bits)
    moved = {}
    for symbol in sorted(point, key=str):
        shift = sp.Rational(source.randrange(1000, 2000), 1000 * 2**bits)
        value = point[symbol]
        inward = -1 if value == domain_of(symbol, domains).end else 1
        moved[symbol] = value + inward * shift * (abs(value) if value.is_Rational and value else 1)
    return moved


def value_at(expr: sp.Expr, point: Point, domains: Domains) -> complex:
    """Ball arithmetic at rising precision. A singular point is approached from two directions."""
    found = to_complex(expr, point, 20_000)
    if found is not None:
        return found
    closer = _nudged(point, domains, 512)
    near, nearer = _sharp(expr, _nudged(point, domains, 256)), _sharp(expr, closer)
    if near is not None and nearer is not None:
        if abs(nearer) <= abs(near) * flint.arb(2) ** -16:
            return 0j
        if abs(nearer - near) < abs(nearer) * flint.arb(2) ** -64:
            # What the nudge alone put into one part is not the limit's.
            parts = (nearer.real, nearer.imag)
            return complex(*(float(x) if abs(x) > abs(nearer) * 2.0**-200 else 0 for x in parts))
    raise InputError("the quantity has no finite value at this point")


def _sharp(expr: sp.Expr, point: Point) -> Ball | None:
    values = (value for (value,) in refinements((expr,), point, MAX_BITS))
    return next((value for value in values if is_sharp(value, 256)), None)
