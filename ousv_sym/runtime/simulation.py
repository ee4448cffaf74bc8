"""Paths of the return X and the volatility sigma.

The volatility takes exact Gaussian steps, each driven by one normal variable Z. Given the start of
a step and Z, the return over it has a mean and a variance that are quadratic in the two. Their
coefficients follow from the generated joint cumulants by projection on Hermite polynomials, and the
return is drawn as a normal variable with that mean and variance. So the variance of X and its
correlation with sigma are exact at any step size; only the shape within one step is approximate.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ousv_sym import kernels
from ousv_sym.runtime.arrays import Floats

# Paths, and steps times paths, that are worked on at once, to stay in the cache.
_WIDTH = 4096
_BLOCK = 32_768


@dataclass(frozen=True)
class Paths:
    """``x[i, j]`` and ``sigma[i, j]`` belong to path ``i`` at time ``t[j]``, from ``t[0] = 0``."""

    t: Floats
    x: Floats
    sigma: Floats


@dataclass(frozen=True)
class _Step:
    """One step from the volatility s, which ends at level + decay*s + deviation*Z."""

    level: float
    decay: float
    deviation: float
    moments: Floats  # the return's mean and variance, as multiples of 1, s, s^2, Z, s*Z and Z^2


def simulate(
    parameters: dict[str, float],
    sigma0: float | None,
    t: float,
    steps: int,
    paths: int,
    rng: np.random.Generator,
    ends_only: bool,
) -> Paths:
    step = _step(parameters, t / steps)
    times = np.linspace(0, t, 2 if ends_only else steps + 1)
    x, sigma = np.zeros((2, times.size, paths))
    if sigma0 is None:
        deviation = np.sqrt(kernels._vol_variance(**parameters))
        sigma[0] = rng.normal(kernels._vol_mean(**parameters), deviation, paths)
    else:
        sigma[0] = sigma0
    for first in range(0, paths, _WIDTH):
        block = slice(first, first + _WIDTH)
        fill = _fill_ends if ends_only else _fill_paths
        fill(step, steps, rng, x[:, block], sigma[:, block])
    return Paths(times, x.T, sigma.T)


def _step(parameters: dict[str, float], dt: float) -> _Step:
    # Three starts of the size of the volatility determine each polynomial.
    size = float(kernels.kappa2_given(dt, sigma0=parameters["theta"], **parameters) / dt) ** 0.5
    size = size or 1.0
    starts = np.array([0.0, size, -size])
    given: dict[str, Floats | float] = {"sigma0": starts, **parameters}
    deviation = np.sqrt(kernels._vol_variance_given(dt, **given)[0])
    unit = deviation or 1.0  # with k = 0 the joint cumulants are 0 as well

    # The mean is a*Z + b*(Z^2 - 1). The variance has the projections of X^2 less those of mean^2.
    a = kernels._kappa11_given(dt, **given) / unit
    b = kernels._kappa12_given(dt, **given)[0] / unit / unit / 2
    variance_z = kernels._kappa21_given(dt, **given) / unit - 4 * a * b
    variance_zz = kernels._kappa22_given(dt, **given)[0] / unit / unit / 2 - 4 * b**2
    variance = kernels.kappa2_given(dt, **given) - a**2 - 2 * b**2 - variance_zz

    def through(values: Floats, degree: int) -> list[float]:
        middle, above, below = values.tolist()
        slope, bend = (above - below) / 2, (above + below) / 2 - middle
        return [middle, slope / size, bend / size / size][: degree + 1]

    level, decay = through(kernels._vol_mean_given(dt, **given), 1)
    moments = [
        [-b, 0, 0, *through(a, 1), b],
        [*through(variance, 2), *through(variance_z, 1), variance_zz],
    ]
    return _Step(level, decay, deviation, np.array(moments))


def _fill_paths(
    step: _Step, steps: int, rng: np.random.Generator, x: Floats, sigma: Floats
) -> None:
    done = 0
    for z, path in _volatility(step, steps, sigma[0], rng):
        s, block = path[:-1], slice(done + 1, done + len(path))
        monomials = np.empty((6, *z.shape))
        monomials[0], monomials[1], monomials[3] = 1, s, z
        for row, factors in ((2, (s, s)), (4, (s, z)), (5, (z, z))):
            np.multiply(*factors, out=monomials[row])
        x[block] = _draw(step, monomials, rng)
        _accumulate(x[done : block.stop], 1.0)
        sigma[block] = path[1:]
        done += len(z)


def _fill_ends(step: _Step, steps: int, rng: np.random.Generator, x: Floats, sigma: Floats) -> None:
    """Given the volatility, the steps of X are independent normals: one draw makes their sum."""
    sums = np.zeros((6, x.shape[1]))
    sums[0] = steps
    for z, path in _volatility(step, steps, sigma[0], rng):
        s = path[:-1]
        sums[1:] += s.sum(axis=0), _dot(s, s), z.sum(axis=0), _dot(s, z), _dot(z, z)
        sigma[1] = path[-1]
    x[1] = _draw(step, sums, rng)


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", a, b))


def _volatility(
    step: _Step, steps: int, start: Floats, rng: np.random.Generator
) -> Iterator[tuple[Floats, Floats]]:
    """Blocks of steps: their Z, and the volatility at their ends, which has one row more."""
    rows = _BLOCK // start.size
    for done in range(0, steps, rows):
        z = _normals(rng, (min(rows, steps - done), start.size))
        path = np.empty((len(z) + 1, start.size))
        path[0] = start
        np.multiply(z, step.deviation, out=path[1:])
        path[1:] += step.level
        _accumulate(path, step.decay)
        start = path[-1]
        yield z, path


def _accumulate(rows: Floats, decay: float) -> None:
    """rows[n] += decay*rows[n - 1] in turn: row by row if they are long, else by doubling."""
    if len(rows) < rows.shape[1]:
        for previous, row in pairwise(rows):
            row += decay * previous
    else:
        for shift in (2**power for power in range((len(rows) - 1).bit_length())):
            rows[shift:] += decay**shift * rows[:-shift]


def _draw(step: _Step, monomials: Floats, rng: np.random.Generator) -> Floats:
    mean, variance = (step.moments @ monomials.reshape(6, -1)).reshape(2, *monomials.shape[1:])
    # With rho = ±1 the variance is close to 0, and rounding can take it below.
    variance[variance < 0] = 0
    draws = _normals(rng, mean.shape)
    draws *= np.sqrt(variance, out=variance)
    draws += mean
    return draws


def _normals(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """By Box and Muller's method, at about twice the speed of ``rng.standard_normal``.

    NumPy's sine is vectorised in single precision only, which is enough for the angle. The radius
    makes the tails, and is in double precision.
    """
    size = math.prod(shape)
    radius = rng.random((size + 1) // 2)
    np.log(np.subtract(1, radius, out=radius), out=radius)
    radius *= -2
    np.sqrt(radius, out=radius)
    angle = rng.random(radius.size, dtype=np.float32)
    angle *= 2 * np.pi
    pairs = np.empty((2, radius.size))
    pairs[0], pairs[1] = np.cos(angle), np.sin(angle)
    pairs *= radius
    return pairs.ravel()[:size].reshape(shape)
