"""NumPy functions for quantities derived from stochastic differential equations.

Written by `ousv generate`: change the request and run that again, rather than edit.

Ornstein-Uhlenbeck stochastic volatility:
    dX = sigma*dW1
    dsigma = -alpha*(sigma - theta)*dt + k*dW2
    dW1*dW2 = rho*dt

Schobel-Zhu stochastic volatility:
    dX = -sigma^2/2*dt + sigma*dW1
    dsigma = -alpha*(sigma - theta)*dt + k*dW2
    dW1*dW2 = rho*dt

Every argument broadcasts, and scalars give a scalar. NaN propagates, and a value
outside its domain raises ValueError. Each formula was derived from the SDEs, rewritten
for floating point, proved equal to the derived one, and run against mpmath on the box
that its docstring states. The condition number is the sum of |x df/dx| over the
arguments, in the unit of the error: it is large where a value crosses zero.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = [
    "cf",
    "cf_given",
    "kappa2",
    "kappa2_given",
    "kappa3",
    "kappa3_given",
    "kappa4",
    "kappa4_given",
    "kurtosis",
    "leverage",
    "log_cf",
    "log_cf_given",
    "log_mgf",
    "log_mgf_given",
    "mgf",
    "mgf_given",
    "riccati_a",
    "riccati_b",
    "riccati_c",
    "skewness",
    "stationary_pdf",
    "vol_autocorrelation",
]

_Scalar = TypeVar("_Scalar", np.float64, np.complex128)
_Value = Any  # a NumPy scalar, or one block of an array
_Formula = Callable[..., _Value]
_Domain = tuple[str, str, float, float]  # name, interval, least and greatest value

_BLOCK = 4096  # elements at a time: temporaries stay in the cache, and memory bounded


def _vectorised(
    dtype: type[_Scalar], *intervals: str
) -> Callable[[_Formula], Callable[..., NDArray[_Scalar]]]:  # fmt: skip
    """Make a formula check its arguments, broadcast them and work in blocks."""
    domains = [_domain(*text.split(" in ")) for text in intervals]

    def decorate(formula: _Formula) -> _Formula:
        def evaluate(*arguments: ArrayLike) -> _Value:
            missing: list[_Value] = []
            pairs = zip(arguments, domains, strict=True)
            values = [_checked(value, domain, missing) for value, domain in pairs]
            with np.errstate(all="ignore"):
                result = _in_blocks(formula, values, dtype)
            for value in missing:  # also where the formula does not use that argument
                np.copyto(result, np.nan, where=np.isnan(value))
            return result if result.ndim else result[()]

        return evaluate

    return decorate


def _domain(name: str, interval: str) -> _Domain:
    if interval == "C":
        return name, interval, -np.inf, np.inf
    low, high = map(float, interval[1:-1].split(","))
    least = low if interval[0] == "[" else float(np.nextafter(low, high))
    greatest = high if interval[-1] == "]" else float(np.nextafter(high, low))
    return name, interval, least, greatest


def _checked(argument: ArrayLike, domain: _Domain, missing: list[_Value]) -> _Value:
    """A scalar in double precision, or an array. One with a NaN joins ``missing``."""
    name, interval, least, greatest = domain
    if isinstance(argument, (float, int)) and least <= argument <= greatest:
        return np.float64(argument)
    value = _numbers(argument, name, interval == "C")
    if interval != "C" and value.size:
        low, high = float(value.min()), float(value.max())
        if np.isnan(low):
            missing.append(value)
            low, high = np.fmin.reduce(value, None), np.fmax.reduce(value, None)
        if low < least or high > greatest:
            outside = low if low < least else high
            raise ValueError(f"{name} must lie in {interval}, but is {outside}")
    return value if value.ndim else _double(value)(value)


def _numbers(argument: ArrayLike, name: str, may_be_complex: bool) -> _Value:
    value = np.asarray(argument)
    if value.dtype.kind == "O" and argument is not None:  # fractions, huge integers
        with suppress(TypeError, ValueError):
            value = value.astype(np.float64)
    if value.dtype.kind == "c" and not may_be_complex:
        raise ValueError(f"{name} must be real, but is complex")
    if value.dtype.kind not in "biufc":
        raise TypeError(f"{name} must be a number or an array of numbers")
    return value


def _double(value: _Value) -> _Value:
    return np.complex128 if value.dtype.kind == "c" else np.float64


def _in_blocks(formula: _Formula, values: list[_Value], dtype: _Value) -> _Value:
    """Scalars stay scalars, so what depends on them alone costs next to nothing."""
    places = [place for place, value in enumerate(values) if value.ndim]
    if not places:
        return np.array(formula(*values), dtype)
    arrays = [values[place] for place in places]
    first = arrays[0]
    if len(arrays) == 1 and 0 < first.size <= _BLOCK:  # spare the iterator's set-up
        values[places[0]] = first.astype(_double(first), copy=False).ravel()
        result = np.empty(first.size, dtype)
        result[...] = formula(*values)
        return result.reshape(first.shape)
    with np.nditer(
        [*arrays, None],
        flags=["buffered", "external_loop", "zerosize_ok"],
        op_dtypes=[*map(_double, arrays), dtype],
        casting="same_kind",
        buffersize=_BLOCK,
    ) as blocks:
        for *inputs, output in blocks:
            for place, block in zip(places, inputs, strict=True):
                values[place] = block
            output[...] = formula(*values)
        return blocks.operands[-1]


_PARAMETERS1 = (
    "alpha in (0, inf)",
    "theta in [0, inf)",
    "k in [0, inf)",
    "rho in [-1, 1]",
)
_PARAMETERS2 = (
    "sigma0 in (-inf, inf)",
    "alpha in (0, inf)",
    "theta in [0, inf)",
    "k in [0, inf)",
    "rho in [-1, 1]",
)


def riccati_a(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """A of cf_given = exp(-A*sigma0^2 - B*sigma0 - C).

    riccati(X, A), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], alpha in [0.0001, 100],
    theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _riccati_a_formula(omega, t, alpha, theta, k, rho)


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS1)
def _riccati_a_formula(
    omega: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = u**2
    eta_plus_zeta = _root_plus(eta, zeta, -(k**2) * v1)
    x = t * eta
    f1, f2 = _shapes1(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v1 * over_D * f2
    return _inside_strip(A, _explodes1, omega, t, alpha, k, rho)


def riccati_b(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """B of cf_given = exp(-A*sigma0^2 - B*sigma0 - C).

    riccati(X, B), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], alpha in [0.0001, 100],
    theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _riccati_b_formula(omega, t, alpha, theta, k, rho)


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS1)
def _riccati_b_formula(
    omega: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = u**2
    eta_plus_zeta = _root_plus(eta, zeta, -(k**2) * v1)
    x = t * eta
    f1, f2, f3 = _shapes2(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    B = -0.5 * alpha * theta * t**2 * v1 * over_D * f3
    return _inside_strip(B, _explodes1, omega, t, alpha, k, rho)


def riccati_c(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """C of cf_given = exp(-A*sigma0^2 - B*sigma0 - C).

    riccati(X, C), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], alpha in [0.0001, 100],
    theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _riccati_c_formula(omega, t, alpha, theta, k, rho)


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS1)
def _riccati_c_formula(
    omega: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = k**2
    v2 = u**2
    v3 = -v1 * v2
    eta_plus_zeta = _root_plus(eta, zeta, v3)
    x = t * eta
    f1, f2, f3, f4, f5 = _shapes3(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    eta_minus_zeta = v3 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v4 = alpha**2 * theta**2 * t**3 * v2 * over_D
    v5 = -0.5 * v1 * v2 * (t**2 * eta * f3 + g * z * _log_remainder(z, D))
    C = v5 / eta_plus_zeta - v4 * (1 / 24 * t * f5 * zeta + 1 / 6 * f4)
    return _inside_strip(C, _explodes1, omega, t, alpha, k, rho)


def log_cf(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """The logarithm of cf, continuous in omega.

    log_cf(X), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 for |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001,
    1000], alpha in [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in
    [1e-06, 10], rho in [-1, 1].
    """
    return _log_cf_formula(omega, t, alpha, theta, k, rho)


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS1)
def _log_cf_formula(
    omega: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = k**2
    v2 = u**2
    v3 = -v1 * v2
    eta_plus_zeta = _root_plus(eta, zeta, v3)
    x = t * eta
    f1, f2, f3, f4, f5, f6 = _shapes4(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v2 * over_D * f2
    v4 = t**2
    B = -0.5 * alpha * theta * v4 * v2 * over_D * f4
    eta_minus_zeta = v3 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v5 = theta**2
    v6 = 1 / 24 * t * f6 * zeta + 1 / 6 * f5
    v7 = -0.5 * v1 * v2 * (v4 * eta * f3 + g * z * _log_remainder(z, D))
    C = v7 / eta_plus_zeta - alpha**2 * v5 * t**3 * v2 * over_D * v6
    v8 = 0.25 * (4 * v5 * alpha * A + B * (4 * alpha * theta - v1 * B))
    v9 = -0.5 * _log1p(v1 / alpha * A) - v8 / (alpha + v1 * A) - C
    return _inside_strip(v9, _explodes2, omega, t, alpha, k, rho)


def log_cf_given(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """The logarithm of cf, continuous in omega, given sigma0.

    log_cf(X), from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 for |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001,
    1000], sigma0 in [0.003, 1], alpha in [0.0001, 100], theta in [0.003, 1],
    k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _log_cf_given_formula(omega, t, sigma0, alpha, theta, k, rho)


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS2)
def _log_cf_given_formula(
    omega: _Value,
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = k**2
    v2 = u**2
    v3 = -v1 * v2
    eta_plus_zeta = _root_plus(eta, zeta, v3)
    x = t * eta
    f1, f2, f3, f4, f5, f6 = _shapes4(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v2 * over_D * f2
    v4 = t**2
    B = -0.5 * alpha * theta * v4 * v2 * over_D * f4
    eta_minus_zeta = v3 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v5 = alpha**2 * theta**2 * t**3 * v2 * over_D
    v6 = -0.5 * v1 * v2 * (v4 * eta * f3 + g * z * _log_remainder(z, D))
    C = v6 / eta_plus_zeta - v5 * (1 / 24 * t * f6 * zeta + 1 / 6 * f5)
    v7 = -(sigma0**2) * A - sigma0 * B - C
    return _inside_strip(v7, _explodes1, omega, t, alpha, k, rho)


def cf(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """The characteristic function E[exp(i*omega*X(t))].

    cf(X), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Absolute error under 1e-13 for |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001,
    1000], alpha in [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in
    [1e-06, 10], rho in [-1, 1].
    """
    return _cf_formula(omega, t, alpha, theta, k, rho)


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS1)
def _cf_formula(
    omega: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = k**2
    v2 = u**2
    v3 = -v1 * v2
    eta_plus_zeta = _root_plus(eta, zeta, v3)
    x = t * eta
    f1, f2, f3, f4, f5 = _shapes5(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v2 * over_D * f2
    B = -0.5 * alpha * theta * t**2 * v2 * over_D * f3
    eta_minus_zeta = v3 / eta_plus_zeta
    v4 = theta**2
    v5 = 1 / 24 * t * f5 * zeta + 1 / 6 * f4
    v6 = 0.5 * _log(D) - alpha**2 * v4 * t**3 * v2 * over_D * v5
    C = v6 + 0.5 * t * eta_minus_zeta
    v7 = 0.25 * (4 * v4 * alpha * A + B * (4 * alpha * theta - v1 * B))
    exponent = -0.5 * _log1p(v1 / alpha * A) - v7 / (alpha + v1 * A) - C
    return _inside_strip(_exp(exponent), _explodes2, omega, t, alpha, k, rho)


def cf_given(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """The characteristic function E[exp(i*omega*X(t))], given sigma0.

    cf(X), from a given start, in the model 'Ornstein-Uhlenbeck stochastic volatility'.

    Absolute error under 1e-13 for |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001,
    1000], sigma0 in [0.003, 1], alpha in [0.0001, 100], theta in [0.003, 1],
    k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _cf_given_formula(omega, t, sigma0, alpha, theta, k, rho)


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS2)
def _cf_given_formula(
    omega: _Value,
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = u**2
    v2 = -(k**2) * v1
    eta_plus_zeta = _root_plus(eta, zeta, v2)
    x = t * eta
    f1, f2, f3, f4, f5 = _shapes5(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v1 * over_D * f2
    B = -0.5 * alpha * theta * t**2 * v1 * over_D * f3
    eta_minus_zeta = v2 / eta_plus_zeta
    v3 = alpha**2 * theta**2 * t**3 * v1 * over_D
    v4 = 0.5 * _log(D) - v3 * (1 / 24 * t * f5 * zeta + 1 / 6 * f4)
    C = v4 + 0.5 * t * eta_minus_zeta
    exponent = -(sigma0**2) * A - sigma0 * B - C
    return _inside_strip(_exp(exponent), _explodes1, omega, t, alpha, k, rho)


def log_mgf(
    u: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The logarithm of mgf.

    log_mgf(X), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |u|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], alpha in [0.0001, 100], theta
    in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _log_mgf_formula(u, t, alpha, theta, k, rho)


@_vectorised(np.float64, "u in (-inf, inf)", "t in [0, inf)", *_PARAMETERS1)
def _log_mgf_formula(
    u: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = k**2
    v2 = u**2
    v3 = -v1 * v2
    eta_plus_zeta = _root_plus(eta, zeta, v3)
    x = t * eta
    f1, f2, f3, f4, f5, f6 = _shapes4(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v2 * over_D * f2
    v4 = t**2
    B = -0.5 * alpha * theta * v4 * v2 * over_D * f4
    eta_minus_zeta = v3 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v5 = theta**2
    v6 = 1 / 24 * t * f6 * zeta + 1 / 6 * f5
    v7 = -0.5 * v1 * v2 * (v4 * eta * f3 + g * z * _log_remainder(z, D))
    C = v7 / eta_plus_zeta - alpha**2 * v5 * t**3 * v2 * over_D * v6
    v8 = alpha + v1 * A
    v9 = 0.25 * (4 * v5 * alpha * A + B * (4 * alpha * theta - v1 * B)) / v8
    v10 = np.logical_or(_passed_zero(D, x), _not_positive(v8 / alpha))
    v11 = np.real(-0.5 * _log1p(v1 / alpha * A) - v9 - C)
    return _unless_exploded(v11, v10, np.inf)


def log_mgf_given(
    u: ArrayLike,
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The logarithm of mgf, given sigma0.

    log_mgf(X), from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |u|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], sigma0 in [0.003, 1], alpha in
    [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in
    [-1, 1].
    """
    return _log_mgf_given_formula(u, t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "u in (-inf, inf)", "t in [0, inf)", *_PARAMETERS2)
def _log_mgf_given_formula(
    u: _Value,
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = k**2
    v2 = u**2
    v3 = -v1 * v2
    eta_plus_zeta = _root_plus(eta, zeta, v3)
    x = t * eta
    f1, f2, f3, f4, f5, f6 = _shapes4(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v2 * over_D * f2
    v4 = t**2
    B = -0.5 * alpha * theta * v4 * v2 * over_D * f4
    eta_minus_zeta = v3 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v5 = alpha**2 * theta**2 * t**3 * v2 * over_D
    v6 = -0.5 * v1 * v2 * (v4 * eta * f3 + g * z * _log_remainder(z, D))
    C = v6 / eta_plus_zeta - v5 * (1 / 24 * t * f6 * zeta + 1 / 6 * f5)
    v7 = np.real(-(sigma0**2) * A - sigma0 * B - C)
    return _unless_exploded(v7, _passed_zero(D, x), np.inf)


def mgf(
    u: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The moment generating function E[exp(u*X(t))].

    mgf(X), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |u|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], alpha in [0.0001, 100], theta
    in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _mgf_formula(u, t, alpha, theta, k, rho)


@_vectorised(np.float64, "u in (-inf, inf)", "t in [0, inf)", *_PARAMETERS1)
def _mgf_formula(
    u: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = k**2
    v2 = u**2
    v3 = -v1 * v2
    eta_plus_zeta = _root_plus(eta, zeta, v3)
    x = t * eta
    f1, f2, f3, f4, f5 = _shapes5(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v2 * over_D * f2
    B = -0.5 * alpha * theta * t**2 * v2 * over_D * f3
    eta_minus_zeta = v3 / eta_plus_zeta
    v4 = theta**2
    v5 = 1 / 24 * t * f5 * zeta + 1 / 6 * f4
    v6 = 0.5 * _log(D) - alpha**2 * v4 * t**3 * v2 * over_D * v5
    C = v6 + 0.5 * t * eta_minus_zeta
    v7 = alpha + v1 * A
    v8 = 0.25 * (4 * v4 * alpha * A + B * (4 * alpha * theta - v1 * B)) / v7
    exponent = np.real(-0.5 * _log1p(v1 / alpha * A) - v8 - C)
    v9 = np.logical_or(_passed_zero(D, x), _not_positive(v7 / alpha))
    return _unless_exploded(np.exp(exponent), v9, np.inf)


def mgf_given(
    u: ArrayLike,
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The moment generating function E[exp(u*X(t))], given sigma0.

    mgf(X), from a given start, in the model 'Ornstein-Uhlenbeck stochastic volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |u|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], sigma0 in [0.003, 1], alpha in
    [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in
    [-1, 1].
    """
    return _mgf_given_formula(u, t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "u in (-inf, inf)", "t in [0, inf)", *_PARAMETERS2)
def _mgf_given_formula(
    u: _Value,
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = u**2
    v2 = -(k**2) * v1
    eta_plus_zeta = _root_plus(eta, zeta, v2)
    x = t * eta
    f1, f2, f3, f4, f5 = _shapes5(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v1 * over_D * f2
    B = -0.5 * alpha * theta * t**2 * v1 * over_D * f3
    eta_minus_zeta = v2 / eta_plus_zeta
    v3 = alpha**2 * theta**2 * t**3 * v1 * over_D
    v4 = 0.5 * _log(D) - v3 * (1 / 24 * t * f5 * zeta + 1 / 6 * f4)
    C = v4 + 0.5 * t * eta_minus_zeta
    exponent = np.real(-(sigma0**2) * A - sigma0 * B - C)
    return _unless_exploded(np.exp(exponent), _passed_zero(D, x), np.inf)


def kappa2(
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The variance of X(t).

    cumulant(X, 2), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        t*(2*alpha*theta^2 + k^2)/(2*alpha)

    Relative error under 1e-13 for t in [0.0001, 1000], alpha in [0.0001, 100], theta in
    [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _kappa2_formula(t, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS1)
def _kappa2_formula(
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    return 0.5 * (k**2 + 2 * theta**2 * alpha) / alpha * t


def kappa2_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The variance of X(t), given sigma0.

    cumulant(X, 2), from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        (2*alpha*sigma0^2 + 4*alpha*sigma0*theta + 2*alpha*t*(2*alpha*theta^2 + k^2) -
        6*alpha*theta^2 - k^2 + 8*alpha*theta*(theta - sigma0)*exp(-alpha*t) -
        (2*alpha*sigma0^2 - 4*alpha*sigma0*theta + 2*alpha*theta^2 -
        k^2)*exp(-2*alpha*t))/(4*alpha^2)

    Relative error under 1e-13 for t in [0.0001, 1000], sigma0 in [0.003, 1], alpha in
    [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in
    [-1, 1].
    """
    return _kappa2_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _kappa2_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2, f3, f4 = _shapes6(alpha * t)
    v1 = alpha * theta * (1 / 3 * alpha * theta * f4 * t + sigma0 * f3)
    return t * (sigma0**2 * f1 + t * (0.5 * k**2 * f2 + v1))


def kappa3(
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The third cumulant of X(t).

    cumulant(X, 3), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        3*k*rho*(2*alpha*t*(4*alpha*theta^2 + k^2) - 8*alpha*theta^2 - k^2 +
        8*alpha*theta^2*exp(-alpha*t) + k^2*exp(-2*alpha*t))/(4*alpha^3)

    Relative error under 1e-13 for t in [0.0001, 1000], alpha in [0.0001, 100], theta in
    [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _kappa3_formula(t, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS1)
def _kappa3_formula(
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2 = _shapes7(alpha * t)
    return k * rho * t**2 * (3 * theta**2 * f1 + 1.5 * k**2 / alpha * f2)


def kappa3_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The third cumulant of X(t), given sigma0.

    cumulant(X, 3), from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        3*k*rho*(alpha*sigma0^2 + 4*alpha*sigma0*theta + alpha*t*(4*alpha*theta^2 + k^2)
        - 9*alpha*theta^2 - k^2 - 4*alpha*theta*(alpha*t*(sigma0 - theta) + 2*sigma0 -
        3*theta)*exp(-alpha*t) - (alpha*sigma0^2 - 4*alpha*sigma0*theta +
        alpha*t*(2*alpha*sigma0^2 - 4*alpha*sigma0*theta + 2*alpha*theta^2 - k^2) +
        3*alpha*theta^2 - k^2)*exp(-2*alpha*t))/(2*alpha^3)

    Relative error under 1e-13 for t in [0.0001, 1000], sigma0 in [0.003, 1], alpha in
    [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in
    [-1, 1].
    """
    return _kappa3_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _kappa3_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2, f3, f4 = _shapes8(alpha * t)
    v1 = alpha * theta * (3 * sigma0 * f3 + 0.75 * alpha * theta * f4 * t)
    return k * rho * t**2 * (3 * sigma0**2 * f1 + t * (k**2 * f2 + v1))


def kappa4(
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The fourth cumulant of X(t).

    cumulant(X, 4), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        3*k^2*(2*alpha*t*(24*alpha*rho^2*theta^2 + 8*alpha*theta^2 + 4*k^2*rho^2 + k^2)
        - 88*alpha*rho^2*theta^2 - 16*alpha*theta^2 - 8*k^2*rho^2 - k^2 +
        16*alpha*theta^2*(2*alpha*rho^2*t + 6*rho^2 + 1)*exp(-alpha*t) +
        (8*alpha*k^2*rho^2*t - 8*alpha*rho^2*theta^2 + 8*k^2*rho^2 +
        k^2)*exp(-2*alpha*t))/(4*alpha^4)

    Relative error under 1e-13 for t in [0.0001, 1000], alpha in [0.0001, 100], theta in
    [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _kappa4_formula(t, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS1)
def _kappa4_formula(
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2, f3, f4 = _shapes9(alpha * t)
    v1 = k**2
    v2 = rho**2
    v3 = theta**2
    v4 = (6 * v3 * f1 + v1 * (4 * v2 * f3 * t + 1.5 / alpha * f2)) / alpha
    return v1 * t**2 * (8 * v2 * v3 * f4 * t + v4)


def kappa4_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The fourth cumulant of X(t), given sigma0.

    cumulant(X, 4), from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility'.

    Relative error under 1e-13 for t in [0.0001, 1000], sigma0 in [0.003, 1], alpha in
    [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in
    [-1, 1].
    """
    return _kappa4_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _kappa4_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2, f3, f4, f5, f6, f7, f8 = _shapes10(alpha * t)
    v1 = k**2
    v2 = rho**2
    v3 = alpha * theta
    v4 = v3 * t * (7 / 5 * v2 * f7 + 8 / 5 * f8)
    v5 = v3 * (v4 + sigma0 * (5 * f5 + 7 * v2 * f6))
    v6 = sigma0**2 * (4 * f1 + 8 * v2 * f2)
    return v1 * t**3 * (v6 + t * (v1 * (f4 + 2 * v2 * f3) + v5))


def skewness(
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The skewness of X(t).

    skewness(X), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        3*sqrt(2)*k*rho*(2*alpha*t*(4*alpha*theta^2 + k^2) - 8*alpha*theta^2 - k^2 +
        8*alpha*theta^2*exp(-alpha*t) +
        k^2*exp(-2*alpha*t))/(2*alpha^(3/2)*t^(3/2)*(2*alpha*theta^2 + k^2)^(3/2))

    Relative error under 1e-13 for t in [0.0001, 1000], alpha in [0.0001, 100], theta in
    [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _skewness_formula(t, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS1)
def _skewness_formula(
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2 = _shapes7(alpha * t)
    v1 = k**2
    v2 = theta**2
    v3 = np.sqrt(2) * np.sqrt(alpha) * k * rho
    v4 = v3 / np.sqrt(v1 + 2 * v2 * alpha) ** 3 * np.sqrt(t)
    return v4 * (3 * v1 * f2 + 6 * v2 * alpha * f1)


def kurtosis(
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The excess kurtosis of X(t).

    kurtosis(X), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        3*k^2*(2*alpha*t*(24*alpha*rho^2*theta^2 + 8*alpha*theta^2 + 4*k^2*rho^2 + k^2)
        - 88*alpha*rho^2*theta^2 - 16*alpha*theta^2 - 8*k^2*rho^2 - k^2 +
        16*alpha*theta^2*(2*alpha*rho^2*t + 6*rho^2 + 1)*exp(-alpha*t) +
        (8*alpha*k^2*rho^2*t - 8*alpha*rho^2*theta^2 + 8*k^2*rho^2 +
        k^2)*exp(-2*alpha*t))/(alpha^2*t^2*(2*alpha*theta^2 + k^2)^2)

    Relative error under 1e-13 for t in [0.0001, 1000], alpha in [0.0001, 100], theta in
    [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _kurtosis_formula(t, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS1)
def _kurtosis_formula(
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2, f3, f4 = _shapes9(alpha * t)
    v1 = k**2
    v2 = theta**2
    v3 = 24 * v2 * f1 + rho**2 * t * (16 * v1 * f3 + 32 * v2 * alpha * f4)
    return v1 / (v1 + 2 * v2 * alpha) ** 2 * (6 * v1 * f2 + alpha * v3)


def leverage(
    tau: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The leverage function.

    E[dX(t+tau)^2*dX(t)]/Var[dX(t)]^2, from a stationary start, in the model
    'Ornstein-Uhlenbeck stochastic volatility':

        4*alpha*k*rho*(2*alpha*theta^2*exp(-alpha*tau) +
        k^2*exp(-2*alpha*tau))/(2*alpha*theta^2 + k^2)^2

    At tau = 0, the limit from above. Relative error under 1e-13 (times the condition
    number, if above 10) for tau in [0.0001, 1000], alpha in [0.0001, 100], theta in
    [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _leverage_formula(tau, alpha, theta, k, rho)


@_vectorised(np.float64, "tau in [0, inf)", *_PARAMETERS1)
def _leverage_formula(
    tau: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    v1 = k**2
    v2 = theta**2
    v3 = 8 * v2 * alpha * np.exp(-alpha * tau)
    v4 = alpha * k * rho / (v1 + 2 * v2 * alpha) ** 2
    return v4 * (4 * v1 * np.exp(-2 * alpha * tau) + v3)


def vol_autocorrelation(
    tau: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The volatility's correlation function, neither centred nor normalised.

    E[sigma(t+tau)*sigma(t)], from a stationary start, in the model 'Ornstein-Uhlenbeck
    stochastic volatility':

        (2*alpha*theta^2 + k^2*exp(-alpha*tau))/(2*alpha)

    Relative error under 1e-13 for tau in [0.0001, 1000], alpha in [0.0001, 100], theta
    in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _vol_autocorrelation_formula(tau, alpha, theta, k, rho)


@_vectorised(np.float64, "tau in [0, inf)", *_PARAMETERS1)
def _vol_autocorrelation_formula(
    tau: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    return theta**2 + 0.5 * k**2 / alpha * np.exp(-alpha * tau)


def stationary_pdf(
    sigma: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The stationary density of the volatility.

    pdf(sigma), from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        sqrt(alpha)*exp(-alpha*(sigma - theta)^2/k^2)/(sqrt(pi)*k)

    Relative error under 1e-13 (times the condition number, if above 10) for (sigma -
    E[sigma])/(sqrt(Var[sigma])) in [-8, 8], alpha in [0.0001, 100], theta in [0.003,
    1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _stationary_pdf_formula(sigma, alpha, theta, k, rho)


@_vectorised(np.float64, "sigma in (-inf, inf)", *_PARAMETERS1)
def _stationary_pdf_formula(
    sigma: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    variance = 0.5 * k**2 / alpha
    v1 = sigma - theta
    v2 = 0.5 * np.sqrt(2) / (np.sqrt(variance) * np.sqrt(np.pi))
    v3 = v2 * np.exp(-0.5 / variance * v1**2)
    return _where_zero(variance, _where_zero(v1, np.inf, 0), v3)


def _log_price_log_cf(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """log_cf of the log price.

    log_cf(X), from a stationary start, in the model 'Schobel-Zhu stochastic
    volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], alpha in [0.0001, 100],
    theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _private_log_price_log_cf_formula(omega, t, alpha, theta, k, rho)


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS1)
def _private_log_price_log_cf_formula(
    omega: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    v1 = alpha**2
    v2 = v1 + k * u * (k - 2 * alpha * rho - k * (1 - rho) * (1 + rho) * u)
    eta = _sqrt(v2)
    v3 = k**2
    v4 = 1 - u
    v5 = v3 * u * v4
    eta_plus_zeta = _root_plus(eta, zeta, v5)
    x = t * eta
    f1, f2, f3, f4, f5, f6 = _shapes4(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    v6 = u - 1
    A = _where_zero(v6, 0, 0.5 * t * over_D * f2 * u * v4)
    v7 = t**2
    B = _where_zero(v6, 0, 0.5 * alpha * theta * v7 * over_D * f4 * u * v4)
    eta_minus_zeta = v5 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v8 = theta**2
    v9 = 1 / 24 * t * f6 * zeta + 1 / 6 * f5
    v10 = 0.5 * v3 * u * v4 * (v7 * eta * f3 + g * z * _log_remainder(z, D))
    v11 = v1 * v8 * t**3 * over_D * u * v4 * v9 + v10 / eta_plus_zeta
    C = _where_zero(v6, 0, v11)
    v12 = 0.25 * (4 * v8 * alpha * A + B * (4 * alpha * theta - v3 * B))
    v13 = -0.5 * _log1p(v3 / alpha * A) - v12 / (alpha + v3 * A) - C
    return _inside_strip(v13, _explodes3, omega, t, alpha, k, rho)


def _log_price_log_cf_given(
    omega: ArrayLike,
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.complex128]:
    """log_cf of the log price, given sigma0.

    log_cf(X), from a given start, in the model 'Schobel-Zhu stochastic volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |omega|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], sigma0 in [0.003, 1],
    alpha in [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10],
    rho in [-1, 1].
    """
    return _private_log_price_log_cf_given_formula(
        omega,
        t,
        sigma0,
        alpha,
        theta,
        k,
        rho,
    )


@_vectorised(np.complex128, "omega in C", "t in [0, inf)", *_PARAMETERS2)
def _private_log_price_log_cf_given_formula(
    omega: _Value,
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    u = _I * omega
    zeta = alpha - k * rho * u
    v1 = alpha**2
    v2 = v1 + k * u * (k - 2 * alpha * rho - k * (1 - rho) * (1 + rho) * u)
    eta = _sqrt(v2)
    v3 = k**2
    v4 = 1 - u
    v5 = v3 * u * v4
    eta_plus_zeta = _root_plus(eta, zeta, v5)
    x = t * eta
    f1, f2, f3, f4, f5, f6 = _shapes4(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    v6 = u - 1
    A = _where_zero(v6, 0, 0.5 * t * over_D * f2 * u * v4)
    v7 = t**2
    B = _where_zero(v6, 0, 0.5 * alpha * theta * v7 * over_D * f4 * u * v4)
    eta_minus_zeta = v5 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v8 = v1 * theta**2 * t**3 * over_D * u * v4
    v9 = 0.5 * v3 * u * v4 * (v7 * eta * f3 + g * z * _log_remainder(z, D))
    v10 = v8 * (1 / 24 * t * f6 * zeta + 1 / 6 * f5) + v9 / eta_plus_zeta
    C = _where_zero(v6, 0, v10)
    v11 = -(sigma0**2) * A - sigma0 * B - C
    return _inside_strip(v11, _explodes4, omega, t, alpha, k, rho)


def _log_price_log_mgf(
    u: ArrayLike,
    t: ArrayLike,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """log_mgf of the log price.

    log_mgf(X), from a stationary start, in the model 'Schobel-Zhu stochastic
    volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |u|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], alpha in [0.0001, 100], theta
    in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _private_log_price_log_mgf_formula(u, t, alpha, theta, k, rho)


@_vectorised(np.float64, "u in (-inf, inf)", "t in [0, inf)", *_PARAMETERS1)
def _private_log_price_log_mgf_formula(
    u: _Value,
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    zeta = alpha - k * rho * u
    v1 = alpha**2
    v2 = v1 + k * u * (k - 2 * alpha * rho - k * (1 - rho) * (1 + rho) * u)
    eta = _sqrt(v2)
    v3 = k**2
    v4 = 1 - u
    v5 = v3 * u * v4
    eta_plus_zeta = _root_plus(eta, zeta, v5)
    x = t * eta
    f1, f2, f3, f4, f5, f6 = _shapes4(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    v6 = u - 1
    A = _where_zero(v6, 0, 0.5 * t * over_D * f2 * u * v4)
    v7 = t**2
    B = _where_zero(v6, 0, 0.5 * alpha * theta * v7 * over_D * f4 * u * v4)
    eta_minus_zeta = v5 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v8 = theta**2
    v9 = 1 / 24 * t * f6 * zeta + 1 / 6 * f5
    v10 = 0.5 * v3 * u * v4 * (v7 * eta * f3 + g * z * _log_remainder(z, D))
    v11 = v1 * v8 * t**3 * over_D * u * v4 * v9 + v10 / eta_plus_zeta
    C = _where_zero(v6, 0, v11)
    v12 = alpha + v3 * A
    v13 = 0.25 * (4 * v8 * alpha * A + B * (4 * alpha * theta - v3 * B)) / v12
    v14 = np.logical_or(_passed_zero(D, x), _not_positive(v12 / alpha))
    v15 = np.real(-0.5 * _log1p(v3 / alpha * A) - v13 - C)
    return _unless_exploded(v15, v14, np.inf)


def _log_price_log_mgf_given(
    u: ArrayLike,
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """log_mgf of the log price, given sigma0.

    log_mgf(X), from a given start, in the model 'Schobel-Zhu stochastic volatility'.

    Relative error under 1e-13 (times the condition number, if above 10) for
    |u|*sqrt(Var[X]) in [0.001, 20], t in [0.0001, 1000], sigma0 in [0.003, 1], alpha in
    [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in
    [-1, 1].
    """
    return _private_log_price_log_mgf_given_formula(u, t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "u in (-inf, inf)", "t in [0, inf)", *_PARAMETERS2)
def _private_log_price_log_mgf_given_formula(
    u: _Value,
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    zeta = alpha - k * rho * u
    v1 = alpha**2
    v2 = v1 + k * u * (k - 2 * alpha * rho - k * (1 - rho) * (1 + rho) * u)
    eta = _sqrt(v2)
    v3 = k**2
    v4 = 1 - u
    v5 = v3 * u * v4
    eta_plus_zeta = _root_plus(eta, zeta, v5)
    x = t * eta
    f1, f2, f3, f4, f5, f6 = _shapes4(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    v6 = u - 1
    A = _where_zero(v6, 0, 0.5 * t * over_D * f2 * u * v4)
    v7 = t**2
    B = _where_zero(v6, 0, 0.5 * alpha * theta * v7 * over_D * f4 * u * v4)
    eta_minus_zeta = v5 / eta_plus_zeta
    z = -eta_minus_zeta * g
    v8 = v1 * theta**2 * t**3 * over_D * u * v4
    v9 = 0.5 * v3 * u * v4 * (v7 * eta * f3 + g * z * _log_remainder(z, D))
    v10 = v8 * (1 / 24 * t * f6 * zeta + 1 / 6 * f5) + v9 / eta_plus_zeta
    C = _where_zero(v6, 0, v10)
    v11 = np.real(-(sigma0**2) * A - sigma0 * B - C)
    return _unless_exploded(v11, _passed_zero(D, x), np.inf)


def _vol_mean(
    t: ArrayLike = 0.0,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The mean of the volatility.

    E[sigma], from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        theta

    Relative error under 1e-13 (times the condition number, if above 10) for t in
    [0.0001, 1000], alpha in [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha))
    in [1e-06, 10], rho in [-1, 1].
    """
    return _private_vol_mean_formula(t, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS1)
def _private_vol_mean_formula(
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    return theta


def _vol_mean_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The mean of the volatility, given sigma0.

    E[sigma], from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        theta + (sigma0 - theta)*exp(-alpha*t)

    Relative error under 1e-13 (times the condition number, if above 10) for t in
    [0.0001, 1000], sigma0 in [0.003, 1], alpha in [0.0001, 100], theta in [0.003, 1],
    k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _private_vol_mean_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _private_vol_mean_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    (f1,) = _shapes11(alpha * t)
    return alpha * theta * f1 * t + sigma0 * np.exp(-alpha * t)


def _vol_variance(
    t: ArrayLike = 0.0,
    *,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The variance of the volatility.

    Var[sigma], from a stationary start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        k^2/(2*alpha)

    Relative error under 1e-13 (times the condition number, if above 10) for t in
    [0.0001, 1000], alpha in [0.0001, 100], theta in [0.003, 1], k/(theta*sqrt(2*alpha))
    in [1e-06, 10], rho in [-1, 1].
    """
    return _private_vol_variance_formula(t, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS1)
def _private_vol_variance_formula(
    t: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    return 0.5 * k**2 / alpha


def _vol_variance_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The variance of the volatility, given sigma0.

    Var[sigma], from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        k^2*(1 - exp(-2*alpha*t))/(2*alpha)

    Relative error under 1e-13 (times the condition number, if above 10) for t in
    [0.0001, 1000], sigma0 in [0.003, 1], alpha in [0.0001, 100], theta in [0.003, 1],
    k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _private_vol_variance_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _private_vol_variance_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    (f1,) = _shapes11(2 * alpha * t)
    return k**2 * f1 * t


def _kappa11_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The joint cumulant of X and sigma.

    Cov[X, sigma], from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        k*rho*(theta + (alpha*sigma0*t - alpha*t*theta - theta)*exp(-alpha*t))/alpha

    Relative error under 1e-13 (times the condition number, if above 10) for t in
    [0.0001, 1000], sigma0 in [0.003, 1], alpha in [0.0001, 100], theta in [0.003, 1],
    k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _private_kappa11_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _private_kappa11_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    (f1,) = _shapes12(alpha * t)
    v1 = 0.5 * alpha * theta * f1 * t + sigma0 * np.exp(-alpha * t)
    return k * rho * t * v1


def _kappa12_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The joint cumulant of X, sigma and sigma.

    Cov[X, sigma^2] - 2*E[sigma]*Cov[X, sigma], from a given start, in the model
    'Ornstein-Uhlenbeck stochastic volatility':

        k^3*rho*(1 - (2*alpha*t + 1)*exp(-2*alpha*t))/(2*alpha^2)

    Relative error under 1e-13 (times the condition number, if above 10) for t in
    [0.0001, 1000], sigma0 in [0.003, 1], alpha in [0.0001, 100], theta in [0.003, 1],
    k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _private_kappa12_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _private_kappa12_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    (f1,) = _shapes12(2 * alpha * t)
    return k**3 * rho * t**2 * f1


def _kappa21_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The joint cumulant of X, X and sigma.

    Cov[X^2, sigma], from a given start, in the model 'Ornstein-Uhlenbeck stochastic
    volatility':

        k^2*(2*theta*(2*rho^2 + 1) + (2*alpha^2*rho^2*t^2*(sigma0 - theta) -
        2*alpha*t*(2*rho^2*theta - sigma0 + theta) - 4*rho^2*theta - sigma0 -
        3*theta)*exp(-alpha*t) + 2*theta*exp(-2*alpha*t) + (sigma0 -
        theta)*exp(-3*alpha*t))/(2*alpha^2)

    Relative error under 1e-13 (times the condition number, if above 10) for t in
    [0.0001, 1000], sigma0 in [0.003, 1], alpha in [0.0001, 100], theta in [0.003, 1],
    k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _private_kappa21_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _private_kappa21_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2, f3 = _shapes13(alpha * t)
    v1 = rho**2
    v2 = np.exp(-alpha * t)
    v3 = alpha * theta * t * (1 / 3 * v1 * f2 + 2 / 3 * f3)
    return k**2 * t**2 * (v3 + sigma0 * (v1 * v2 + f1 * v2))


def _kappa22_given(
    t: ArrayLike,
    *,
    sigma0: ArrayLike,
    alpha: ArrayLike,
    theta: ArrayLike,
    k: ArrayLike,
    rho: ArrayLike,
) -> NDArray[np.float64]:
    """The joint cumulant of X, X, sigma and sigma.

    Cov[X^2, sigma^2] - 2*E[sigma]*Cov[X^2, sigma] - 2*Cov[X, sigma]^2, from a given
    start, in the model 'Ornstein-Uhlenbeck stochastic volatility':

        k^4*(4*rho^2 + 1 - 4*(2*alpha^2*rho^2*t^2 + alpha*t*(2*rho^2 + 1) +
        rho^2)*exp(-2*alpha*t) - exp(-4*alpha*t))/(4*alpha^3)

    Relative error under 1e-13 (times the condition number, if above 10) for t in
    [0.0001, 1000], sigma0 in [0.003, 1], alpha in [0.0001, 100], theta in [0.003, 1],
    k/(theta*sqrt(2*alpha)) in [1e-06, 10], rho in [-1, 1].
    """
    return _private_kappa22_given_formula(t, sigma0, alpha, theta, k, rho)


@_vectorised(np.float64, "t in [0, inf)", *_PARAMETERS2)
def _private_kappa22_given_formula(
    t: _Value,
    sigma0: _Value,
    alpha: _Value,
    theta: _Value,
    k: _Value,
    rho: _Value,
) -> _Value:
    f1, f2 = _shapes14(2 * alpha * t)
    return k**4 * t**3 * (2 / 3 * f1 + 4 / 3 * rho**2 * f2)


def _explodes1(u: _Value, t: _Value, alpha: _Value, k: _Value, rho: _Value) -> _Value:
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    eta_plus_zeta = _root_plus(eta, zeta, -(k**2) * u**2)
    x = t * eta
    f1, f2 = _shapes1(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    return _passed_zero(D, x)


def _explodes2(u: _Value, t: _Value, alpha: _Value, k: _Value, rho: _Value) -> _Value:
    zeta = alpha - k * rho * u
    eta = _sqrt((alpha - k * (1 + rho) * u) * (alpha + k * (1 - rho) * u))
    v1 = k**2
    v2 = u**2
    eta_plus_zeta = _root_plus(eta, zeta, -v1 * v2)
    x = t * eta
    f1, f2 = _shapes1(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = -0.5 * t * v2 * over_D * f2
    v3 = _not_positive((alpha + v1 * A) / alpha)
    return np.logical_or(_passed_zero(D, x), v3)


def _explodes3(u: _Value, t: _Value, alpha: _Value, k: _Value, rho: _Value) -> _Value:
    zeta = alpha - k * rho * u
    v1 = k * u * (k - 2 * alpha * rho - k * (1 - rho) * (1 + rho) * u)
    eta = _sqrt(alpha**2 + v1)
    v2 = k**2
    v3 = 1 - u
    eta_plus_zeta = _root_plus(eta, zeta, v2 * u * v3)
    x = t * eta
    f1, f2 = _shapes1(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    over_D = np.reciprocal(D)
    A = _where_zero(u - 1, 0, 0.5 * t * over_D * f2 * u * v3)
    v4 = _not_positive((alpha + v2 * A) / alpha)
    return np.logical_or(_passed_zero(D, x), v4)


def _explodes4(u: _Value, t: _Value, alpha: _Value, k: _Value, rho: _Value) -> _Value:
    zeta = alpha - k * rho * u
    v1 = k * u * (k - 2 * alpha * rho - k * (1 - rho) * (1 + rho) * u)
    eta = _sqrt(alpha**2 + v1)
    eta_plus_zeta = _root_plus(eta, zeta, k**2 * u * (1 - u))
    x = t * eta
    f1, f2 = _shapes1(x)
    g = t * f2
    D = f1 + eta_plus_zeta * g
    return _passed_zero(D, x)


def _shapes1(x: _Value) -> _Value:
    """With e = exp(-x), for complex x:

    f1 = e^2
    f2 = (1 - e^2)/(2*x)
    """
    return _either(np.abs(x) < 0.25, _series1, _closed1, x)


def _closed1(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    over_x = np.reciprocal(x)
    gap2 = 1 - f1
    f2 = 0.5 * gap2 * over_x
    return f1, f2


def _series1(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    f2 = e * _horner(x**2, _TAYLOR1)
    return f1, f2


def _shapes2(x: _Value) -> _Value:
    """With e = exp(-x), for complex x:

    f1 = e^2
    f2 = (1 - e^2)/(2*x)
    f3 = (e^2 - 2*e + 1)/x^2
    """
    return _either(np.abs(x) < 1.0, _series2, _closed2, x)


def _closed2(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    over_x = np.reciprocal(x)
    gap2 = 1 - f1
    f2 = 0.5 * gap2 * over_x
    gap = 1 - e
    f3 = gap**2 * over_x**2
    return f1, f2, f3


def _series2(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    v1 = x**2
    f2 = e * _horner(v1, _TAYLOR2)
    f3 = e * _horner(v1, _TAYLOR3)
    return f1, f2, f3


def _shapes3(x: _Value) -> _Value:
    """With e = exp(-x), for complex x:

    f1 = e^2
    f2 = (1 - e^2)/(2*x)
    f3 = (e^2 + 2*x - 1)/(2*x^2)
    f4 = 3*(e^2*x + e^2 + x - 1)/(2*x^3)
    f5 = 6*(-e^2*x - 2*e^2 + 4*e + x - 2)/x^4
    """
    return _either(np.abs(x) < 2.0, _series3, _closed3, x)


def _closed3(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    over_x = np.reciprocal(x)
    gap2 = 1 - f1
    f2 = 0.5 * gap2 * over_x
    f3 = over_x * (1 - f2)
    v1 = over_x**2
    f4 = v1 * (1.5 - 1.5 * gap2 * over_x + 1.5 * f1)
    gap = 1 - e
    f5 = v1 * over_x * (6 * gap2 - 12 * gap**2 * over_x)
    return f1, f2, f3, f4, f5


def _series3(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    v1 = x**2
    f2 = e * _horner(v1, _TAYLOR4)
    f3 = e * _horner(x, _TAYLOR5)
    f4 = e * _horner(v1, _TAYLOR6)
    f5 = e * _horner(v1, _TAYLOR7)
    return f1, f2, f3, f4, f5


def _shapes4(x: _Value) -> _Value:
    """With e = exp(-x), for complex x:

    f1 = e^2
    f2 = (1 - e^2)/(2*x)
    f3 = (e^2 + 2*x - 1)/(2*x^2)
    f4 = (e^2 - 2*e + 1)/x^2
    f5 = 3*(e^2*x + e^2 + x - 1)/(2*x^3)
    f6 = 6*(-e^2*x - 2*e^2 + 4*e + x - 2)/x^4
    """
    return _either(np.abs(x) < 2.0, _series4, _closed4, x)


def _closed4(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    over_x = np.reciprocal(x)
    gap2 = 1 - f1
    f2 = 0.5 * gap2 * over_x
    f3 = over_x * (1 - f2)
    gap = 1 - e
    v1 = gap**2
    v2 = over_x**2
    f4 = v1 * v2
    f5 = v2 * (1.5 - 1.5 * gap2 * over_x + 1.5 * f1)
    f6 = v2 * over_x * (6 * gap2 - 12 * v1 * over_x)
    return f1, f2, f3, f4, f5, f6


def _series4(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    v1 = x**2
    f2 = e * _horner(v1, _TAYLOR4)
    f3 = e * _horner(x, _TAYLOR5)
    f4 = e * _horner(v1, _TAYLOR8)
    f5 = e * _horner(v1, _TAYLOR6)
    f6 = e * _horner(v1, _TAYLOR7)
    return f1, f2, f3, f4, f5, f6


def _shapes5(x: _Value) -> _Value:
    """With e = exp(-x), for complex x:

    f1 = e^2
    f2 = (1 - e^2)/(2*x)
    f3 = (e^2 - 2*e + 1)/x^2
    f4 = 3*(e^2*x + e^2 + x - 1)/(2*x^3)
    f5 = 6*(-e^2*x - 2*e^2 + 4*e + x - 2)/x^4
    """
    return _either(np.abs(x) < 2.0, _series5, _closed5, x)


def _closed5(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    over_x = np.reciprocal(x)
    gap2 = 1 - f1
    f2 = 0.5 * gap2 * over_x
    gap = 1 - e
    v1 = gap**2
    v2 = over_x**2
    f3 = v1 * v2
    f4 = v2 * (1.5 - 1.5 * gap2 * over_x + 1.5 * f1)
    f5 = v2 * over_x * (6 * gap2 - 12 * v1 * over_x)
    return f1, f2, f3, f4, f5


def _series5(x: _Value) -> _Value:
    e = _exp(-x)
    f1 = e**2
    v1 = x**2
    f2 = e * _horner(v1, _TAYLOR4)
    f3 = e * _horner(v1, _TAYLOR8)
    f4 = e * _horner(v1, _TAYLOR6)
    f5 = e * _horner(v1, _TAYLOR7)
    return f1, f2, f3, f4, f5


def _shapes6(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = (1 - e^2)/(2*x)
    f2 = (e^2 + 2*x - 1)/(2*x^2)
    f3 = (e^2 - 2*e + 1)/x^2
    f4 = 3*(-e^2 + 4*e + 2*x - 3)/(2*x^3)
    """
    return _either(np.abs(x) < 1.0, _series6, _closed6, x)


def _closed6(x: _Value) -> _Value:
    gap2 = -np.expm1(-2 * x)
    f1 = 0.5 * gap2 / x
    f2 = (1 - f1) / x
    v1 = -x
    gap = -np.expm1(v1)
    v2 = x**2
    f3 = gap**2 / v2
    e = np.exp(v1)
    f4 = (3 + gap * (1.5 * e - 4.5) / x) / v2
    return f1, f2, f3, f4


def _series6(x: _Value) -> _Value:
    e = np.exp(-x)
    v1 = x**2
    f1 = e * _horner(v1, _TAYLOR2)
    f2 = _horner(x, _TAYLOR9)
    f3 = e * _horner(v1, _TAYLOR3)
    f4 = _horner(x, _TAYLOR10)
    return f1, f2, f3, f4


def _shapes7(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = 2*(e + x - 1)/x^2
    f2 = (e^2 + 2*x - 1)/(2*x^2)
    """
    return _either(np.abs(x) < 0.5, _series7, _closed7, x)


def _closed7(x: _Value) -> _Value:
    gap = -np.expm1(-x)
    f1 = (2 - 2 * gap / x) / x
    gap2 = -np.expm1(-2 * x)
    f2 = (1 - 0.5 * gap2 / x) / x
    return f1, f2


def _series7(x: _Value) -> _Value:
    f1 = _horner(x, _TAYLOR11)
    f2 = _horner(x, _TAYLOR12)
    return f1, f2


def _shapes8(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = (-2*e^2*x - e^2 + 1)/(2*x^2)
    f2 = 3*(e^2*x + e^2 + x - 1)/(2*x^3)
    f3 = 2*(e^2*x + e^2 - e*x - 2*e + 1)/x^3
    f4 = 2*(-2*e^2*x - 3*e^2 + 4*e*x + 12*e + 4*x - 9)/x^4
    """
    return _either(np.abs(x) < 2.0, _series8, _closed8, x)


def _closed8(x: _Value) -> _Value:
    v1 = -x
    e = np.exp(v1)
    gap2 = -np.expm1(-2 * x)
    v2 = e**2
    f1 = (0.5 * gap2 / x - v2) / x
    v3 = x**2
    f2 = (1.5 - 1.5 * gap2 / x + 1.5 * v2) / v3
    gap = -np.expm1(v1)
    f3 = (2 * gap**2 / x - 2 * e * gap) / v3
    f4 = (8 + e * (8 - 4 * e) + gap * (6 * e - 18) / x) / x**3
    return f1, f2, f3, f4


def _series8(x: _Value) -> _Value:
    e = np.exp(-x)
    f1 = e * _horner(x, _TAYLOR13)
    f2 = e * _horner(x**2, _TAYLOR14)
    f3 = e * _horner(x, _TAYLOR15)
    f4 = e * _horner(x, _TAYLOR16)
    return f1, f2, f3, f4


def _shapes9(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = 2*(e + x - 1)/x^2
    f2 = (e^2 + 2*x - 1)/(2*x^2)
    f3 = 3*(e^2*x + e^2 + x - 1)/(2*x^3)
    f4 = 3*(-e^2 + 4*e*x + 12*e + 6*x - 11)/(4*x^3)
    """
    return _either(np.abs(x) < 1.5, _series9, _closed9, x)


def _closed9(x: _Value) -> _Value:
    v1 = -x
    gap = -np.expm1(v1)
    f1 = (2 - 2 * gap / x) / x
    gap2 = -np.expm1(-2 * x)
    f2 = (1 - 0.5 * gap2 / x) / x
    e = np.exp(v1)
    v2 = x**2
    f3 = (1.5 - 1.5 * gap2 / x + 1.5 * e**2) / v2
    f4 = (4.5 + 3 * e + gap * (0.75 * e - 8.25) / x) / v2
    return f1, f2, f3, f4


def _series9(x: _Value) -> _Value:
    f1 = _horner(x, _TAYLOR17)
    f2 = _horner(x, _TAYLOR18)
    e = np.exp(-x)
    f3 = e * _horner(x**2, _TAYLOR19)
    f4 = _horner(x, _TAYLOR20)
    return f1, f2, f3, f4


def _shapes10(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = 3*(-e^4 - 4*e^2*x + 1)/(8*x^3)
    f2 = 3*(-2*e^2*x^2 - 2*e^2*x - e^2 + 1)/(4*x^3)
    f3 = 3*(2*e^2*x^2 + 4*e^2*x + 3*e^2 + 2*x - 3)/(2*x^4)
    f4 = 3*(e^4 + 8*e^2*x + 4*e^2 + 4*x - 5)/(8*x^4)
    f5 = 3*(e^4 - 2*e^3 + 4*e^2*x + 4*e^2 - 4*e*x - 6*e + 3)/(5*x^4)
    f6 = 12*(2*e^2*x^2 + 4*e^2*x + 3*e^2 - e*x^2 - 4*e*x - 6*e + 3)/(7*x^4)
    f7 = 60*(-e^2*x^2 - 3*e^2*x - 3*e^2 + e*x^2 + 6*e*x + 12*e + 3*x - 9)/(7*x^5)
    f8 = 15*(-e^4 + 4*e^3 - 4*e^2*x - 12*e^2 + 8*e*x + 28*e + 8*x - 19)/(16*x^5)
    """
    return _either(np.abs(x) < 3.0, _series10, _closed10, x)


def _closed10(x: _Value) -> _Value:
    v1 = -x
    e = np.exp(v1)
    gap2 = -np.expm1(-2 * x)
    v2 = x**2
    v3 = e**2
    v4 = 1.5 * v3
    v5 = 0.375 * v3
    f1 = (gap2 * (0.375 + v5) / x - v4) / v2
    f2 = ((0.75 * gap2 / x - v4) / x - v4) / x
    v6 = 3 * v3
    f3 = (v6 + (3 - 4.5 * gap2 / x + 6 * v3) / x) / v2
    v7 = x**3
    f4 = (1.5 + v6 - gap2 * (1.875 + v5) / x) / v7
    gap = -np.expm1(v1)
    v8 = gap**2
    f5 = (v8 * (9 / 5 + 3 / 5 * v3) / x - 12 / 5 * e * gap) / v7
    v9 = (36 / 7 * v8 / x - 48 / 7 * e * gap) / x + e * (24 / 7 * e - 12 / 7)
    f6 = v9 / v2
    v10 = 180 / 7 * e
    v11 = (180 / 7 + e * (360 / 7 - v10) + gap * (v10 - 540 / 7) / x) / x
    f7 = (v11 + 60 / 7 * e * gap) / v7
    v12 = gap * (e * (135 / 16 + e * (15 / 16 * e - 45 / 16)) - 285 / 16) / x
    f8 = (7.5 + e * (7.5 - 3.75 * e) + v12) / x**4
    return f1, f2, f3, f4, f5, f6, f7, f8


def _series10(x: _Value) -> _Value:
    v1 = np.exp(-2 * x)
    f1 = v1 * _horner(x**2, _TAYLOR21)
    e = np.exp(-x)
    f2 = e * _horner(x, _TAYLOR22)
    f3 = e * _horner(x, _TAYLOR23)
    f4 = v1 * _horner(x, _TAYLOR24)
    f5 = v1 * _horner(x, _TAYLOR25)
    f6 = e * _horner(x, _TAYLOR26)
    f7 = e * _horner(x, _TAYLOR27)
    f8 = v1 * _horner(x, _TAYLOR28)
    return f1, f2, f3, f4, f5, f6, f7, f8


def _shapes11(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = (1 - e)/x
    """
    return _either(np.abs(x) < 0.0009765625, _series11, _closed11, x)


def _closed11(x: _Value) -> _Value:
    gap = -np.expm1(-x)
    f1 = gap / x
    return (f1,)


def _series11(x: _Value) -> _Value:
    f1 = _horner(x, _TAYLOR29)
    return (f1,)


def _shapes12(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = 2*(-e*x - e + 1)/x^2
    """
    return _either(np.abs(x) < 0.25, _series12, _closed12, x)


def _closed12(x: _Value) -> _Value:
    v1 = -x
    e = np.exp(v1)
    gap = -np.expm1(v1)
    f1 = (2 * gap / x - 2 * e) / x
    return (f1,)


def _series12(x: _Value) -> _Value:
    f1 = _horner(x, _TAYLOR30)
    return (f1,)


def _shapes13(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = (e^2 + 2*x - 1)/(2*x^2)
    f2 = 3*(-e*x^2 - 2*e*x - 2*e + 2)/x^3
    f3 = 3*(-e^3 + 2*e^2 - 2*e*x - 3*e + 2)/(4*x^3)
    """
    return _either(np.abs(x) < 1.0, _series13, _closed13, x)


def _closed13(x: _Value) -> _Value:
    gap2 = -np.expm1(-2 * x)
    f1 = (1 - 0.5 * gap2 / x) / x
    v1 = -x
    e = np.exp(v1)
    gap = -np.expm1(v1)
    f2 = ((6 * gap / x - 6 * e) / x - 3 * e) / x
    f3 = (gap * (1.5 + e * (0.75 * e - 0.75)) / x - 1.5 * e) / x**2
    return f1, f2, f3


def _series13(x: _Value) -> _Value:
    f1 = _horner(x, _TAYLOR9)
    f2 = _horner(x, _TAYLOR31)
    f3 = _horner(x, _TAYLOR32)
    return f1, f2, f3


def _shapes14(x: _Value) -> _Value:
    """With e = exp(-x), for real x:

    f1 = 3*(-e^2 - 2*e*x + 1)/x^3
    f2 = 3*(-e*x^2 - 2*e*x - 2*e + 2)/x^3
    """
    return _either(np.abs(x) < 1.0, _series14, _closed14, x)


def _closed14(x: _Value) -> _Value:
    v1 = -x
    e = np.exp(v1)
    gap2 = -np.expm1(-2 * x)
    v2 = 6 * e
    f1 = (3 * gap2 / x - v2) / x**2
    gap = -np.expm1(v1)
    f2 = ((6 * gap / x - v2) / x - 3 * e) / x
    return f1, f2


def _series14(x: _Value) -> _Value:
    e = np.exp(-x)
    f1 = e * _horner(x**2, _TAYLOR33)
    f2 = _horner(x, _TAYLOR31)
    return f1, f2


_I = np.complex128(1j)  # Python's own complex numbers raise where NumPy's give inf


def _either(
    chosen: _Value, first: _Formula, second: _Formula, *arguments: _Value
) -> _Value:  # fmt: skip
    """``first`` where chosen and ``second`` elsewhere, each on its own points only."""
    count = np.count_nonzero(chosen)
    if count == 0:
        return second(*arguments)
    if count == chosen.size:
        return first(*arguments)
    inside, outside = np.flatnonzero(chosen), np.flatnonzero(~chosen)
    firsts = first(*(argument[inside] for argument in arguments))
    seconds = second(*(argument[outside] for argument in arguments))
    merged = np.empty((len(firsts), chosen.size), arguments[0].dtype)
    for row, one, other in zip(merged, firsts, seconds, strict=True):
        row[inside], row[outside] = one, other
    return merged


@cache
def _as_arrays(numbers: tuple[float, ...], dtype: _Value) -> _Value:
    """On a short array, converting a Python number costs NumPy as much as adding it."""
    return [np.array(number, dtype) for number in numbers]


def _horner(x: _Value, coefficients: _Value) -> _Value:
    """A polynomial, from its coefficients with the constant first."""
    if x.ndim:
        coefficients = _as_arrays(coefficients, x.dtype)
    total = coefficients[-1] * x
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= x
    return total + coefficients[0]


def _complex(real: _Value, imag: _Value) -> _Value:
    z = np.empty(real.shape, np.complex128)
    z.real, z.imag = real, imag
    return z[()]


def _sqrt(z: _Value) -> _Value:
    """The principal complex root. NumPy's is a scalar loop; its real root is not."""
    x = z.real
    if not x.ndim or np.count_nonzero(x > 0.0) < x.size:
        return np.sqrt(z + 0j)
    real = np.sqrt(0.5 * (np.abs(z) + x))
    return _complex(real, 0.5 * z.imag / real)


def _exp(z: _Value) -> _Value:
    """The complex exponential. NumPy vectorises tan, but not cos and sin."""
    if z.size < 500:
        return np.exp(z)
    tangent = np.tan(0.5 * z.imag)
    square = tangent * tangent
    scale = np.exp(z.real.copy()) / (1.0 + square)
    result = np.empty_like(z)
    np.multiply(1.0 - square, scale, out=result.real)
    np.multiply(tangent + tangent, scale, out=result.imag)
    return result


def _log(z: _Value) -> _Value:
    """The principal complex logarithm, from real functions, which are faster."""
    if z.dtype.kind != "c":
        return np.log(z)
    return _complex(np.log(np.abs(z)), np.arctan2(z.imag, z.real))


def _log1p(z: _Value) -> _Value:
    """log(1 + z). NumPy's own loses the real part of a small complex z."""
    if z.dtype.kind != "c":
        return np.log1p(z)
    x, y = z.real, z.imag
    near = 0.5 * np.log1p(x * (2.0 + x) + y * y)
    real = np.where(np.abs(z) < 0.5, near, np.log(np.abs(1.0 + z)))
    return _complex(real, np.arctan2(y, 1.0 + x))


def _log_remainder(z: _Value, w: _Value) -> _Value:
    """(z - log(w))/z**2 for w = 1 + z, which the caller knows better if it is small."""
    return _either(
        np.abs(z) < 0.25,
        lambda z, w: (_horner(z, _LOG_REMAINDER),),
        lambda z, w: ((1.0 - _log(w) / z) / z,),
        z,
        w,
    )[0]


def _root_plus(root: _Value, z: _Value, excess: _Value) -> _Value:
    """root + z, for the principal root of z**2 + excess, without cancellation."""
    opposed = z.real < 0.0
    if not np.count_nonzero(opposed):
        return root + z
    return np.where(opposed, excess / (root - z), root + z)[()]


def _where_zero(test: _Value, special: _Value, general: _Value) -> _Value:
    if np.count_nonzero(test) == test.size:
        return general
    merged: _Value = np.where(test == 0.0, special, general)
    return merged[()]


def _passed_zero(w: _Value, x: _Value) -> _Value:
    """Whether w*exp(x), a real solution of y'' = y*(x/t)**2, has crossed 0 by t."""
    angle = x.imag
    turned = w.real * np.cos(angle) < w.imag * np.sin(angle)
    return turned | (np.abs(angle) >= np.pi)


def _inside_strip(
    value: _Value, explodes: _Formula, omega: _Value, *others: _Value
) -> _Value:  # fmt: skip
    """NaN in place of a transform's value where the expectation does not exist."""
    if omega.dtype.kind != "c":
        return value
    return np.where(explodes(-omega.imag, *others), np.nan, value)[()]


def _unless_exploded(value: _Value, exploded: _Value, special: float) -> _Value:
    return np.where(exploded, special, value)


def _not_positive(w: _Value) -> _Value:
    return w.real <= 0.0


# Series coefficients, each derived exactly and rounded once, the constant first.
_TAYLOR1 = (
    1.0, 0.16666666666666666, 0.008333333333333333, 0.0001984126984126984,
    2.7557319223985893e-06, 2.505210838544172e-08,
)  # fmt: skip
_TAYLOR2 = (
    1.0, 0.16666666666666666, 0.008333333333333333, 0.0001984126984126984,
    2.7557319223985893e-06, 2.505210838544172e-08, 1.6059043836821613e-10,
    7.647163731819816e-13, 2.8114572543455206e-15,
)  # fmt: skip
_TAYLOR3 = (
    1.0, 0.08333333333333333, 0.002777777777777778, 4.96031746031746e-05,
    5.511463844797178e-07, 4.17535139757362e-09, 2.294149119545945e-11,
    9.55895466477477e-14, 3.123841393717245e-16,
)  # fmt: skip
_TAYLOR4 = (
    1.0, 0.16666666666666666, 0.008333333333333333, 0.0001984126984126984,
    2.7557319223985893e-06, 2.505210838544172e-08, 1.6059043836821613e-10,
    7.647163731819816e-13, 2.8114572543455206e-15, 8.22063524662433e-18,
    1.9572941063391263e-20, 3.868170170630684e-23,
)  # fmt: skip
_TAYLOR5 = (
    1.0, 0.3333333333333333, 0.16666666666666666, 0.03333333333333333,
    0.008333333333333333, 0.0011904761904761906, 0.0001984126984126984,
    2.2045855379188714e-05, 2.7557319223985893e-06, 2.505210838544172e-07,
    2.505210838544172e-08, 1.9270852604185937e-09, 1.6059043836821613e-10,
    1.0706029224547743e-11, 7.647163731819816e-13, 4.498331606952833e-14,
    2.8114572543455206e-15, 1.4797143443923793e-16, 8.22063524662433e-18,
    3.9145882126782523e-19, 1.9572941063391263e-20, 8.509974375387505e-22,
    3.868170170630684e-23,
)  # fmt: skip
_TAYLOR6 = (
    1.0, 0.1, 0.0035714285714285713, 6.613756613756614e-05, 7.515632515632515e-07,
    5.7812557812557815e-09, 3.2118087673643227e-11, 1.34949948208585e-13,
    4.439143033177138e-16, 1.1743764638034756e-18, 2.5529923126162516e-21,
    4.641804204756821e-24,
)  # fmt: skip
_TAYLOR7 = (
    1.0, 0.06666666666666667, 0.0017857142857142857, 2.6455026455026456e-05,
    2.505210838544172e-07, 1.6517873660730804e-09, 8.029521918410807e-12,
    2.998887737968556e-14, 8.878286066354276e-17, 2.1352299341881376e-19,
    4.254987187693753e-22,
)  # fmt: skip
_TAYLOR8 = (
    1.0, 0.08333333333333333, 0.002777777777777778, 4.96031746031746e-05,
    5.511463844797178e-07, 4.17535139757362e-09, 2.294149119545945e-11,
    9.55895466477477e-14, 3.123841393717245e-16, 8.22063524662433e-19,
    1.779358278490115e-21,
)  # fmt: skip
_TAYLOR9 = (
    1.0, -0.6666666666666666, 0.3333333333333333, -0.13333333333333333,
    0.044444444444444446, -0.012698412698412698, 0.0031746031746031746,
    -0.0007054673721340388, 0.00014109347442680775, -2.565335898669232e-05,
    4.275559831115387e-06, -6.577784355562133e-07, 9.39683479366019e-08,
    -1.2529113058213587e-08, 1.5661391322766984e-09, -1.8425166262078804e-10,
    2.0472406957865337e-11, -2.1549902060910882e-12, 2.1549902060910883e-13,
    -2.0523716248486557e-14, 1.8657923862260506e-15, -1.622428161935696e-16,
)  # fmt: skip
_TAYLOR10 = (
    1.0, -0.75, 0.35, -0.125, 0.036904761904761905, -0.009375, 0.002099867724867725,
    -0.00042162698412698415, 7.680976430976431e-05, -1.2814153439153439e-05,
    1.9723717640384308e-06, -2.8183621933621934e-07, 3.758275087640167e-08,
    -4.698130628190152e-09, 5.527381191188381e-10, -6.14162837211779e-11,
    6.464921294461785e-12, -6.464945956367525e-13, 6.157103130781328e-14,
    -5.597371820603316e-15, 4.867282164904986e-16, -4.056069437796698e-17,
)  # fmt: skip
_TAYLOR11 = (
    1.0, -0.3333333333333333, 0.08333333333333333, -0.016666666666666666,
    0.002777777777777778, -0.0003968253968253968, 4.96031746031746e-05,
    -5.5114638447971785e-06, 5.511463844797178e-07, -5.010421677088344e-08,
    4.17535139757362e-09, -3.2118087673643227e-10, 2.294149119545945e-11,
    -1.5294327463639633e-12,
)  # fmt: skip
_TAYLOR12 = (
    1.0, -0.6666666666666666, 0.3333333333333333, -0.13333333333333333,
    0.044444444444444446, -0.012698412698412698, 0.0031746031746031746,
    -0.0007054673721340388, 0.00014109347442680775, -2.565335898669232e-05,
    4.275559831115387e-06, -6.577784355562133e-07, 9.39683479366019e-08,
    -1.2529113058213587e-08, 1.5661391322766984e-09, -1.8425166262078804e-10,
    2.0472406957865337e-11,
)  # fmt: skip
_TAYLOR13 = (
    1.0, -0.3333333333333333, 0.16666666666666666, -0.03333333333333333,
    0.008333333333333333, -0.0011904761904761906, 0.0001984126984126984,
    -2.2045855379188714e-05, 2.7557319223985893e-06, -2.505210838544172e-07,
    2.505210838544172e-08, -1.9270852604185937e-09, 1.6059043836821613e-10,
    -1.0706029224547743e-11, 7.647163731819816e-13, -4.498331606952833e-14,
    2.8114572543455206e-15, -1.4797143443923793e-16, 8.22063524662433e-18,
    -3.9145882126782523e-19, 1.9572941063391263e-20, -8.509974375387505e-22,
    3.868170170630684e-23,
)  # fmt: skip
_TAYLOR14 = (
    1.0, 0.1, 0.0035714285714285713, 6.613756613756614e-05, 7.515632515632515e-07,
    5.7812557812557815e-09, 3.2118087673643227e-11, 1.34949948208585e-13,
    4.439143033177138e-16, 1.1743764638034756e-18, 2.5529923126162516e-21,
)  # fmt: skip
_TAYLOR15 = (
    1.0, -0.16666666666666666, 0.08333333333333333, -0.011111111111111112,
    0.002777777777777778, -0.00029761904761904765, 4.96031746031746e-05,
    -4.409171075837742e-06, 5.511463844797178e-07, -4.17535139757362e-08,
    4.17535139757362e-09, -2.752978943455134e-10, 2.294149119545945e-11,
    -1.3382536530684678e-12, 9.55895466477477e-14, -4.998146229947592e-15,
    3.123841393717245e-16, -1.4797143443923794e-17, 8.22063524662433e-19,
    -3.558716556980229e-20, 1.779358278490115e-21, -7.09164531282292e-23,
)  # fmt: skip
_TAYLOR16 = (
    1.0, 0.06666666666666667, 0.06666666666666667, 0.0031746031746031746,
    0.0017857142857142857, 6.613756613756614e-05, 2.6455026455026456e-05,
    8.01667468334135e-07, 2.505210838544172e-07, 6.423617534728646e-09,
    1.6517873660730804e-09, 3.670638591273512e-11, 8.029521918410807e-12,
    1.5744160624334916e-13, 2.998887737968556e-14, 5.261206557839571e-16,
    8.878286066354276e-17, 1.4092517565641709e-18, 2.1352299341881376e-19,
    3.094536136504547e-21, 4.254987187693753e-22,
)  # fmt: skip
_TAYLOR17 = (
    1.0, -0.3333333333333333, 0.08333333333333333, -0.016666666666666666,
    0.002777777777777778, -0.0003968253968253968, 4.96031746031746e-05,
    -5.5114638447971785e-06, 5.511463844797178e-07, -5.010421677088344e-08,
    4.17535139757362e-09, -3.2118087673643227e-10, 2.294149119545945e-11,
    -1.5294327463639633e-12, 9.55895466477477e-14, -5.622914508691041e-15,
    3.123841393717245e-16, -1.644127049324866e-17, 8.22063524662433e-19,
    -3.9145882126782525e-20,
)  # fmt: skip
_TAYLOR18 = (
    1.0, -0.6666666666666666, 0.3333333333333333, -0.13333333333333333,
    0.044444444444444446, -0.012698412698412698, 0.0031746031746031746,
    -0.0007054673721340388, 0.00014109347442680775, -2.565335898669232e-05,
    4.275559831115387e-06, -6.577784355562133e-07, 9.39683479366019e-08,
    -1.2529113058213587e-08, 1.5661391322766984e-09, -1.8425166262078804e-10,
    2.0472406957865337e-11, -2.1549902060910882e-12, 2.1549902060910883e-13,
    -2.0523716248486557e-14, 1.8657923862260506e-15, -1.622428161935696e-16,
    1.3520234682797467e-17, -1.0816187746237974e-18, 8.320144420183057e-20,
    -6.163069940876338e-21, 4.40219281491167e-22,
)  # fmt: skip
_TAYLOR19 = (
    1.0, 0.1, 0.0035714285714285713, 6.613756613756614e-05, 7.515632515632515e-07,
    5.7812557812557815e-09, 3.2118087673643227e-11, 1.34949948208585e-13,
    4.439143033177138e-16, 1.1743764638034756e-18,
)  # fmt: skip
_TAYLOR20 = (
    1.0, -0.625, 0.25, -0.07916666666666666, 0.02142857142857143, -0.005133928571428571,
    0.0011078042328042327, -0.00021742724867724868, 3.908128908128908e-05,
    -6.469706990540324e-06, 9.914853664853664e-07, -1.4133105650962794e-07,
    1.8821199376754932e-08, -2.3510726945746786e-09, 2.764955751358646e-10,
    -3.071563907993387e-11, 3.2328798996284705e-12, -3.2326949353354213e-13,
    3.0786631311547256e-14, -2.798739291050013e-15, 2.433665451924568e-16,
    -2.028045356366318e-17, 1.6224324169228837e-18, -1.24802337394888e-19,
    9.244611523571209e-21, -6.603291682284433e-22,
)  # fmt: skip
_TAYLOR21 = (
    1.0, 0.2, 0.01904761904761905, 0.0010582010582010583, 3.848003848003848e-05,
    9.8666765333432e-07, 1.879366958732038e-08, 2.763774939311821e-10,
    3.2324853091366325e-12, 3.078557437272983e-14, 2.433642242903544e-16,
    1.622428161935696e-18, 9.244604911314507e-21, 4.5539925671500035e-23,
    1.9587064804946251e-25, 7.419342729146308e-28, 2.4938967156794313e-30,
)  # fmt: skip
_TAYLOR22 = (
    1.0, -0.5, 0.2, -0.05, 0.010714285714285714, -0.0017857142857142857,
    0.00026455026455026457, -3.306878306878307e-05, 3.757816257816258e-06,
    -3.7578162578162576e-07, 3.468753468753469e-08, -2.8906278906278908e-09,
    2.248266137155026e-10, -1.6059043836821613e-11, 1.07959958566868e-12,
    -6.74749741042925e-14, 3.9952287298594245e-15, -2.219571516588569e-16,
    1.1743764638034757e-17, -5.871882319017378e-19, 2.8082915438778764e-20,
    -1.2764961563081258e-21, 5.570165045708184e-23, -2.3209021023784104e-24,
    9.312261521888684e-26, -3.581639046880263e-27, 1.3300516354462515e-28,
    -4.750184412308041e-30,
)  # fmt: skip
_TAYLOR23 = (
    1.0, -0.2, 0.1, -0.014285714285714285, 0.0035714285714285713,
    -0.0003968253968253968, 6.613756613756614e-05, -6.012506012506012e-06,
    7.515632515632515e-07, -5.781255781255781e-08, 5.7812557812557815e-09,
    -3.8541705208371877e-10, 3.2118087673643227e-11, -1.88929927492019e-12,
    1.34949948208585e-13, -7.102628853083421e-15, 4.439143033177138e-16,
    -2.1138776348462563e-17, 1.1743764638034756e-18, -5.105984625232503e-20,
    2.5529923126162516e-21, -1.0211969250465006e-22, 4.641804204756821e-24,
    -1.7191867425025262e-25, 7.163278093760525e-27, -2.4700958944001814e-28,
)  # fmt: skip
_TAYLOR24 = (
    1.0, 0.4, 0.26666666666666666, 0.0761904761904762, 0.02857142857142857,
    0.006349206349206349, 0.0016931216931216932, 0.00030784030784030786,
    6.41333974667308e-05, 9.8666765333432e-06, 1.6914302628588343e-06,
    2.2552403504784457e-07, 3.2888921777810664e-08, 3.869284915036549e-09,
    4.913377669887682e-10, 5.171976494618612e-11, 5.818473556445938e-12,
    5.54140338709137e-13, 5.5973771586781515e-14, 4.867284485807088e-15,
    4.461677445323164e-16, 3.569341956258531e-17, 2.9952519912659005e-18,
    2.218705178715482e-19, 1.7168551978155515e-20, 1.1840380674590009e-21,
    8.500786125346674e-23, 5.4843781453849506e-24, 3.6725746509274224e-25,
    2.2258028187438923e-26, 1.3965821607804814e-27, 7.98046949017418e-29,
    4.71069379628337e-30, 2.5463209709639836e-31,
)  # fmt: skip
_TAYLOR25 = (
    1.0, 0.2, 0.18666666666666668, 0.02666666666666667, 0.014642857142857143,
    0.001626984126984127, 0.0006693121693121694, 6.084656084656084e-05,
    2.045254128587462e-05, 1.5732724066057398e-06, 4.506075934647363e-07,
    3.004050623098242e-08, 7.515403100720561e-09, 4.420825353365036e-10,
    9.82600561784087e-11, 5.171581904126774e-12, 1.0343735964466712e-12,
    4.9255885545079585e-14, 8.955752208366623e-15, 3.893805307985488e-16,
    6.48970259050034e-17, 2.595881036200136e-18, 3.9936676553991785e-19,
    1.4791361686663623e-20, 2.1130523150055768e-21, 7.286387293122678e-23,
    9.715183853718291e-24, 3.1339302753929974e-25, 3.917412929978062e-26,
    1.1870948272660794e-27, 1.3965821578539773e-28, 3.99023473672565e-30,
    4.433594158756221e-31,
)  # fmt: skip
_TAYLOR26 = (
    1.0, -0.2857142857142857, 0.1, -0.01904761904761905, 0.0036564625850340135,
    -0.0005102040816326531, 6.897203325774754e-05, -7.558578987150415e-06,
    7.945097230811517e-07, -7.157745252983349e-08, 6.174538487463658e-09,
    -4.719392474494515e-10, 3.4576104587442453e-11, -2.294149119545945e-12,
    1.4619577722596707e-13, -8.56825067991016e-15, 4.833733525015106e-16,
    -2.5366531618155075e-17, 1.2841882889902942e-18, -6.100656954823251e-20,
    2.8016603950139384e-21, -1.2157106250553578e-22, 5.109385214393497e-24,
    -2.0403534965964048e-25, 7.905470172548901e-27, -2.9237869770451126e-28,
    1.0508571230493708e-29,
)  # fmt: skip
_TAYLOR27 = (
    1.0, -0.07142857142857142, 0.061224489795918366, -0.004251700680272109,
    0.0015589569160997733, -9.92063492063492e-05, 2.2332165189308046e-05,
    -1.2883941455370026e-06, 2.0647342075913505e-07, -1.0815274420716597e-08,
    1.3371612011067794e-09, -6.39084397587799e-11, 6.4101225399077875e-12,
    -2.8114572543455207e-13, 2.367542951027807e-14, -9.582911944636361e-16,
    6.94559794306627e-17, -2.6080308481869395e-18, 1.6577872159845788e-19,
    -5.802255255946026e-21, 3.282418687649466e-22, -1.075436322164355e-23,
    5.478726981601457e-25, -1.686800179064488e-26, 7.813568645551594e-28,
)  # fmt: skip
_TAYLOR28 = (
    1.0, 0.4375, 0.25297619047619047, 0.07366071428571429, 0.024057539682539684,
    0.005319940476190476, 0.001253231721981722, 0.0002247174122174122,
    4.1952646119312784e-05, 6.344412036376322e-06, 9.867708900446995e-07,
    1.292136476288262e-07, 1.727401508928703e-08, 1.9960854500833687e-09,
    2.3435654131722153e-10, 2.4243713804241963e-11, 2.5398134088796027e-12,
    2.3788870273125356e-13, 2.2511198289789614e-14, 1.926633780763529e-15,
    1.6629890013700444e-16, 1.3104228019697473e-17, 1.0400180731861843e-18,
    7.593782684439973e-20, 5.578640921902665e-21, 3.7949938155718047e-22,
    2.5952860897564972e-23, 1.6526585939434456e-24, 1.0572563392142898e-25,
    6.3282629170018966e-27, 3.803192491686944e-28, 2.1475221719157122e-29,
    1.2169916405560533e-30, 6.503760994008482e-32,
)  # fmt: skip
_TAYLOR29 = (
    1.0, -0.5, 0.16666666666666666, -0.041666666666666664, 0.008333333333333333,
)  # fmt: skip
_TAYLOR30 = (
    1.0, -0.6666666666666666, 0.25, -0.06666666666666667, 0.013888888888888888,
    -0.002380952380952381, 0.00034722222222222224, -4.409171075837743e-05,
    4.96031746031746e-06, -5.010421677088344e-07, 4.592886537330982e-08,
    -3.854170520837187e-09,
)  # fmt: skip
_TAYLOR31 = (
    1.0, -0.75, 0.3, -0.08333333333333333, 0.017857142857142856, -0.003125,
    0.000462962962962963, -5.9523809523809524e-05, 6.764069264069264e-06,
    -6.889329805996473e-07, 6.359381359381359e-08, -5.3683089397375115e-09,
    4.1753513975736197e-10, -3.0110707194040527e-11, 2.024249223128775e-12,
    -1.2745272886366362e-13, 7.546543156401135e-15, -4.217185881518281e-16,
    2.2313152812266037e-17,
)  # fmt: skip
_TAYLOR32 = (
    1.0, -1.375, 1.075, -0.6166666666666667, 0.2857142857142857, -0.11227678571428572,
    0.03853339947089947, -0.01177744708994709, 0.0032511123136123136,
    -0.0008192477853936187, 0.0001900486666111666, -4.0866045330331046e-05,
    8.192030265442964e-06, -1.5383567474651304e-06, 2.7175121571604126e-07,
    -4.53225849250868e-08, 7.159430499650177e-09, -1.07423784444106e-09,
    1.5349333583717727e-10, -2.0933708171633405e-11, 2.730727041106071e-12,
    -3.413611605918226e-13, 4.096496170343563e-14, -4.726851152733814e-15,
    5.25214928248614e-16, -5.627368835580544e-17,
)  # fmt: skip
_TAYLOR33 = (
    1.0, 0.05, 0.0011904761904761906, 1.6534391534391536e-05, 1.5031265031265032e-07,
    9.635426302092969e-10, 4.58829823909189e-12, 1.6868743526073125e-14,
    4.932381147974598e-17,
)  # fmt: skip
_LOG_REMAINDER = (
    0.5, -0.3333333333333333, 0.25, -0.2, 0.16666666666666666, -0.14285714285714285,
    0.125, -0.1111111111111111, 0.1, -0.09090909090909091, 0.08333333333333333,
    -0.07692307692307693, 0.07142857142857142, -0.06666666666666667, 0.0625,
    -0.058823529411764705, 0.05555555555555555, -0.05263157894736842, 0.05,
    -0.047619047619047616, 0.045454545454545456, -0.043478260869565216,
    0.041666666666666664, -0.04, 0.038461538461538464, -0.037037037037037035,
    0.03571428571428571,
)  # fmt: skip
