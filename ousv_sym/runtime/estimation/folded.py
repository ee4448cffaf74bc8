"""Absolute moments of normal variables. Nothing here knows the model.

Y and Z have the same mean and deviation, and the correlation c. The joint moments follow from
integration by parts, E[(Y - mean)*f(Y, Z)] = deviation^2 * E[df/dY + c*df/dZ].
"""

import numpy as np
from scipy.special import erf, owens_t

from ousv_sym.runtime.arrays import Floats


def mean_size(mean: float, deviation: float) -> float:
    """E|Y|."""
    return deviation * float(_size(mean / deviation)) if deviation else abs(mean)


def size_product(mean: float, deviation: float, c: Floats) -> Floats:
    """E[|Y| |Z|], for deviation > 0."""
    h, slope = mean / deviation, np.sqrt((1 - c) / (1 + c))
    signs = 1 - 8 * owens_t(h, slope)  # E[sign(Y) sign(Z)]
    at_zero = (1 + c) * (h * _sign(h * slope) + slope * _size(h * slope))
    return np.asarray(deviation**2 * ((h * h + c) * signs + _twice_density(h) * at_zero))


def sign_product(mean: float, deviation: float, c: Floats) -> Floats:
    """E[Y sign(Z)], for deviation > 0."""
    h = mean / deviation
    return np.asarray(mean * _sign(h) + deviation * c * _twice_density(h))


def _sign(h: Floats | float) -> Floats:
    return np.asarray(erf(h / np.sqrt(2)))


def _twice_density(h: Floats | float) -> Floats:
    return np.asarray(np.sqrt(2 / np.pi) * np.exp(-h * h / 2))


def _size(h: Floats | float) -> Floats:
    return h * _sign(h) + _twice_density(h)
