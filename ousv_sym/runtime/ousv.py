"""The model as an object: its distribution, its option prices and its paths."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ousv_sym import kernels
from ousv_sym._errors import InputError
from ousv_sym.runtime.arrays import Complexes, Floats, Mask, broadcast, number, require
from ousv_sym.runtime.distribution import Law
from ousv_sym.runtime.options import time_value
from ousv_sym.runtime.simulation import Paths, simulate

Values = Floats | np.float64
Kernel = Callable[..., Any]


@dataclass(frozen=True, kw_only=True)
class OUSV:
    """The model dX = sigma dW1, dsigma = -alpha (sigma - theta) dt + k dW2, dW1 dW2 = rho dt.

    X is the zero-mean return and starts at 0. The volatility starts at ``sigma0``, or in its
    stationary law if that is None. Times are in the unit of the parameters. The arguments of the
    distribution and option methods broadcast, scalars give scalars, and NaN gives NaN.
    """

    alpha: float
    theta: float
    k: float
    rho: float
    sigma0: float | None = None

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if value is not None or name != "sigma0":
                object.__setattr__(self, name, number(name, value))
        try:
            variance = self._variance(1.0)  # the kernels know each parameter's domain
        except ValueError as error:
            raise InputError(str(error)) from None
        if not variance < 1e100:
            raise InputError("these parameters take the moments of X beyond floating point")

    def pdf(self, x: ArrayLike, t: ArrayLike) -> Values:
        """The density of X(t) at x."""
        return np.exp(self.logpdf(x, t))

    def logpdf(self, x: ArrayLike, t: ArrayLike) -> Values:
        """The logarithm of the density, which stays finite where the density underflows."""
        return self._log_density_and_tail(x, t)[0]

    def cdf(self, x: ArrayLike, t: ArrayLike) -> Values:
        """P(X(t) <= x)."""
        log_tail = self._log_density_and_tail(x, t)[1]
        return np.where(np.less(x, 0), np.exp(log_tail), -np.expm1(log_tail))[()]

    def sf(self, x: ArrayLike, t: ArrayLike) -> Values:
        """P(X(t) > x), accurate where 1 - cdf rounds to 0."""
        log_tail = self._log_density_and_tail(x, t)[1]
        return np.where(np.less(x, 0), -np.expm1(log_tail), np.exp(log_tail))[()]

    def ppf(self, q: ArrayLike, t: ArrayLike) -> Values:
        """The x with cdf(x, t) = q. As in SciPy, a q outside [0, 1] gives NaN."""
        q, t = broadcast(q=q, t=t)
        x = np.where(q == 0, -np.inf, np.where(q == 1, np.inf, np.nan))
        x[np.isnan(t)] = np.nan
        for law, at in self._laws(t):
            below_zero = np.exp(law.log_density_and_tail(np.zeros(1), -1)[1, 0])
            if (left := at & (q > 0) & (q < below_zero)).any():
                x[left] = -law.quantile(np.log(q[left]), -1)
            if (right := at & (q >= below_zero) & (q < 1)).any():
                x[right] = law.quantile(np.log1p(-q[right]), 1)
        return x[()]

    def tail_rates(self, t: ArrayLike) -> tuple[Values, Values]:
        """(left, right): to leading order the density falls as exp(-rate*|x|) on each side.

        They are where the moment generating function explodes, and inf where it never does.
        """
        (t,) = broadcast(t=t)
        left, right = np.full(t.shape, np.nan), np.full(t.shape, np.nan)
        for law, at in self._laws(t):
            left[at], right[at] = law.tail_rates
        return left[()], right[()]

    def call(
        self, strike: ArrayLike, spot: ArrayLike, t: ArrayLike, rate: ArrayLike = 0.0
    ) -> Values:
        """The price of a European call, with risk-neutral parameters and a continuous rate."""
        return self._option(1, strike, spot, t, rate)

    def put(
        self, strike: ArrayLike, spot: ArrayLike, t: ArrayLike, rate: ArrayLike = 0.0
    ) -> Values:
        """The price of a European put, with risk-neutral parameters and a continuous rate."""
        return self._option(-1, strike, spot, t, rate)

    def simulate(
        self,
        t: float,
        steps: int,
        paths: int = 1,
        *,
        seed: int | np.random.Generator | None = None,
        ends_only: bool = False,
    ) -> Paths:
        """Paths of X and sigma from time 0 to t, in equal steps.

        With ``ends_only`` only times 0 and t are kept, and memory does not grow with ``steps``.
        """
        if number("t", t) <= 0:
            raise InputError(f"t must be positive, not {t}")
        for name, count in (("steps", steps), ("paths", paths)):
            if not isinstance(count, Integral) or count < 1:
                raise InputError(f"{name} must be a positive integer, not {count!r}")
        try:
            rng = np.random.default_rng(seed)
        except (TypeError, ValueError):
            raise InputError(f"seed must be an integer >= 0 or a Generator, not {seed!r}") from None
        return simulate(self._parameters, self.sigma0, t, int(steps), int(paths), rng, ends_only)

    @property
    def _parameters(self) -> dict[str, float]:
        return {"alpha": self.alpha, "theta": self.theta, "k": self.k, "rho": self.rho}

    def _bind(self, stationary: Kernel, given: Kernel, *last: float) -> Kernel:
        """The kernel for this start, as a function of its first argument."""
        if self.sigma0 is None:
            return lambda first: stationary(first, *last, **self._parameters)
        return lambda first: given(first, *last, sigma0=self.sigma0, **self._parameters)

    def _variance(self, t: float) -> float:
        return float(self._bind(kernels.kappa2, kernels.kappa2_given)(t))

    def _laws(self, t: Floats) -> Iterator[tuple[Law, Mask]]:
        """The law of X at each distinct time, and where that time stands."""
        require("t", t, (t > 0) & (t < np.inf), "positive and finite")
        for time in np.unique(t[~np.isnan(t)]).tolist():
            if not (variance := self._variance(time)):
                raise InputError("X has no density: with these parameters it stays at 0")
            law = Law(
                self._bind(kernels.log_mgf, kernels.log_mgf_given, time),
                _rotated(self._bind(kernels.log_cf, kernels.log_cf_given, time)),
                variance**0.5,
            )
            yield law, t == time

    def _log_density_and_tail(self, x: ArrayLike, t: ArrayLike) -> tuple[Values, Values]:
        """ln pdf, and ln of the probability beyond x as seen from 0."""
        x, t = broadcast(x=x, t=t)
        density = np.where(np.isinf(x) & ~np.isnan(t), -np.inf, np.nan)
        tail = density.copy()
        for law, at in self._laws(t):
            for side, half in ((-1, x < 0), (1, x >= 0)):
                if (here := at & half & np.isfinite(x)).any():
                    density[here], tail[here] = law.log_density_and_tail(side * x[here], side)
        return density[()], tail[()]

    def _option(
        self, sign: int, strike: ArrayLike, spot: ArrayLike, t: ArrayLike, rate: ArrayLike
    ) -> Values:
        strike, spot, t, rate = broadcast(strike=strike, spot=spot, t=t, rate=rate)
        require("strike", strike, (strike >= 0) & (strike < np.inf), "finite and not negative")
        require("spot", spot, (spot > 0) & (spot < np.inf), "positive and finite")
        require("t", t, (t >= 0) & (t < np.inf), "finite and not negative")
        require("rate", rate, np.isfinite(rate), "finite")
        discounted = strike * np.exp(-rate * t)
        price = np.array(np.maximum(sign * (spot - discounted), 0))
        alive = (t > 0) & (discounted / spot > 0)
        for time in np.unique(t[alive]).tolist():
            at = alive & (t == time)
            price[at] += spot[at] * time_value(
                self._bind(kernels._log_price_log_mgf, kernels._log_price_log_mgf_given, time),
                _rotated(
                    self._bind(kernels._log_price_log_cf, kernels._log_price_log_cf_given, time)
                ),
                np.log(discounted[at] / spot[at]),
            )
        return price[()]


def _rotated(log_cf: Kernel) -> Callable[[Complexes], Complexes]:
    """ln M(z) from ln phi(omega), by z = i*omega."""
    return lambda z: log_cf(-1j * z)
