"""Sums of both signs that no rewriting can save, and their fallback to decimal arithmetic.

A sum of a few monomials cancels only near a simple zero, where its value is ill-conditioned anyway.
A long one can cancel along a whole valley, as Heston's cumulants do near rho = 1, sigma = 2*kappa.
It is split into parts of one sign each, so that the code can tell where it has lost its digits.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence

import sympy as sp

from ousv_sym.algebra.domains import Domains
from ousv_sym.generating.draft import Draft, Refined
from ousv_sym.generating.exponentials import Pair, Terms
from ousv_sym.generating.polynomials import common_factor, gather

_FEW_TERMS = 4


def guarded_sum(
    pairs: Sequence[Pair],
    terms: Terms,
    times: Sequence[sp.Symbol],
    domains: Domains,
    nonnegative: Collection[sp.Symbol],
    draft: Draft,
) -> sp.Expr:
    """The sum of ``pairs``, which is the stable form of ``terms``."""
    parts: dict[tuple[bool, frozenset[sp.Expr]], list[Pair]] = defaultdict(list)
    for coefficient, atom in pairs:
        parts[_sign_class(coefficient, nonnegative)].append((coefficient, atom))
    used = sp.Tuple(*terms.values(), *(sp.Tuple(*key) for key in terms)).free_symbols | set(times)
    if len(parts) < 2 or len(pairs) <= _FEW_TERMS or not used <= set(domains):
        return gather(pairs, times)

    common = common_factor([coefficient for coefficient, _ in pairs], times)
    named = [
        draft.name("part", gather([(c / common, atom) for c, atom in part], times), numbered=True)
        for part in parts.values()
    ]
    closed = gather([_closed(key, c / common, times) for key, c in terms.items()], times)
    size = sp.Add(*(sp.Function("np.abs")(part) for part in named))
    arguments = [symbol for symbol in domains if closed.has(symbol)]
    draft.obligations.append(sp.Add(*named) - closed)
    return common * Refined(sp.Add(*named), size, draft.fallback(closed, arguments), *arguments)


def _sign_class(
    coefficient: sp.Expr, nonnegative: Collection[sp.Symbol]
) -> tuple[bool, frozenset[sp.Expr]]:
    """Coefficients of one class have the same sign at every point."""
    number, rest = coefficient.as_coeff_Mul()
    odd = (base for base, power in rest.as_powers_dict().items() if power % 2)
    return bool(number < 0), frozenset(
        base for base in odd if base not in nonnegative and not base.is_nonnegative
    )


def _closed(key: Sequence[tuple[int, sp.Expr]], c: sp.Expr, times: Sequence[sp.Symbol]) -> Pair:
    for (power, _), time in zip(key, times, strict=True):
        c *= time**power
    return c, sp.exp(-sp.Add(*(rate * time for (_, rate), time in zip(key, times, strict=True))))
