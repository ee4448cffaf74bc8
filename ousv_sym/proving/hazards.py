"""Inputs at which a right formula fails when typed in: branch cuts, overflow, cancellation."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from operator import add, mul

import numpy as np
import sympy as sp

from ousv_sym.algebra.balls import NotEvaluable, Point, bottom_up, to_complex
from ousv_sym.algebra.domains import domain_of, inside
from ousv_sym.proving.arithmetic import Number, evaluate
from ousv_sym.proving.space import Gap, Space, point_text
from ousv_sym.reading.formula import Formula

_WRONG = 1e-3  # the relative error that is worth a warning
_TIME_DECADES = (0, 1, 2, 3, 4, -2, -4, -6, -8)
_FREQUENCY_DECADES = (0, 1, 2)
_NUMPY = {
    **{getattr(sp, x): getattr(np, x) for x in ("exp", "log", "sin", "cos", "tan")},
    **{getattr(sp, x): getattr(np, x) for x in ("sinh", "cosh", "tanh")},
    sp.coth: lambda x: 1 / np.tanh(x),
    sp.Add: lambda *terms: reduce(add, terms),
    sp.Mul: lambda *factors: reduce(mul, factors),
    sp.Pow: lambda base, exponent: base**exponent,
}


def hazard_notes(
    formula: Formula,
    derived: sp.Expr,
    space: Space,
    scaled: Sequence[sp.Symbol],
    off_branch: Gap | None,
) -> list[str]:
    """One input for each way to fail. ``scaled`` is time, then the transform's variable."""
    notes: dict[str, str] = {}
    try:
        for point in _ladder(formula.expr, derived, space, scaled):
            right, typed = to_complex(derived, point), _in_doubles(formula, point)
            if right is None or not 1e-250 < abs(right) < 1e250:
                continue
            if abs(typed - right) < _WRONG * abs(right):
                continue
            exact, at = to_complex(formula.expr, point), point_text(point)
            if exact is not None and abs(exact - right) > _WRONG * abs(right):
                notes.setdefault("branch", _branch_note(at, _text(exact), _text(right)))
            else:
                fault = "cancels" if np.isfinite(typed) else "overflows"
                note = f"Typed in, it {fault} in double precision: at {at} it gives {_text(typed)}"
                notes.setdefault(fault, f"{note}, not {_text(right)}.")
    except NotEvaluable:
        pass
    if off_branch:
        notes.setdefault("branch", _branch_note(point_text(off_branch.point), *off_branch.texts()))
    return [notes[kind] for kind in sorted(notes)]


def _branch_note(at: str, typed: str, right: str) -> str:
    return (
        "It holds on the branch of the logarithm that is continuous in time. Typed in with "
        f"principal values it crosses the cut: at {at} it gives {typed}, not {right}."
    )


def _ladder(
    printed: sp.Expr, derived: sp.Expr, space: Space, scaled: Sequence[sp.Symbol]
) -> Iterator[Point]:
    """One ordinary point, with time and frequency moved through the decades."""
    for base in space.points(printed.free_symbols | derived.free_symbols, 1):
        ladders = zip(scaled, (_TIME_DECADES, _FREQUENCY_DECADES), strict=False)
        steps = {x: decades for x, decades in ladders if x in base}
        for decades in product(*steps.values()):
            moved = {x: base[x] * sp.Integer(10) ** n for x, n in zip(steps, decades, strict=True)}
            allowed = all(inside(y, domain_of(x, space.domains)) for x, y in moved.items())
            if allowed and space.admits(point := {**base, **moved}):
                yield point


def _in_doubles(formula: Formula, point: Point) -> complex:
    def leaf(expr: sp.Expr) -> Number:
        values: list[Number] = []
        for part, places in bottom_up(expr):
            arguments = [values[place] for place in places]
            values.append(
                _apply(part.func, *arguments) if places else _double(point.get(part, part))
            )
        return values[-1]

    with np.errstate(all="ignore"):
        values = evaluate(formula.tree, lambda node: leaf(formula.values[node]), _apply)
    return complex(values[formula.tree])


def _double(number: sp.Expr) -> Number:
    if not number.is_Atom:
        raise NotEvaluable(str(number))
    return np.complex128(1j if number is sp.I else float(number))


def _apply(function: type, *arguments: Number) -> Number:
    if function not in _NUMPY:
        raise NotEvaluable(str(function))
    return _NUMPY[function](*arguments)


def _text(value: complex) -> str:
    if not np.isfinite(value):
        return "no finite value"
    return f"{value.real:.6g}" + (f"{value.imag:+.6g}i" if value.imag else "")
