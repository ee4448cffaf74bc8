"""Run emitted code against mpmath, and judge it by its worst error."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ousv_sym._errors import InputError
from ousv_sym.generating.boxes import Box, Points
from ousv_sym.generating.interface import python_name
from ousv_sym.generating.request import ILL_CONDITIONED
from ousv_sym.generating.target import Target
from ousv_sym.generating.truth import Truth

POINTS = 400
_UNDERFLOW = 1e-280  # errors are absolute below this, where a factor may be subnormal
_ROUNDING = 2e-15  # an error this small needs no excuse, which would be slow to find
_SWITCH_PAIRS = 6
_EDGE_SHARE = 100  # one point in so many is repeated at each edge of each domain

Namespace = dict[str, Any]
Values = NDArray[Any]


@dataclass(frozen=True)
class Certificate:
    """The worst error of one function, and that of its derived formula typed in as it stands."""

    name: str
    points: int
    bound: float
    error: float
    worst_input: dict[str, complex]
    naive_error: float  # among its finite values
    naive_failures: int  # points where it wrongly has none


def certify(box: Box, module: Namespace, count: int = POINTS, seed: int = 2002) -> Certificate:
    """Measure a function, or raise InputError with the worst input if it misses its bound."""
    target, rng = box.target, np.random.default_rng(seed)
    truth, inside = Truth(target), box.sample(count, rng)
    if not len(inside):
        raise InputError("no point of the box meets the formula's conditions; give another --box")
    edges = box.admissible(np.vstack([inside[:0], *_edges(target, inside, count)]))
    sets = [np.vstack([inside, edges, box.admissible(_switches(target, module, inside))])]
    if target.transform and target.transform.is_fourier:
        sets.append(_off_the_axis(target, inside[: count // 4], rng))

    trials = [Trial(target, truth, points) for points in sets]
    function = emitted(target, module)
    # Short arrays and scalars take other paths through the code than long arrays do.
    results = [
        trial.worst(values)
        for trial in trials
        for values in (
            _in_a_long_array(function, trial.points),
            _one_by_one(function, trial.points),
        )
    ]
    error, point = max(results, key=lambda result: result[0])
    if not error <= target.request.bound:
        raise InputError(
            f"the error is {error:.2g}, above the bound of {target.request.bound:g}, at "
            f"{target.describe(point)}; narrow the --box or raise the --bound"
        )
    naive = naive_values(target, trials[0].points)
    failed = ~np.isfinite(naive) & np.isfinite(trials[0].expected)
    ignored = ~np.isfinite(naive) | ~np.isfinite(trials[0].expected)
    ignored[len(inside) :] = True  # against an exact zero, any noise would count as infinite
    return Certificate(
        name=target.request.name,
        points=sum(map(len, sets)),
        bound=target.request.bound,
        error=error,
        worst_input=dict(zip(map(str, target.arguments), point, strict=True)),
        naive_error=trials[0].worst(np.where(ignored, trials[0].expected, naive))[0],
        naive_failures=int(failed.sum()),
    )


class Trial:
    """Points with their true values, against which any results can be held."""

    def __init__(self, target: Target, truth: Truth, points: Points) -> None:
        self.points = points
        self._target, self._truth = target, truth
        self._rows = [tuple(x if x.imag else x.real for x in row) for row in points.tolist()]
        self.expected = np.array([complex(truth.value(row)) for row in self._rows])
        if not target.is_complex:
            self.expected = self.expected.real
        self._scale = np.maximum(np.abs(self.expected), 1 if target.is_bounded else _UNDERFLOW)
        self._allowances: dict[int, float] = {}

    def errors(self, values: Values) -> NDArray[np.float64]:
        """With no allowance for conditioning. What is not finite must be matched in kind."""
        with np.errstate(all="ignore"):
            errors = np.abs(values - self.expected) / self._scale
        same = (values == self.expected) | (np.isnan(values) & np.isnan(self.expected))
        if self._target.is_complex:  # an overflow has no direction
            same |= np.isinf(values) & np.isinf(self.expected)
        return np.where(same, 0.0, np.where(np.isnan(errors), np.inf, errors))

    def worst(self, values: Values) -> tuple[float, tuple[complex, ...]]:
        """The greatest error after its allowance, and its point."""
        errors, worst, where = self.errors(values), 0.0, 0
        for index in np.argsort(-errors).tolist():
            if errors[index] <= worst:
                break
            if (error := float(errors[index]) / self._allowance(index, errors[index])) > worst:
                worst, where = error, index
        return worst, self._rows[where]

    def _allowance(self, index: int, error: float) -> float:
        """A flat bound covers real arguments only: the edge of the strip is a pole."""
        if error < _ROUNDING or (self._target.request.flat and self.points.dtype.kind != "c"):
            return 1.0
        if index not in self._allowances:
            condition = self._truth.sensitivity(self._rows[index]) / float(self._scale[index])
            usable = np.isfinite(condition) and condition > ILL_CONDITIONED
            self._allowances[index] = condition if usable else 1.0
        return self._allowances[index]


def emitted(target: Target, module: Namespace) -> Callable[..., Values]:
    """The generated function, with all of its arguments by position."""
    function, names = module[target.request.name], list(map(python_name, target.arguments))

    def call(*columns: Any) -> Values:
        real = (x.real if not np.any(np.imag(x)) else x for x in columns)
        return np.asarray(function(**dict(zip(names, real, strict=True))))

    return call


def naive_values(target: Target, points: Points) -> Values:
    """The derived formula, evaluated in double precision with nothing rewritten."""
    function = sp.lambdify(
        target.arguments, target.expr, ["scipy", "numpy"], cse=True, dummify=True, docstring_limit=0
    )
    with np.errstate(all="ignore"):
        values = function(*(points.T + 0j if target.transform else points.T))
    return np.broadcast_to(np.asarray(values, complex), len(points))


def _in_a_long_array(function: Callable[..., Values], points: Points) -> Values:
    repeated = np.tile(points, (1 + 2_000 // len(points), 1))
    return np.broadcast_to(function(*repeated.T), len(repeated))[: len(points)]


def _one_by_one(function: Callable[..., Values], points: Points) -> Values:
    return np.array([function(*row) for row in points.tolist()])


def _edges(target: Target, points: Points, count: int) -> Iterator[Points]:
    """Points with one argument moved to zero, or to an end of its domain.

    The others stay clear of theirs, since where two edges meet there may be no limit.
    """
    ends = [sorted({0.0, float(x.start), float(x.end)}) for x in target.domains.values()]
    clear = ~np.any([np.isin(x, own) for x, own in zip(points.T, ends, strict=True)], axis=0)
    size = 1 + count // _EDGE_SHARE
    for place, own in enumerate(ends):
        for end in own:
            moved = np.roll(points[clear], -place * size, axis=0)[:size]
            moved[:, place] = end
            yield moved


def _switches(target: Target, module: Namespace, points: Points) -> Points:
    """Pairs of neighbouring points on either side of each choice of form, found by bisection."""
    if "_either" not in module:
        return points[:0]
    either, function = module["_either"], emitted(target, module)

    def choices(at: Points) -> list[Values]:
        seen: list[Values] = []
        module["_either"] = lambda chosen, *rest: (seen.append(chosen), either(chosen, *rest))[1]  # type: ignore[func-returns-value]
        try:
            function(*at.T)
        finally:
            module["_either"] = either
        return seen

    found, points = [points[:0]], points[:POINTS]
    for index, chosen in enumerate(choices(points)):
        pairs = min(_SWITCH_PAIRS, int(chosen.sum()), int((~chosen).sum()))
        near, far = points[chosen][:pairs], points[~chosen][:pairs]
        for _ in range(56 if pairs else 0):
            geometric = np.copysign(np.sqrt(np.abs(near * far)), near)
            middle = np.where(near * far > 0, geometric, (near + far) / 2)
            side = choices(middle)[index][:, None]
            near, far = np.where(side, middle, near), np.where(side, far, middle)
        found += [near, far]
    return np.vstack(found)


def _off_the_axis(target: Target, points: Points, rng: np.random.Generator) -> Points:
    """The same points with omega turned by a random angle, inside the strip or beyond it."""
    assert target.transform is not None
    turned = points.astype(complex)
    place = target.arguments.index(target.transform.variable)
    turned[:, place] *= np.exp(1j * rng.uniform(-np.pi / 2, np.pi / 2, len(points)))
    return turned
