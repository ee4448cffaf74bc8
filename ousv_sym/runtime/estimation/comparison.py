"""Hold a fitted model against the returns, also on features that the fit did not use."""

from dataclasses import dataclass

import numpy as np

from ousv_sym import kernels
from ousv_sym.runtime.arrays import Floats
from ousv_sym.runtime.estimation import methods
from ousv_sym.runtime.estimation.fitting import Estimate, Fit
from ousv_sym.runtime.estimation.moments import lagged_mean, moments

FAR = 5  # standard deviations


@dataclass(frozen=True)
class Features:
    """Of one day's return."""

    excess_kurtosis: float
    skewness: float
    far_days: float  # the number, seen or expected, beyond FAR standard deviations
    worst_days: float  # the number at or below the worst return seen
    first_clustering: float  # Cov[|r(t + lag)|, |r(t)|]/Var[r] at lag 1
    last_clustering: float  # and at the last lag fitted


def observed(fit: Fit) -> Features:
    r = fit.returns / fit.variance**0.5
    size = np.abs(r) - np.abs(r).mean()
    return Features(
        fit.excess_kurtosis,
        float(np.mean(r**3)),
        int(np.sum(np.abs(r) > FAR)),
        int(np.sum(r == r.min())),
        *(lagged_mean(size, size, lag) for lag in (1, fit.lags)),
    )


def expected(fit: Fit, estimate: Estimate) -> Features:
    model, far, days = estimate.model, FAR * fit.variance**0.5, fit.returns.size
    below, worst = (float(model.cdf(x, 1)) for x in (-far, fit.returns.min()))
    parameters = parameters_of(estimate)
    return Features(
        float(kernels.kurtosis(1.0, **parameters)),
        float(kernels.skewness(1.0, **parameters)),
        days * (below + float(model.sf(far, 1))),
        days * worst,
        *clustering(np.array([1.0, fit.lags]), estimate).tolist(),
    )


def clustering(lags: Floats, estimate: Estimate) -> Floats:
    share = _share(estimate)
    return methods.clustering(lags, share, estimate.alpha) if share else np.zeros_like(lags)


def leverage_alone(fit: Fit, estimate: Estimate) -> dict[str, float] | None:
    """The paper's fit of the leverage function, with the nu^2 and theta of another estimate."""
    if not estimate.k:
        return None
    try:
        whole, _ = moments(fit.returns, fit.lags, blocks=2)
        values = methods.from_leverage(whole, _share(estimate)).values
    except methods.NoSolution:
        return None
    return {n: values[n] for n in parameters_of(estimate)} if abs(values["rho"]) <= 1 else None


def _share(estimate: Estimate) -> float:
    return 1 - 1 / (1 + estimate.nu2)


def parameters_of(estimate: Estimate) -> dict[str, float]:
    return {name: getattr(estimate, name) for name in ("alpha", "theta", "k", "rho")}
