"""European options from the moment generating function M of the log of the discounted price."""

from collections.abc import Callable

import numpy as np

from ousv_sym.runtime.arrays import Complexes, Floats
from ousv_sym.runtime.fourier import Lines, integrate

_SPACING = 3.0  # the ratio between the distances of neighbouring lines from their pole
_LOSS = 6.0  # the logarithm of the integrand may exceed its least value by this much
_NEGLIGIBLE = np.log(1e-20)  # an integrand below this is small enough


def time_value(
    real_log_mgf: Callable[[Floats], Floats],
    log_mgf: Callable[[Complexes], Complexes],
    log_strike: Floats,
) -> Floats:
    """The price of the option that is out of the money, for a spot of 1 and no interest.

    The integral of M(z)*exp((1 - z)*log_strike)/(z*(z - 1)) is the call on a line right of 1, the
    put on one left of 0, and the call less 1 between the two poles. Each strike takes a line on
    which the integrand is small, so that a tiny price is not a difference of large terms.
    """
    distance = _SPACING ** np.arange(-1, 26)
    candidates = np.stack([-distance, 1 + distance])
    # A line is safe if M is still finite well beyond it.
    values = real_log_mgf(np.append([candidates, 0.5 + 1.5 * (candidates - 0.5)], 0.5))
    on_line, beyond = values[:-1].reshape(2, -1)
    safe = np.isfinite(on_line + beyond)
    u = np.append(candidates.ravel()[safe], 0.5)
    lines = Lines(u, np.append(on_line[safe], values[-1]), np.abs(np.abs(u - 0.5) - 0.5) / 4 + 0.25)

    heights = lines.log_mgf - np.log(np.abs(u * (u - 1)) / lines.scale)
    heights = heights + np.outer(log_strike, 1 - u)
    good = heights <= np.maximum(heights.min(axis=1, keepdims=True) + _LOSS, _NEGLIGIBLE)
    line_of = np.argmax(good * good.sum(axis=0), axis=1)  # shared lines save work
    u = u[line_of]
    (integral,) = integrate(log_mgf, lambda z: [1 / (z * (z - 1))], lines, log_strike, line_of)
    value = integral * np.exp(lines.log_mgf[line_of] + (1 - u) * log_strike)

    # Add the residues at the poles between each line and the side of its own option.
    strike, is_call = np.exp(log_strike), log_strike >= 0
    residues = np.where(is_call, (u < 1) - strike * (u < 0), strike * (u > 0) - (u > 1))
    return np.asarray(np.clip(value + residues, 0, np.minimum(strike, 1)))
