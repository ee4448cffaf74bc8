"""From prices to estimates with standard errors."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from ousv_sym._errors import InputError
from ousv_sym.runtime.arrays import Floats, number
from ousv_sym.runtime.estimation import methods
from ousv_sym.runtime.estimation.methods import NoSolution, Solution
from ousv_sym.runtime.estimation.moments import Moments, moments
from ousv_sym.runtime.ousv import OUSV

MIN_PRICES = 30
MAX_LAGS = 2000
DAYS_PER_YEAR = 252
_TIME_POWERS = {"alpha": 1, "theta": 0.5, "k": 1, "rho": 0, "nu2": 0}


@dataclass(frozen=True)
class Estimate:
    """Admissible parameters, with one day as the unit of time. ``nu2`` is Var[sigma]/theta^2.

    ``standard_errors`` has the same five names. One is NaN where it cannot be measured, as for a
    parameter at the end of its range.
    """

    alpha: float
    theta: float
    k: float
    rho: float
    nu2: float
    standard_errors: dict[str, float]

    @property
    def model(self) -> OUSV:
        return OUSV(alpha=self.alpha, theta=self.theta, k=self.k, rho=self.rho)

    def annual(self, days_per_year: float = DAYS_PER_YEAR) -> "Estimate":
        """The same estimate with one year as the unit of time."""
        if number("days_per_year", days_per_year) <= 0:
            raise InputError(f"days_per_year must be positive, not {days_per_year}")
        factors = {name: days_per_year**power for name, power in _TIME_POWERS.items()}
        return Estimate(
            **{name: getattr(self, name) * factor for name, factor in factors.items()},
            standard_errors={n: self.standard_errors[n] * factor for n, factor in factors.items()},
        )


@dataclass(frozen=True)
class Fit:
    """``estimates`` and ``notes`` are by method, "paper" and "absolute".

    A method that has no admissible solution gives None, and its notes say why.
    """

    n_prices: int
    variance: float
    excess_kurtosis: float
    lags: int
    estimates: dict[str, Estimate | None]
    notes: dict[str, list[str]]
    returns: Floats = field(repr=False, compare=False)  # simple returns less their mean


def fit(prices: ArrayLike, *, lags: int | None = None) -> Fit:
    """Estimate the model from daily prices, oldest first, by two methods.

    "paper" is that of Masoliver and Perelló, from the second and fourth moments and the leverage
    function; most real data have too large a kurtosis for it. "absolute" uses absolute moments and
    always gives admissible parameters. Lagged moments are fitted from 1 to ``lags`` days: by
    default 100, or a tenth of the sample if that is less. Standard errors are a block jackknife's.
    """
    returns = _returns(prices)
    most = min(returns.size // 3, MAX_LAGS)
    if lags is None:
        lags = min(100, max(returns.size // 10, 5))
    elif not isinstance(lags, Integral) or not 2 <= lags <= most:
        raise InputError(f"lags must be an integer from 2 to {most} for these prices, not {lags!r}")
    # Long blocks keep the volatility's memory within them; many blocks steady the standard error.
    whole, partial = moments(returns, int(lags), blocks=min(40, max(returns.size // 250, 8)))
    results = {
        "paper": _estimate(methods.paper, whole, partial, must_answer=False),
        "absolute": _estimate(methods.absolute, whole, partial, must_answer=True),
    }
    return Fit(
        n_prices=returns.size + 1,
        variance=float(returns.var()),
        excess_kurtosis=float(whole.kurtosis),
        lags=int(lags),
        estimates={method: estimate for method, (estimate, _) in results.items()},
        notes={method: notes for method, (_, notes) in results.items()},
        returns=returns,
    )


def _returns(prices: ArrayLike) -> Floats:
    try:
        values = np.squeeze(np.asarray(prices, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"prices must be an array of numbers: {error}") from None
    if values.ndim != 1:
        raise InputError(f"prices must be one series, not an array of shape {values.shape}")
    if (wrong := np.flatnonzero(~((values > 0) & (values < np.inf)))).size:
        raise InputError(
            f"prices[{wrong[0]}] is {values[wrong[0]]}, and a price must be positive and finite"
        )
    if values.size < MIN_PRICES:
        raise InputError(f"too few prices: {values.size}, and a fit needs at least {MIN_PRICES}")
    if (jump := np.flatnonzero(np.abs(np.diff(np.log10(values))) > 6)).size:
        before, after = values[jump[0] : jump[0] + 2]
        raise InputError(f"the price goes from {before:g} to {after:g} in one day")
    returns = np.diff(values) / values[:-1]
    if returns.std() < 1e-12:
        raise InputError("every return is the same, so there is no volatility to estimate")
    return np.asarray(returns - returns.mean())


def _estimate(
    method: Callable[[Moments], Solution], whole: Moments, partial: list[Moments], must_answer: bool
) -> tuple[Estimate | None, list[str]]:
    try:
        solution = method(whole)
    except NoSolution as failure:
        return None, [str(failure)]
    values, limits = dict(solution.values), dict(solution.limits)
    if abs(rho := values["rho"]) > 1:
        values["rho"] = float(np.sign(rho))
        reason = f"the leverage is {abs(rho):.3g} times the most that the model can give"
        if not must_answer:
            return None, [
                f"{methods.first_step(values)}, but then {reason} with any rho in [-1, 1]"
            ]
        limits["rho",] = f"{reason}, so rho is set to {values['rho']:g}"

    unmeasured = {name for names in limits for name in names}
    errors = dict.fromkeys(values, np.nan)
    centre = {name: value for name, value in solution.values.items() if name not in unmeasured}
    shifts = [_shift(method, whole, sample, centre) for sample in partial]
    errors.update(zip(centre, (np.std(shifts, 0) * np.sqrt(len(shifts) - 1)).tolist(), strict=True))
    return Estimate(**values, standard_errors=errors), list(limits.values())


def _shift(
    method: Callable[[Moments], Solution], whole: Moments, sample: Moments, centre: dict[str, float]
) -> Floats:
    """How far the estimates move from the whole to a partial sample.

    Where that sample has no solution, go part of the way there and extrapolate.
    """
    for fraction in 0.5 ** np.arange(20):
        with suppress(NoSolution):
            values = method(whole.towards(sample, fraction)).values
            shift = np.array([values[name] - centre[name] for name in centre]) / fraction
            if np.isfinite(shift).all():
                return np.asarray(shift)
    return np.full(len(centre), np.nan)
