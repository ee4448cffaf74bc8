"""Two estimators. Both take one day's return for dX, and work on returns of variance 1.

The variance is E[sigma]^2 + Var[sigma]. Each method first finds the share that the second term
has, from the shape of the returns' distribution, and then alpha and rho from lagged moments.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ousv_sym import kernels
from ousv_sym.runtime.arrays import Floats
from ousv_sym.runtime.estimation import folded
from ousv_sym.runtime.estimation.moments import Moments

_NOISE_SIZE = folded.mean_size(0, 1)  # E|dW| over one day
_FASTEST = 3.0  # with a larger alpha, daily returns keep no trace of the day before


class NoSolution(Exception):
    """The data ask for what no parameters give. The message says what."""


@dataclass(frozen=True)
class Solution:
    """Parameters in daily units. The size of rho is not yet held against 1."""

    values: dict[str, float]  # alpha, theta, k, rho and nu2
    # Why a parameter stands at the end of its range, by the parameters that this leaves unmeasured.
    limits: dict[tuple[str, ...], str] = field(default_factory=dict)


def paper(data: Moments) -> Solution:
    """nu^2 and theta from Var[dX] and Var[dX^2]; alpha and rho from the leverage function."""
    most = _kurtosis(1.0)
    if data.kurtosis >= most:
        raise NoSolution(
            f"the excess kurtosis is {data.kurtosis:.4g}, and the model's is always below {most:g}"
        )
    if data.kurtosis <= 0:
        raise NoSolution(
            f"the excess kurtosis is {data.kurtosis:.4g}, and the model's is never negative"
        )
    return from_leverage(data, brentq(lambda s: _kurtosis(s) - data.kurtosis, 0, 1, xtol=1e-14))


def from_leverage(data: Moments, share: float) -> Solution:
    """The paper's second step: least squares on the leverage function, which is linear in rho."""

    def shape(alpha: Floats) -> Floats:
        return np.asarray(kernels.leverage(data.lags, **_parameters(share, alpha)))

    alpha, end = _best_alpha(
        lambda alpha: _multiple(shape(alpha), data.leverage) * shape(alpha), data.leverage, data
    )
    values = _values(data, share, alpha, _multiple(shape(np.array(alpha)), data.leverage).item())
    if end:
        raise NoSolution(
            f"{first_step(values)}, but the leverage function decays too {end} to give alpha"
        )
    return Solution(values)


def first_step(values: dict[str, float]) -> str:
    """What the paper's method has found when its second step fails."""
    return "the two variances give nu^2 = {nu2:.3g} and a daily theta of {theta:.3g}".format(
        **values
    )


def absolute(data: Moments) -> Solution:
    """nu^2 and theta from Var[dX] and E|dX|; alpha from the memory of |dX|; rho from its leverage.

    No power above the second enters, so a few crashes do not decide the result.
    """
    limits: dict[tuple[str, ...], str] = {}
    least, most = _mean_size(1.0), _mean_size(0.0)
    ratio = f"E[|dX|]^2/E[dX^2] is {data.absolute**2:.3f}"
    if data.absolute >= most:
        limits["alpha", "k", "rho", "nu2"] = (
            f"{ratio}, not below the {most**2:.3f} of a constant volatility, so k is set to 0; "
            "alpha and rho then have no effect, and are set to 1 and 0"
        )
        return Solution(_values(data, 0.0, 1.0, 0.0), limits)
    if data.absolute <= least:
        share = 1.0
        limits["theta", "nu2"] = (
            f"{ratio}, below the model's least value of {least**2:.3f}, so theta is set to 0"
        )
    else:
        share = brentq(lambda s: _mean_size(s) - data.absolute, 0, 1, xtol=1e-14)

    alpha, end = _best_alpha(lambda a: clustering(data.lags, share, a), data.clustering, data)
    if end:
        limits["alpha", "k", "rho"] = (
            f"the memory of |dX| decays too {end} to measure, so alpha is set to {alpha:.3g}, "
            "the end of the range searched"
        )
    rho = _multiple(_absolute_leverage(data.lags, share, alpha), data.absolute_leverage).item()
    return Solution(_values(data, share, alpha, rho), limits)


def clustering(lags: Floats, share: float, alpha: Floats | float) -> Floats:
    """The model's Cov[|dX(t + lag)|, |dX(t)|], for share > 0."""
    product = folded.size_product(*_volatility(share), _correlation(lags, alpha))
    return _NOISE_SIZE**2 * product - _mean_size(share) ** 2


def _absolute_leverage(lags: Floats, share: float, alpha: float) -> Floats:
    """The model's Cov[|dX(t + lag)|, dX(t)] at rho = 1.

    For any f, E[f(sigma(t + lag)) dX(t)] is E[f'(sigma(t + lag)) sigma(t)] times a factor that
    does not depend on f. The leverage function is the case f = sigma^2, and so gives the factor.
    """
    (mean, deviation), c = _volatility(share), _correlation(lags, alpha)
    leverage = kernels.leverage(lags, **_parameters(share, alpha))
    factor = leverage / (2 * (mean**2 + c * deviation**2))
    return np.asarray(_NOISE_SIZE * factor * folded.sign_product(mean, deviation, c))


def _volatility(share: float) -> tuple[float, float]:
    """The mean and the deviation of sigma."""
    return (1 - share) ** 0.5, share**0.5


def _parameters(share: float, alpha: Floats | float) -> dict[str, Any]:
    theta, deviation = _volatility(share)
    k = deviation / np.sqrt(kernels._vol_variance(alpha=alpha, theta=theta, k=1.0, rho=1.0))
    return {"alpha": alpha, "theta": theta, "k": k, "rho": 1.0}


def _correlation(lags: Floats, alpha: Floats | float) -> Floats:
    """That of sigma with its past, which is how much of a deviation is expected to remain."""
    remains = kernels._vol_mean_given(lags, sigma0=1.0, alpha=alpha, theta=0.0, k=0.0, rho=0.0)
    return np.asarray(remains)


def _kurtosis(share: float) -> float:
    return float(kernels.kurtosis(0.0, **_parameters(share, 1.0)))


def _mean_size(share: float) -> float:
    return _NOISE_SIZE * folded.mean_size(*_volatility(share))


def _multiple(shape: Floats, observed: Floats) -> Floats:
    """The multiple of each row of ``shape`` that is closest to ``observed``."""
    return np.asarray((shape @ observed) / np.sum(shape * shape, axis=-1))[..., None]


def _best_alpha(
    curve: Callable[[Floats], Floats], observed: Floats, data: Moments
) -> tuple[float, str | None]:
    """The alpha of least squares, and "slowly" or "fast" if that is an end of the range."""

    def misfit(log_alpha: Floats) -> Floats:
        return np.asarray(np.sum((curve(np.exp(log_alpha)) - observed) ** 2, axis=-1))

    # Noisy data give several local minima, so a grid comes first.
    grid = np.linspace(-np.log(data.count), np.log(_FASTEST), 40)
    best = int(misfit(grid[:, None]).argmin())
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    found = minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-7}).x
    for end, how in ((grid[0], "slowly"), (grid[-1], "fast")):
        if abs(found - end) < 1e-4:
            return float(np.exp(end)), how
    return float(np.exp(found)), None


def _values(data: Moments, share: float, alpha: float, rho: float) -> dict[str, float]:
    unit = _parameters(share, alpha)
    return {
        "alpha": alpha,
        "theta": float(unit["theta"] * data.deviation),
        "k": float(unit["k"] * data.deviation),
        "rho": rho,
        "nu2": share / (1 - share) if share < 1 else np.inf,
    }
