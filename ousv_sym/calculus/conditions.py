"""The conditions that are stated with a result."""

from collections.abc import Iterable

import sympy as sp

from ousv_sym.algebra.balls import Re
from ousv_sym.algebra.domains import Domains, sign
from ousv_sym.algebra.rational import normal


def conditions_for(positive: Iterable[sp.Expr], domains: Domains) -> tuple[sp.Rel, ...]:
    """x > 0 for each x, but for those that the domains or another of them imply."""

    def implies(low: sp.Expr, high: sp.Expr) -> bool:
        return sign(high - low, domains) in (">0", ">=0")

    kept: list[sp.Expr] = []
    for value in dict.fromkeys(positive):
        value = value if value.has(Re) else normal(value)
        if sign(value, domains) != ">0" and not any(implies(x, value) for x in kept):
            kept = [x for x in kept if not implies(value, x)] + [value]
    primitive = dict.fromkeys(x.as_content_primitive()[1] for x in kept)
    return tuple(sp.Gt(x, 0, evaluate=False) for x in primitive)
