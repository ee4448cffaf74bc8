"""Each erratum of Masoliver and Perelló (2002, preprint), confirmed without the package.

Nothing here imports ousv_sym or SymPy. The references are numerical: the moment equations and
the Riccati equations integrated by SciPy, both anchored to a simulation of the SDEs, and
quadrature. Each test shows the printed form failing and the right one holding.
"""

from itertools import product

import numpy as np
import pytest
from numpy import exp, log, pi, sqrt
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

approx = pytest.approx

# Of order one, so that no term hides behind another.
ALPHA, THETA, K, RHO = 1.3, 0.7, 0.9, -0.6
NU2 = K**2 / (2 * ALPHA * THETA**2)
DOW = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}  # the paper's, in days
TIGHT = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-14}


def riccati(omega, t):
    """A, B and C of E[exp(i omega X) | sigma0] = exp(-A sigma0^2 - B sigma0 - C)."""
    zeta = ALPHA - 1j * omega * RHO * K

    def slope(_, y):
        a, b, _ = y
        return [
            omega**2 / 2 - 2 * zeta * a - 2 * K**2 * a**2,
            2 * ALPHA * THETA * a - (zeta + 2 * K**2 * a) * b,
            K**2 * (a - b**2 / 2) + ALPHA * THETA * b,
        ]

    return solve_ivp(slope, (0, t), np.zeros(3, complex), **TIGHT).y[:, -1]


def stationary_mean(function):
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)
    return weights @ function(THETA + K / sqrt(2 * ALPHA) * nodes) / weights.sum()


def cf(omega, t):
    a, b, c = riccati(omega, t)
    return stationary_mean(lambda s: exp(-a * s**2 - b * s - c))


def taylor(function, orders=3, radius=0.1):
    """The first coefficients at 0, by Cauchy's integral."""
    values = [function(radius * exp(2j * pi * n / 16)) for n in range(16)]
    return np.fft.fft(values)[:orders] / 16 / radius ** np.arange(orders)


def cumulants(t):
    """kappa_2, kappa_3 and kappa_4, from Itô's lemma on the monomials X^m sigma^n."""
    powers = [(m, n) for m in range(5) for n in range(9 - 2 * m)]
    rates = np.zeros((len(powers), len(powers)))
    for row, (m, n) in enumerate(powers):
        for target, rate in (
            ((m, n), -ALPHA * n),
            ((m, n - 1), ALPHA * THETA * n),
            ((m, n - 2), K**2 * n * (n - 1) / 2),
            ((m - 1, n), RHO * K * m * n),
            ((m - 2, n + 2), m * (m - 1) / 2),
        ):
            if rate:
                rates[row, powers.index(target)] += rate
    start = [0 if m else stationary_mean(lambda s, n=n: s**n) for m, n in powers]
    end = solve_ivp(lambda _, y: rates @ y, (0, t), start, **TIGHT).y[:, -1]
    m2, m3, m4 = (end[powers.index((m, 0))] for m in (2, 3, 4))
    return m2, m3, m4 - 3 * m2**2


def tail_rate(side, t, alpha, theta, k, rho, log_price=False):
    """The |u| at which E[exp(u X)] turns infinite: A sigma0^2 outgrows the stationary density."""

    def margin(u):
        growth = u**2 - u * log_price

        def slope(_, a):
            return -growth / 2 - 2 * (alpha - u * rho * k) * a - 2 * k**2 * a**2

        def explodes(_, a):
            return a[0] + alpha / k**2

        explodes.terminal = True
        path = solve_ivp(slope, (0, t), [0.0], events=explodes, rtol=1e-9, atol=1e-12)
        return path.t[-1] / t - 1 + explodes(t, path.y[:, -1]) * k**2 / alpha

    return brentq(lambda rate: margin(side * rate), 1.001, 1e4, rtol=1e-8)


def printed_a_b(t, alpha=ALPHA, k=K, rho=RHO, **_):
    return rho * k * t / 4, k**2 * t * (2 - rho**2 * alpha * t) / (8 * alpha)


def printed_rate(side, t):
    a, b = printed_a_b(t, **DOW)
    return (sqrt(a**2 + b) - side * a) / b


@pytest.fixture(scope="module")
def paths():
    """X, ln(S/S0) with no drift, the integrated variance and sigma at t = 1, by Euler steps."""
    rng, count, steps = np.random.default_rng(2002), 50_000, 200
    dt = 1 / steps
    sigma = THETA + K / sqrt(2 * ALPHA) * rng.standard_normal(count)
    x, price, variance = np.zeros(count), np.ones(count), np.zeros(count)
    for _ in range(steps):
        dw1, other = sqrt(dt) * rng.standard_normal((2, count))
        x += sigma * dw1
        price *= 1 + sigma * dw1
        variance += sigma**2 * dt
        sigma += -ALPHA * (sigma - THETA) * dt + K * (RHO * dw1 + sqrt(1 - RHO**2) * other)
    return {"x": x, "log_price": log(price), "variance": variance, "sigma": sigma}


def test_the_references_agree_with_a_simulation_and_with_each_other(paths):
    x = paths["x"]
    assert np.mean(exp(1.5j * x)) == approx(cf(1.5, 1), abs=0.01)
    assert [np.mean(x**2), np.mean(x**3)] == approx(cumulants(1)[:2], rel=0.06)
    series = taylor(lambda omega: log(cf(omega, 1)), orders=5)
    assert series[2:] * [-2, 6j, 24] == approx(cumulants(1), rel=1e-6)


def test_sigmapdfstat_has_lost_a_square_and_gained_a_half(paths):
    def density(s, half, power):
        return half / sqrt(pi * K**2 / ALPHA) * exp(-ALPHA * (s - THETA) ** power / K**2)

    assert quad(density, -20, 20, args=(0.5, 1))[0] > 1e10
    assert quad(density, -20, 20, args=(0.5, 2))[0] == approx(0.5)
    assert quad(density, -20, 20, args=(1, 2))[0] == approx(1)
    below = quad(density, -20, 0.2, args=(1, 2))[0]
    assert np.mean(paths["sigma"] < 0.2) == approx(below, abs=0.006)


def test_kurtosis_at_long_times_needs_three_rho_squared():
    def limit(factor):
        return 6 * NU2 * (NU2 * (1 + 4 * RHO**2) + 4 * (1 + factor * RHO**2)) / (NU2 + 1) ** 2

    # kappa_4 is linear in t once the exponentials have died.
    (k2, _, early), (_, _, late) = cumulants(20), cumulants(30)
    true = ALPHA * (late - early) / 10 / (k2 / 20) ** 2
    assert limit(3) == approx(true, rel=1e-7)
    assert limit(1) != approx(true, rel=0.2)


def small_omega_bracket(omega, t):
    square = 2 * ALPHA * t - 2 * (ALPHA * t * RHO) ** 2 - 1 + exp(-2 * ALPHA * t)
    return 1 - 1j * RHO * K * t * omega + K**2 / (4 * ALPHA**2) * square * omega**2


def test_small_omega_c_keeps_an_alpha_that_cancels():
    t, e = 0.8, exp(-ALPHA * 0.8)

    def c(omega, stray):
        return (
            (omega**2 * THETA**2 + 1j * omega * RHO * K - stray) * t / 2
            - THETA**2 / (4 * ALPHA) * (2 * (1 - e) ** 2 + 1 - e**2) * omega**2
            + log(small_omega_bracket(omega, t)) / 2
        )

    true = taylor(lambda omega: riccati(omega, t)[2])
    assert taylor(lambda omega: c(omega, 0)) == approx(true, abs=1e-9)
    assert c(0, ALPHA) - true[0] == approx(-ALPHA * t / 2)


def test_small_omega_cf_has_lost_an_omega_squared():
    t = 0.8

    def phi(omega, power):
        first = 1 + K**2 / (4 * ALPHA**2) * (1 - exp(-2 * ALPHA * t)) * omega**power
        gaussian = exp(-(omega**2) * THETA**2 * t / 2 - 1j * omega * RHO * K * t / 2)
        return gaussian / sqrt(first * small_omega_bracket(omega, t))

    true = taylor(lambda omega: cf(omega, t))
    assert taylor(lambda omega: phi(omega, 2)) == approx(true, abs=1e-9)
    assert phi(0, 0) != approx(true[0], abs=0.04)


def test_char2s_gives_the_zero_mean_return_a_mean_and_drops_theta():
    t = 0.8
    a, b = printed_a_b(t)

    def printed(omega):
        return 1 / (1 - 2j * a * omega + b * omega**2)

    def dropped(omega):
        return exp(-(omega**2) * THETA**2 * t / 2 - 1j * omega * RHO * K * t / 2)

    true = taylor(lambda omega: cf(omega, t))
    assert true == approx([1, 0, -(THETA**2) * (1 + NU2) * t / 2], abs=1e-9)
    assert taylor(printed)[1] == approx(0.5j * RHO * K * t)
    assert taylor(lambda omega: printed(omega) * dropped(omega)) == approx(true, abs=1e-9)


@pytest.mark.parametrize("x", [-1.5, 0.7])
def test_the_inverse_transform_of_char2s_is_twice_too_large(x):
    a, b = printed_a_b(0.8)

    def part(take, weight):
        def integrand(omega):
            return take(1 / (1 - 2j * a * omega + b * omega**2))

        return quad(integrand, 0, np.inf, weight=weight, wvar=x)[0] / pi

    inverse = part(np.real, "cos") + part(np.imag, "sin")
    printed = exp(-(sqrt(a**2 + b) * abs(x) - a * x) / b) / sqrt(a**2 + b)
    assert printed == approx(2 * inverse, rel=1e-5)


def test_the_reference_tail_rate_agrees_with_the_spectrum_of_sigma():
    """With rho = 0, the rate is known by another route."""
    rate = tail_rate(1, 1, ALPHA, 0, K, 0)
    # X given the path of sigma is normal with variance sum(weight * chi^2), by Karhunen-Loève.
    times = (np.arange(400) + 0.5) / 400
    covariance = K**2 / (2 * ALPHA) * exp(-ALPHA * abs(times[:, None] - times)) / 400
    assert rate == approx(1 / sqrt(np.linalg.eigvalsh(covariance)[-1]), rel=1e-5)


@pytest.mark.parametrize(("side", "printed", "true"), [(1, 107.09, 92.43), (-1, 57.28, 43.93)])
def test_the_tail_rates_are_not_the_true_ones(side, printed, true):
    assert printed_rate(side, 20) == approx(printed, rel=1e-3)
    assert tail_rate(side, 20, **DOW) == approx(true, rel=1e-3)


@pytest.mark.parametrize("side", [1, -1])
def test_the_power_laws_of_the_price_inherit_the_wrong_rates(side):
    a, b = printed_a_b(20, **DOW)
    printed = 1 + (side * sqrt(a**2 + b) - a) / b
    assert printed == approx(1 + side * printed_rate(side, 20))
    assert printed != approx(1 + side * tail_rate(side, 20, **DOW, log_price=True), rel=0.05)


def test_x_of_t_has_the_wrong_sign_on_the_integrated_variance(paths):
    def error(sign):
        return np.mean(abs(paths["log_price"] + sign * paths["variance"] / 2 - paths["x"]))

    assert error(+1) < 0.05
    assert error(-1) > 0.7


def roots(omega, sign):
    zeta = ALPHA - 1j * omega * RHO * K
    return sign * zeta + np.array([1, -1]) * sqrt(zeta**2 + K**2 * omega**2)


def test_lambda_has_the_wrong_sign_so_that_y_fails_its_equation():
    omega, t = 1.1, 0.8
    zeta = ALPHA - 1j * omega * RHO * K

    def slope(_, y):
        return [y[1], K**2 * omega**2 * y[0] - 2 * zeta * y[1]]

    def error(rate):
        return abs(solve_ivp(slope, (0, t), [1, rate], **TIGHT).y[0, -1] - exp(rate * t))

    assert max(map(error, roots(omega, -1))) < 1e-9
    assert min(map(error, roots(omega, +1))) > 0.05


def test_a_in_terms_of_lambda_is_right_only_with_the_right_roots():
    omega, t = 1.1, 0.8

    def a(sign):
        rates = roots(omega, sign)
        terms = np.array([1, -rates[0] / rates[1]]) * exp(rates * t)
        return rates @ terms / (2 * K**2 * terms.sum())

    assert a(-1) == approx(riccati(omega, t)[0], rel=1e-9)
    assert a(+1) != approx(riccati(omega, t)[0], rel=0.5)


def rounding(figure, unit):
    return np.linspace(figure - unit / 2, figure + unit / 2, 9)


def table_2(alphas):
    """Every rho and k that the rounding of their inputs allows, with a year of 250 to 253 days."""
    nu2, theta, alpha, leverage, days = np.array(
        list(
            product(
                rounding(0.18, 0.01),
                rounding(0.189, 0.001),
                alphas,
                rounding(-12.5, 0.1),
                (250, 253),
            )
        )
    ).T
    theta = theta / sqrt(days)
    rho = leverage * (1 + nu2) * theta / (2 * sqrt(2 * alpha * nu2))
    return rho, sqrt(2 * alpha * nu2) * theta


def test_no_rounding_explains_rho_in_table_2():
    assert max(table_2(rounding(0.05, 0.01))[0]) < -0.6 < -0.585
    assert max(table_2(rounding(0.04, 0.01))[0]) < -0.6
    assert np.median(table_2(1 / rounding(19.6, 0.1))[0]) == approx(-0.65, abs=0.005)


def test_k_in_table_2_follows_from_the_alpha_of_the_text_and_not_from_its_own():
    assert min(table_2(rounding(0.05, 0.01))[1]) > 1.45e-3
    assert np.median(table_2(1 / rounding(19.6, 0.1))[1]) == approx(1.6e-3, abs=0.05e-3)
    assert np.median(table_2([0.04])[1]) == approx(1.4e-3, abs=0.05e-3)


def test_alpha_in_the_text_contradicts_the_decay_time():
    for days in (rounding(19.6, 0.1), rounding(20, 1)):
        assert set(np.round(1 / days, 2)) == {0.05}
        assert min(1 / days) > max(rounding(0.04, 0.01))


def test_table_1_is_rightly_left_alone():
    variance, of_square = 1.68e-4, 10.5e-8
    nu2 = brentq(
        lambda n: 2 * (4 * (1 + n) ** 2 - 3) / (1 + n) ** 2 - of_square / variance**2, 0, 9
    )
    assert round(nu2, 2) == 0.18
    assert round(sqrt(252 * variance / (1 + nu2)), 3) == 0.189
    assert round(of_square / variance**2 - 2, 2) == 1.72


@pytest.mark.parametrize("t", [0.3, 2.0])
def test_the_cumulants_are_rightly_left_alone(t):
    s, e, r2 = ALPHA * t, exp(-ALPHA * t), RHO**2
    third = 2 * (s - (1 - e)) + NU2 / 2 * (2 * s - (1 - e**2))
    fourth = 4 * (2 * s + s * r2 * (6 + 4 * e) - (2 + 12 * r2) * (1 - e) + r2 * (1 - e**2))
    fourth += NU2 * (2 * s + 8 * s * r2 * (1 + e**2) - (1 - e**2) * (1 + 8 * r2))
    printed = (
        THETA**2 * (1 + NU2) * t,
        3 * RHO * THETA**2 * K / ALPHA**2 * third,
        K**2 * THETA**2 * 3 / (2 * ALPHA**3) * fourth,
    )
    assert printed == approx(cumulants(t), rel=1e-9)


def test_the_closed_forms_are_rightly_left_alone():
    omega, t = 1.1, 0.8
    eta = sqrt(ALPHA**2 - 2j * RHO * K * ALPHA * omega + (1 - RHO**2) * K**2 * omega**2)
    zeta, square = ALPHA - 1j * omega * RHO * K, (omega * ALPHA * THETA) ** 2
    sinh, cosh = np.sinh(eta * t), np.cosh(eta * t)
    below = eta * cosh + zeta * sinh
    a = omega**2 / 2 * sinh / below
    b = omega**2 * ALPHA * THETA / eta * (cosh - 1) / below
    c = (square / eta**2 - zeta) * t / 2 + log(below / eta) / 2
    c -= square / (2 * eta**3) * (2 * zeta * (cosh - 1) + eta * sinh) / below
    assert [a, b, c] == approx(riccati(omega, t), rel=1e-9)
    spread = 1 + K**2 * a / ALPHA
    exponent = (b**2 * K**2 / ALPHA - 4 * THETA * b - 4 * THETA**2 * a) / (4 * spread) - c
    assert exp(exponent) / sqrt(spread) == approx(cf(omega, t), rel=1e-9)
