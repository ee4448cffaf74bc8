from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats

from benchmarks.inversion_accuracy import PAPER, distribution_errors
from ousv_sym import OUSV, InputError, kernels

MODEL = OUSV(**PAPER)


@pytest.mark.parametrize("sigma0", [None, 0.01])
@pytest.mark.parametrize("t", [1, 20, 2520])
def test_agrees_with_a_trapezoid_rule_far_into_the_tails(sigma0, t):
    *errors, least_density = distribution_errors(replace(MODEL, sigma0=sigma0), t, 7)
    assert least_density < 1e-12
    assert max(errors) < 1e-10


@pytest.mark.parametrize("t", [1, 250])
def test_the_density_has_the_derived_cumulants(t):
    x = np.sinh(np.linspace(-4.5, 4.5, 4001)) * kernels.kappa2(t, **PAPER) ** 0.5
    density = MODEL.pdf(x, t)
    mass, mean, second, third, fourth = (integrate.simpson(density * x**n, x=x) for n in range(5))
    assert (mass, mean) == pytest.approx((1, 0), abs=1e-8)
    derived = [kernel(t, **PAPER) for kernel in (kernels.kappa2, kernels.kappa3, kernels.kappa4)]
    assert [second, third, fourth - 3 * second**2] == pytest.approx(derived, rel=1e-7, abs=0)


def test_a_constant_volatility_gives_the_normal_law():
    model, normal = replace(MODEL, k=0), stats.norm(0, 0.0119 * 3)
    x, q = np.linspace(-2, 2, 41), [1e-200, 1e-9, 0.3, 0.99]
    np.testing.assert_allclose(model.logpdf(x, 9), normal.logpdf(x), rtol=1e-11)
    np.testing.assert_allclose(model.sf(x[:32], 9), normal.sf(x[:32]), rtol=1e-10)
    np.testing.assert_allclose(model.ppf(q, 9), normal.ppf(q), rtol=1e-10)
    assert model.tail_rates(9) == (np.inf, np.inf)


def test_a_frozen_volatility_of_mean_zero_gives_a_product_of_normals():
    model = OUSV(alpha=0.5e-12, theta=0, k=1e-6, rho=0)
    x = np.array([-30, -1, 1e-2, 5])
    np.testing.assert_allclose(model.pdf(x, 1), special.k0(np.abs(x)) / np.pi, rtol=1e-9)
    assert model.tail_rates(1) == pytest.approx((1, 1))


def explodes(u, t, alpha, theta, k, rho, sigma0):
    """Whether the Riccati equation for the coefficient of sigma0^2 in ln M runs away before t."""

    def too_large(_, a):
        return a[0] * k * k / alpha - (1 if sigma0 is None else 1e7)

    def slope(_, a):
        return u * u / 2 - 2 * (alpha - rho * k * u) * a + 2 * k * k * a * a

    too_large.terminal = True
    return integrate.solve_ivp(slope, (0, t), [0], events=too_large, rtol=1e-8).status == 1


@pytest.mark.parametrize("sigma0", [None, 0.01])
@pytest.mark.parametrize("t", [1, 250])
def test_tail_rates_are_where_the_riccati_equation_explodes(sigma0, t):
    left, right = replace(MODEL, sigma0=sigma0).tail_rates(t)
    for u in (-left, right):
        assert explodes(1.0001 * u, t, **PAPER, sigma0=sigma0)
        assert not explodes(0.9999 * u, t, **PAPER, sigma0=sigma0)


def test_logpdf_falls_at_the_tail_rates_where_the_density_underflows():
    x = np.array([-1e4, 1e4])
    slopes = (MODEL.logpdf(x, 20) - MODEL.logpdf(2 * x, 20)) / 1e4
    assert slopes == pytest.approx(MODEL.tail_rates(20), rel=5e-3)
    assert MODEL.pdf(x, 20).tolist() == [0, 0]


def test_arguments_broadcast_and_scalars_stay_scalars():
    table = MODEL.cdf([[-0.1], [0], [0.1]], [1, 20])
    assert table.shape == (3, 2)
    assert table[0, 1] == pytest.approx(MODEL.cdf(-0.1, 20), rel=1e-12)
    for method in (MODEL.pdf, MODEL.logpdf, MODEL.cdf, MODEL.sf, MODEL.ppf):
        assert isinstance(method(0.1, 1), float)
        assert method([], 1).shape == (0,)
        assert np.isnan(method([np.nan, 0.1], [1, np.nan])).all()


def test_ends_of_the_range():
    x = [-np.inf, -1e300, 1e300, np.inf]
    assert MODEL.pdf(x, 1).tolist() == [0, 0, 0, 0]
    assert MODEL.cdf(x, 1).tolist() == [0, 0, 1, 1]
    assert MODEL.sf(x, 1).tolist() == [1, 1, 0, 0]
    np.testing.assert_equal(MODEL.ppf([-0.1, 0, 1, 1.1], 1), [np.nan, -np.inf, np.inf, np.nan])


@pytest.mark.parametrize(
    "wrong",
    [{"alpha": 0}, {"k": -1}, {"rho": 1.1}, {"theta": np.nan}, {"sigma0": "a"}, {"k": [1, 2]}],
    ids=str,
)
def test_a_bad_parameter_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} must"):
        OUSV(**PAPER | wrong)


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="t must be positive"):
        MODEL.pdf(0, [1, 0])
    with pytest.raises(InputError, match="x, t"):
        MODEL.pdf([0, 1, 2], [1, 2])
    with pytest.raises(InputError, match="no density"):
        replace(MODEL, theta=0, k=0).pdf(0, 1)
