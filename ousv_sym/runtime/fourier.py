"""Fourier integrals of a moment generating function M along a vertical line.

    I(x) = 1/pi * Re of the integral over w > 0 of M(z) * weight(z) * exp(-z*x),   z = u + i*w

M can decay as slowly as 1/w over many decades (at short times, where the volatility may be near 0),
and a line can pass close to its explosion, so no even grid serves. The method is Filon's: M*weight
is expanded in Legendre polynomials on panels that double in width and split where they must, and
each polynomial is integrated against exp(-i*w*x) exactly. The cost does not depend on x.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, legendre

from ousv_sym.runtime.arrays import Complexes, Floats, Indices

_ORDER = 20
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_DEGREES = np.arange(_ORDER)
_TO_LEGENDRE = legendre.legvander(_NODES, _ORDER - 1) * _WEIGHTS[:, None] * (_DEGREES + 0.5)
_BESSEL_SIGNS = 2.0 * (-1.0) ** (_DEGREES // 2)

_OCTAVES = 12  # added at a time, until the integrand has died away
_MAX_ROUNDS = 12
_TOLERANCE = 1e-10  # for the last coefficients, which overstate the error of the integral
_BLOCK = 4096  # pairs of a point and a panel that are worked on at once


@dataclass(frozen=True)
class Lines:
    """Lines of integration."""

    u: Floats
    log_mgf: Floats  # at u
    scale: Floats  # about the distance to the nearest singularity, or the width of the integrand


@dataclass(frozen=True)
class _Panels:
    line: Indices  # rising
    middle: Floats
    half_width: Floats
    frequency: Floats  # the mean slope of the phase of M, which is taken out before expanding
    coefficients: Complexes  # by panel, weight and degree


def integrate(
    log_mgf: Callable[[Complexes], Complexes],
    weights: Callable[[Complexes], list[Complexes]],
    lines: Lines,
    x: Floats,
    line_of: Indices,
) -> Floats:
    """I(x) / (M(u)*exp(-u*x)) for each weight (rows) and each x (columns) on its own line."""
    used, line_of = np.unique(line_of, return_inverse=True)
    panels = _expand(log_mgf, weights, Lines(lines.u[used], lines.log_mgf[used], lines.scale[used]))
    counts = np.bincount(panels.line, minlength=used.size)
    firsts = np.cumsum(counts) - counts
    step = max(1, _BLOCK * used.size // panels.line.size)
    parts = []
    for start in range(0, x.size, step):
        line = line_of[start : start + step]
        ends = np.cumsum(counts[line])
        point = np.repeat(np.arange(line.size), counts[line])
        panel = np.arange(ends[-1]) + (firsts[line] - ends + counts[line])[point]
        terms = _panel_integrals(panels, panel, x[start + point])
        parts.append(np.add.reduceat(terms, ends - counts[line]))
    return np.asarray(np.concatenate(parts).T / np.pi)


def _expand(
    log_mgf: Callable[[Complexes], Complexes],
    weights: Callable[[Complexes], list[Complexes]],
    lines: Lines,
) -> _Panels:
    """Cover each line with panels on which a polynomial matches the integrand."""
    edges = np.outer(lines.scale, np.append(0, 2.0 ** np.arange(_OCTAVES)))
    line = np.repeat(np.arange(lines.u.size), _OCTAVES)
    low, high = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    reach = edges[:, -1].copy()
    total = np.zeros(lines.u.size)
    accepted = []
    for rounds_left in reversed(range(_MAX_ROUNDS)):
        middle, half = (high + low) / 2, (high - low) / 2
        z = lines.u[line, None] + 1j * (middle[:, None] + half[:, None] * _NODES)
        exponent = log_mgf(z)
        turn = (exponent[:, -1].imag - exponent[:, 0].imag) / (2 * _NODES[-1])
        smooth = np.exp(exponent - lines.log_mgf[line, None] - 1j * turn[:, None] * _NODES)
        values = np.stack([smooth * weight for weight in weights(z)], axis=1) * half[:, None, None]
        coefficients = values @ _TO_LEGENDRE

        # The first weight, which is to decay most slowly, decides for all.
        mass = np.abs(values[:, 0]) @ _WEIGHTS
        total = np.maximum(total, np.bincount(line, mass, total.size))
        matters = ~(mass < 1e-5 * _TOLERANCE * total[line])
        # Rounding in the exponent, and in z close to a singularity, is a floor for the error.
        noise = 1e-15 * (1 + np.abs(exponent[:, 0])) * (1 + np.abs(z[:, 0].real) / middle)
        error = np.abs(coefficients[:, 0, -2:]).sum(axis=1)
        split = matters & (error > _TOLERANCE * total[line] + noise * mass) & (rounds_left > 0)
        keep = matters & ~split
        accepted.append([part[keep] for part in (line, middle, half, turn / half, coefficients)])

        unfinished = line[matters & (high == reach[line])]
        if not (unfinished.size or split.any()):
            break
        edges = np.outer(reach[unfinished], 2.0 ** np.arange(_OCTAVES + 1))
        reach[unfinished] = edges[:, -1]
        line = np.concatenate([line[split], line[split], np.repeat(unfinished, _OCTAVES)])
        low = np.concatenate([low[split], middle[split], edges[:, :-1].ravel()])
        high = np.concatenate([middle[split], high[split], edges[:, 1:].ravel()])
    fields = [np.concatenate(parts) for parts in zip(*accepted, strict=True)]
    order = np.argsort(fields[0], kind="stable")
    return _Panels(*(field[order] for field in fields))


def _panel_integrals(panels: _Panels, panel: Indices, x: Floats) -> Floats:
    moments = _legendre_moments((x - panels.frequency[panel]) * panels.half_width[panel])
    # The moments of odd degree are imaginary.
    coefficients = panels.coefficients * np.where(_DEGREES % 2, -1j, 1)
    parts = np.concatenate([coefficients.real, coefficients.imag], axis=1)
    real, imaginary = np.split(np.einsum("pwn,pn->pw", parts[panel], moments), 2, axis=1)
    phase = (x * panels.middle[panel])[:, None]
    return np.asarray(real * np.cos(phase) + imaginary * np.sin(phase))


def _legendre_moments(a: Floats) -> Floats:
    """The integrals over [-1, 1] of P_n(s)*cos(a*s) for even n, and P_n(s)*sin(a*s) for odd n.

    They are spherical Bessel functions. SciPy's take over ten times as long for a table of orders.
    """
    moments = np.empty((a.size, _ORDER))
    slow = np.abs(a) < _ORDER
    near = a[slow] / _ORDER
    table = _moment_table()
    values = chebyshev.chebvander(2 * near * near - 1, len(table) - 1) @ table
    values[:, 1::2] *= near[:, None]
    moments[slow] = values
    if not slow.all():  # there the upward recurrence is stable
        fast = a[~slow]
        inverse = 1 / fast
        bessel = [np.sin(fast) * inverse]
        bessel.append((bessel[0] - np.cos(fast)) * inverse)
        for n in range(1, _ORDER - 1):
            bessel.append((2 * n + 1) * inverse * bessel[n] - bessel[n - 1])
        moments[~slow] = np.array(bessel).T * _BESSEL_SIGNS
    return moments


@cache
def _moment_table() -> Floats:
    """For |a| < _ORDER, the moments as Chebyshev series in a^2; the odd ones are divided by a."""
    nodes, weights = legendre.leggauss(48)
    polynomials = legendre.legvander(nodes, _ORDER - 1) * weights[:, None]
    points = chebyshev.chebpts1(26)
    near = np.sqrt((points[:, None] + 1) / 2)
    angles = _ORDER * near * nodes
    even, odd = np.cos(angles) @ polynomials, np.sin(angles) @ polynomials / near
    return np.asarray(chebyshev.chebfit(points, np.where(_DEGREES % 2, odd, even), points.size - 1))
