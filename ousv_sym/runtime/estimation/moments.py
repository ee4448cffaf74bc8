"""The sample moments that the estimators match, of the whole sample and with a block left out."""

from dataclasses import dataclass

import numpy as np

from ousv_sym.runtime.arrays import Floats


@dataclass(frozen=True)
class Moments:
    """Of returns r with mean 0, scaled to variance 1. Arrays run over the lags 1, 2, ..."""

    count: int
    deviation: float  # the scale that was taken out
    kurtosis: float  # the excess
    absolute: float  # E|r|
    leverage: Floats  # E[r(t + lag)^2 r(t)]
    absolute_leverage: Floats  # Cov[|r(t + lag)|, r(t)]
    clustering: Floats  # Cov[|r(t + lag)|, |r(t)|]

    @property
    def lags(self) -> Floats:
        return np.arange(1.0, self.leverage.size + 1)

    def towards(self, other: "Moments", fraction: float) -> "Moments":
        theirs = vars(other)
        return Moments(
            **{n: mine + fraction * (theirs[n] - mine) for n, mine in vars(self).items()}
        )


def moments(returns: Floats, lags: int, blocks: int) -> tuple[Moments, list[Moments]]:
    """The moments of all returns, and those of each sample that lacks one block of days."""
    scale = float(returns.std())
    r = returns / scale
    mean_size = np.abs(r).mean()
    square, size = r * r, np.abs(r) - mean_size
    starts = np.arange(blocks) * r.size // blocks

    def means(terms: Floats) -> Floats:
        """Over all terms, then without each block. A product counts on its earlier day."""
        edges = np.append(np.minimum(starts, terms.size), terms.size)
        sums = np.add.reduceat(np.append(terms, 0), edges[:-1])
        return np.asarray(
            (terms.sum() - np.append(0, sums)) / (terms.size - np.append(0, np.diff(edges)))
        )

    def lagged(later: Floats, earlier: Floats) -> Floats:
        return np.transpose([means(later[lag:] * earlier[:-lag]) for lag in range(1, lags + 1)])

    mean, variance, fourth, shift = means(r), means(square), means(square * square), means(size)
    leverage, absolute_leverage, clustering = lagged(square, r), lagged(size, r), lagged(size, size)
    whole, *partial = (
        Moments(
            count=r.size,
            deviation=scale * v**0.5,
            kurtosis=fourth[i] / v**2 - 3,
            absolute=(mean_size + shift[i]) / v**0.5,
            leverage=(leverage[i] - v * mean[i]) / v**1.5,
            absolute_leverage=(absolute_leverage[i] - shift[i] * mean[i]) / v,
            clustering=(clustering[i] - shift[i] ** 2) / v,
        )
        for i, v in enumerate(variance.tolist())
    )
    return whole, partial


def lagged_mean(later: Floats, earlier: Floats, lag: int) -> float:
    """The mean of later(t + lag)*earlier(t), for a lag of either sign."""
    if lag < 0:
        return lagged_mean(earlier, later, -lag)
    return float(later[lag:] @ earlier[: earlier.size - lag]) / (earlier.size - lag)
