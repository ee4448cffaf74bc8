"""The law of a variable with mean zero, from its moment generating function M.

Each x is integrated along a line that passes near its saddle point, the u that minimises
M(u)*exp(-u*x). That factor carries the whole decay of the tail and is kept as a logarithm, so the
error is relative however small the density.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ousv_sym.runtime.arrays import Complexes, Floats, Indices
from ousv_sym.runtime.fourier import Lines, integrate

_LOSS = 4.0  # the exponent on a line may exceed that at the saddle point by about this much
_FAR = 1e8  # below exp(-_FAR) the exponent is the logarithm to seven digits, and is taken for it


@dataclass(frozen=True)
class Law:
    real_log_mgf: Callable[[Floats], Floats]  # inf past the explosion
    log_mgf: Callable[[Complexes], Complexes]
    deviation: float

    @cached_property
    def tail_rates(self) -> tuple[float, float]:
        """How far left and right of 0 the moment generating function stays finite."""
        signs = np.array([[-1.0], [1.0]])
        grid = np.tile(np.append(0, 2.0 ** np.arange(-40, 101) / self.deviation), (2, 1))
        finite = np.isfinite(self.real_log_mgf(signs * grid))
        unbounded = finite.all(axis=1)
        for _ in range(8):
            first_infinite = np.maximum(finite.argmin(axis=1), 1)
            low, high = (grid[[0, 1], first_infinite - back] for back in (1, 0))
            grid = np.linspace(low, high, 129, axis=1)
            finite = np.isfinite(self.real_log_mgf(signs * grid))
        left, right = np.where(unbounded, np.inf, high).tolist()
        return left, right

    def log_density_and_tail(self, x: Floats, side: int) -> Floats:
        """Rows of ln pdf(side*x) and ln P(side*X > x), for x >= 0 or slightly below."""
        with np.errstate(over="ignore"):
            lines, line_of = self._saddles(x, side)
            exponent = lines.log_mgf[line_of] - lines.u[line_of] * x
        logs = np.tile(exponent, (2, 1))
        if (near := exponent > -_FAR).any():
            integrals = integrate(
                lambda z: self.log_mgf(side * z),
                lambda z: [np.ones_like(z), 1 / z],
                lines,
                x[near],
                line_of[near],
            )
            with np.errstate(divide="ignore"):
                logs[:, near] += np.log(np.maximum(integrals, 0))
        return logs

    def quantile(self, log_tail: Floats, side: int) -> Floats:
        """The x >= 0 with ln P(side*X > x) = log_tail, by Newton's method within a bracket."""
        u, log_mgf = self._ladder(side)
        chernoff = np.min((log_mgf - log_tail.min()) / u)
        # A table over the whole range starts most points within one step of their root.
        knots = np.sinh(np.linspace(0, np.arcsinh(chernoff * 20 / self.deviation), 80))
        knots *= self.deviation / 20
        densities, tails = self.log_density_and_tail(knots, side)
        cell = np.clip(np.searchsorted(-tails, -log_tail) - 1, 0, knots.size - 2)
        low, high = knots[cell], knots[cell + 1]
        with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
            fall = tails[cell] - tails[cell + 1]
            s = (tails[cell] - log_tail) / fall
            bends = [fall * np.exp(tails - densities)[cell + end] - (high - low) for end in (0, 1)]
            x = low + s * (high - low) + s * (1 - s) * ((1 - s) * bends[0] - s * bends[1])
            x = np.where((low <= x) & (x <= high), x, (low + high) / 2)
            active = np.arange(x.size)
            for _ in range(60):
                now = x[active]
                density, tail = self.log_density_and_tail(now, side)
                miss = tail - log_tail[active]
                low[active] = np.where(miss > 0, now, low[active])
                high[active] = np.where(miss > 0, high[active], now)
                newton = now + miss * np.exp(tail - density)
                done = np.abs(miss) < 1e-6
                inside = done | ((low[active] < newton) & (newton < high[active]))
                x[active] = np.where(inside, newton, (low[active] + high[active]) / 2)
                if not (active := active[~done & (x[active] != now)]).size:
                    break
        return np.asarray(x)

    def _ladder(self, side: int) -> tuple[Floats, Floats]:
        """Values of u that double from the centre and then halve their distance to the rate."""
        rate = self.tail_rates[side > 0]
        first = min(1 / self.deviation, rate / 2)
        u = first * 2.0 ** np.arange(60)
        if np.isfinite(rate):
            u = np.append(u[u < 0.4 * rate], rate * (1 - 0.5 ** np.arange(1, 36)))
        log_mgf = self.real_log_mgf(side * u)
        u, log_mgf = u[np.isfinite(log_mgf)], log_mgf[np.isfinite(log_mgf)]
        # Where the variable is bounded, ln M becomes a straight line and rounding hides its bend.
        depth = u[1:] * np.diff(log_mgf) / np.diff(u) - log_mgf[1:]
        count = 1 + np.logical_and.accumulate(depth > 1e-10 * log_mgf[1:]).sum()
        return u[:count], log_mgf[:count]

    def _saddles(self, x: Floats, side: int) -> tuple[Lines, Indices]:
        """Lines close enough to the saddle point of each x, and the line that each x takes."""
        u, log_mgf = self._ladder(side)
        for _ in range(30):
            # ln M is convex, so its chords' slopes rise, and the best line has x between two.
            slopes = np.maximum.accumulate(np.diff(log_mgf) / np.diff(u))
            best = np.searchsorted(slopes, x)
            # A saddle point in mid-chord lies lower than both ends by the curve's sag.
            sag = np.gradient(slopes) * np.diff(u) / 4
            beside = np.clip([best - 1, best], 0, slopes.size - 1)
            allowed = np.maximum(_LOSS, (u[best] * x - log_mgf[best]) / _FAR)
            coarse = np.unique(beside[sag[beside] > allowed])
            if not coarse.size:
                break
            middles = (u[coarse] + u[coarse + 1]) / 2
            u = np.insert(u, coarse + 1, middles)
            log_mgf = np.insert(log_mgf, coarse + 1, self.real_log_mgf(side * middles))
        return Lines(u, log_mgf, np.minimum(np.gradient(u), u)), best
