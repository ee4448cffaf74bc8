"""Both forms of a refuted formula along one variable, for a plot."""

import math

import numpy as np
import sympy as sp

from ousv_sym.algebra.balls import NotEvaluable, Point, to_complex
from ousv_sym.algebra.domains import domain_of
from ousv_sym.auditing.findings import Curve
from ousv_sym.auditing.judging import Outcome
from ousv_sym.proving.expansions import without_remainder
from ousv_sym.proving.space import point_text

_POINTS = 49


def curve(outcome: Outcome, variables: list[sp.Symbol]) -> Curve | None:
    """Along the variable of the limit, or the first of ``variables`` that the formula has."""
    printed, derived = without_remainder(outcome.printed), outcome.derived
    preferred = [outcome.approach.variable] if outcome.approach else variables
    x = next((x for x in preferred if derived.has(x)), None)
    # A value with no closed form is too slow to trace.
    if x is None or outcome.form is None or any(map(_is_implicit, derived.atoms(sp.Function))):
        return None
    point = next(outcome.space.points(printed.free_symbols | derived.free_symbols, 1), None)
    if point is None:
        return None
    domain, size = domain_of(x, outcome.space.domains), abs(float(point[x])) or 1.0
    logarithmic = bool(domain.start == 0 and domain.end.is_infinite)
    if logarithmic:
        grid = np.geomspace(size / 30, size * 100, _POINTS)
    else:
        reach = max(-4 * size, float(domain.start)), min(4 * size, float(domain.end))
        grid = np.linspace(*reach, _POINTS + 2)[1:-1]
    try:
        right = _trace(derived, point, x, grid)
        visible = np.flatnonzero(abs(right) > 1e-3 * np.nanmax(abs(right), initial=0))
        if len(visible) > 1 and not logarithmic:
            grid = np.linspace(grid[visible[0]], grid[visible[-1]], _POINTS)
            right = _trace(derived, point, x, grid)
        wrong = _trace(printed, point, x, grid)
    except NotEvaluable:
        return None
    if np.isfinite(wrong).sum() < 2 or np.isfinite(right).sum() < 2:
        return None
    is_complex = bool(np.any(wrong.imag) or np.any(right.imag))
    others = point_text({symbol: value for symbol, value in point.items() if symbol != x})
    caption = f"{'Real parts' if is_complex else 'Both forms'}{others and ' at '}{others}"
    columns = (tuple(map(float, values.real)) for values in (grid, wrong, right))
    return Curve(x.name, next(columns), next(columns), next(columns), caption, logarithmic)


def _is_implicit(function: sp.Function) -> bool:
    return hasattr(function, "ball")


def _trace(expr: sp.Expr, point: Point, x: sp.Symbol, grid: np.ndarray) -> np.ndarray:
    values = (to_complex(expr, {**point, x: sp.Rational(float(at))}, 1_100) for at in grid)
    return np.array([math.nan if value is None else value for value in values], dtype=complex)
