"""The worst error of densities, probabilities and option prices, against a slow trapezoid rule.

The reference gives each point its own line of integration and a fine even grid. It shares the
kernels with the runtime, and none of its quadrature.
"""

import numpy as np

from ousv_sym import OUSV, kernels

PAPER = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}


def trapezoid(log_cf, u, clearance, x, weight):
    """Along Re z = u, which is ``clearance`` away from the nearest singularity."""
    step = 2 * np.pi / (45 / clearance + 2 * abs(x))
    total, first = 0.0, 0
    while True:
        z = u + 1j * step * (np.arange(first, first + 4096) + 0.5)
        terms = np.exp(log_cf(-1j * z) - z * x) * weight(z)
        total, first = total + terms.real.sum(), first + 4096
        if np.abs(terms[-1]) < 1e-17 * abs(total):
            return total * step / np.pi


def density_and_tail(model, x, t):
    """The density at x, and the probability beyond x as seen from 0."""
    given = {} if model.sigma0 is None else {"sigma0": model.sigma0}
    kernel = kernels.log_cf_given if given else kernels.log_cf

    def log_cf(omega):
        return kernel(omega, t, **given, **model._parameters)

    side = 1 if x >= 0 else -1
    rate = model.tail_rates(t)[side > 0]
    lines = side * np.linspace(min(model._variance(t) ** -0.5, rate / 2), 0.95 * rate, 500)
    u = lines[np.argmin(log_cf(-1j * lines).real - lines * x)]
    clearance = min(abs(u), rate - abs(u)) / 2
    return [trapezoid(log_cf, u, clearance, x, w) for w in (np.ones_like, lambda z: side / z)]


def distribution_errors(model, t, points):
    """The worst relative errors of pdf, of cdf and sf, and of cdf(ppf); and the least density."""
    x = np.linspace(*model.ppf([1e-14, 1 - 1e-14], t), points)
    density, tail = np.transpose([density_and_tail(model, one, t) for one in x])
    q = np.geomspace(1e-14, 0.999, points)
    return (
        np.abs(model.pdf(x, t) / density - 1).max(),
        np.abs(np.where(x < 0, model.cdf(x, t), model.sf(x, t)) / tail - 1).max(),
        np.abs(model.cdf(model.ppf(q, t), t) / q - 1).max(),
        density[[0, -1]].max() / model.pdf(0, t),
    )


def call_error(model, t, strikes):
    """The worst error of calls for a spot of 1, by the integral along Re z = 1/2."""
    given = {} if model.sigma0 is None else {"sigma0": model.sigma0}
    kernel = kernels._log_price_log_cf_given if given else kernels._log_price_log_cf

    def call(strike):
        return 1 + strike * trapezoid(
            lambda omega: kernel(omega, t, **given, **model._parameters),
            0.5,
            0.5,
            np.log(strike),
            lambda z: 1 / (z * (z - 1)),
        )

    return np.abs(model.call(strikes, 1, t) - [call(strike) for strike in strikes]).max()


def main():
    print("start       days   pdf      cdf, sf  ppf      least density/peak")
    for sigma0 in (None, 0.01):
        for t in (1, 5, 20, 250, 2520):
            errors = distribution_errors(OUSV(**PAPER, sigma0=sigma0), t, 101)
            start = "stationary" if sigma0 is None else "given"
            print(f"{start:10}  {t:4}  ", "  ".join(f"{error:.1e}" for error in errors))
    print("\nyears   error of 100 calls, over the spot")
    model = OUSV(sigma0=0.25, alpha=4, theta=0.2, k=0.3, rho=-0.6)
    for t in (1 / 252, 1 / 12, 1, 10):
        print(f"{t:6.3g}  {call_error(model, t, np.linspace(0.5, 2, 100)):.1e}")


if __name__ == "__main__":
    main()
