"""The committed kernels, against values and methods that the generator had no part in."""

import inspect
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from ousv_sym import kernels
from ousv_sym.generating.certifying import certify
from ousv_sym.generating.generate import KERNELS, compose
from ousv_sym.generating.request import kernel_requests

pytestmark = pytest.mark.filterwarnings("error")

MODEL = {"alpha": 4, "theta": 0.2, "k": 0.3, "rho": -0.6}
GIVEN = {"sigma0": 0.25, **MODEL}
PAPER = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}


@pytest.fixture(scope="module")
def composed():
    return compose(kernel_requests())


def test_the_committed_file_has_not_drifted(composed):
    assert KERNELS.read_text(encoding="utf-8") == composed[0], "run `ousv generate`"


def test_every_kernel_meets_its_bound_on_fresh_points(composed):
    for box in composed[1]:
        assert certify(box, vars(kernels), count=24, seed=1).error < 1e-13


def test_importing_loads_numpy_alone():
    code = "import sys, ousv_sym.kernels; print({'sympy', 'scipy', 'mpmath'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("omega", "t", "k", "right"),
    [
        (3, 1, 0.3, 0.789692851795183 + 0.0338068475660226j),
        (5, 10, 0.3, -0.00151401385100226 + 0.00473846014599512j),
        (100, 1, 0.3, -4.7209826164741e-11 + 2.17610685298289e-11j),
        (0.1, 200, 0.3, 0.95002729923718 + 0.000389729161953055j),
        (3, 1, 1e-8, 0.81587536359157 + 1.11733485301e-9j),
    ],
)
def test_inputs_that_break_the_printed_cf(omega, t, k, right):
    assert_allclose(kernels.cf_given(omega, t, **GIVEN | {"k": k}), right, rtol=3e-14)


def test_kappa4_at_a_time_where_the_printed_form_is_off_by_half():
    assert_allclose(kernels.kappa4(2e-7, **PAPER), 1.4244652817472e-21, rtol=1e-13)


@pytest.mark.parametrize("t", [1, 1e4])
@pytest.mark.parametrize("alpha", [0.1, 0.45, 3])
def test_the_price_is_a_martingale_also_where_eta_is_minus_zeta(alpha, t):
    p = {"sigma0": 0.25, "alpha": alpha, "theta": 0.2, "k": 0.5, "rho": 0.9}
    assert kernels._log_price_log_mgf_given(1, t, **p) == 0
    assert kernels._log_price_log_cf_given(-1j, t, **p) == 0


def by_integration(u, t, *, alpha, theta, k, rho):
    """A, B and C of E[exp(u*X)], from their ODEs; None if A has a pole on the way."""

    def slopes(_, y):
        a, b, _ = y
        zeta = alpha - rho * k * u
        return [
            -(u**2) / 2 - 2 * zeta * a - 2 * k**2 * a**2,
            2 * alpha * theta * a - zeta * b - 2 * k**2 * a * b,
            alpha * theta * b + k**2 * (a - b**2 / 2),
        ]

    def pole(_, y):
        return abs(y[0]) - 1e7

    pole.terminal = True
    found = integrate.solve_ivp(
        slopes, (0, t), np.zeros(3, complex), "DOP853", rtol=1e-12, atol=1e-15, events=pole
    )
    return None if found.status else found.y[:, -1]


@given(
    st.floats(-6, 6),
    st.floats(0, 40),
    st.floats(0.01, 8),
    st.floats(0.05, 4),
    st.floats(0.05, 0.8),
    st.floats(-1, 1),
)
def test_the_logarithm_keeps_its_branch_across_the_strip(u, w, t, alpha, k, rho):
    p = {"alpha": alpha, "theta": 0.2, "k": k, "rho": rho}
    omega = w - 1j * u
    if by_integration(u, t, **p) is None:
        assert kernels.mgf_given(u, t, sigma0=0.25, **p) == np.inf
        assert np.isnan(kernels.log_cf_given(omega, t, sigma0=0.25, **p))
        return
    a, b, c = by_integration(1j * omega, t, **p)
    found = [f(omega, t, **p) for f in (kernels.riccati_a, kernels.riccati_b, kernels.riccati_c)]
    assert_allclose(found, [a, b, c], rtol=1e-8, atol=1e-11)
    log_cf = kernels.log_cf_given(omega, t, sigma0=0.25, **p)
    assert_allclose(log_cf, -a / 16 - b / 4 - c, rtol=1e-8, atol=1e-11)


@pytest.mark.parametrize(
    ("stationary", "conditional", "x"),
    [(kernels.cf, kernels.cf_given, 7.0), (kernels.mgf, kernels.mgf_given, -3.0)],
)
def test_the_stationary_start_averages_the_given_one(stationary, conditional, x):
    starts = np.linspace(-2, 2.4, 801)
    weights = kernels.stationary_pdf(starts, **MODEL)
    assert_allclose(weights, stats.norm.pdf(starts, 0.2, 0.3 / 8**0.5), rtol=1e-12)
    average = np.trapezoid(weights * conditional(x, 0.7, sigma0=starts, **MODEL), starts)
    assert_allclose(stationary(x, 0.7, **MODEL), average, rtol=1e-13)


def test_cumulants_are_the_taylor_coefficients_of_log_cf():
    u = np.exp(2j * np.pi * np.arange(32) / 32)
    k2, k3, k4 = np.fft.fft(kernels.log_cf(-1j * u, 0.7, **MODEL)).real[2:5] / 32 * [2, 6, 24]
    names = ("kappa2", "kappa3", "kappa4", "skewness", "kurtosis")
    found = [getattr(kernels, name)(0.7, **MODEL) for name in names]
    assert_allclose(found, [k2, k3, k4, k3 / k2**1.5, k4 / k2**2], rtol=1e-12)


def test_mgf_is_infinite_everywhere_past_its_explosion():
    u = np.geomspace(1, 1e30, 3000)
    for sign in (-1, 1):
        finite = np.isfinite(values := kernels.log_mgf(sign * u, 1, **MODEL))
        first = finite.argmin()
        assert first > 0
        assert (values[first:] == np.inf).all()


def test_limits():
    alpha, theta, k, rho = MODEL.values()
    variance, nu2 = k**2 / (2 * alpha), k**2 / (2 * alpha * theta**2)
    assert kernels.cf(0, 2, **MODEL) == kernels.cf(3, 0, **MODEL) == 1
    assert kernels.skewness(0, **MODEL) == kernels.kappa4(0, **MODEL) == 0
    assert_allclose(kernels.kurtosis(0, **MODEL), 6 - 6 / (1 + nu2) ** 2)
    assert_allclose(kernels.kurtosis(0, **MODEL | {"theta": 0}), 6)
    assert_allclose(kernels.leverage(0, **MODEL), 2 * rho * k / (theta**2 + variance))
    assert_allclose(kernels.vol_autocorrelation([0, 1e3], **MODEL), [0.04 + variance, 0.04])
    assert_allclose(kernels.log_cf(3, 2, **MODEL | {"k": 0}), -9 * theta**2, rtol=1e-15)
    assert_array_equal(kernels.stationary_pdf([0.1, 0.2], **MODEL | {"k": 0}), [0, np.inf])


@pytest.mark.parametrize("name", kernels.__all__)
def test_each_argument_broadcasts_and_propagates_nan(name):
    function = getattr(kernels, name)
    arguments = {key: GIVEN.get(key, 0.5) for key in inspect.signature(function).parameters}
    scalar = function(**arguments)
    assert isinstance(scalar, np.float64 | np.complex128)
    for key, value in arguments.items():
        result = function(**arguments | {key: [[value], [np.nan]]})
        assert result.shape == (2, 1)
        assert_allclose(result[:, 0], [scalar, np.nan], rtol=1e-14)
        assert np.isnan(function(**arguments | {key: np.nan}))
        assert function(**arguments | {key: np.empty((0, 3))}).shape == (0, 3)


def test_long_strided_arrays_agree_with_scalars():
    omega, t = np.linspace(0, 60, 14_000)[::2], np.array([[1e-3], [1.0]])
    values = kernels.cf_given(omega, t, **GIVEN)
    one_by_one = [[kernels.cf_given(w, time, **GIVEN) for w in omega[::99]] for time in t[:, 0]]
    assert_allclose(values[:, ::99], one_by_one, rtol=0, atol=2e-15)


@pytest.mark.parametrize(
    "t", [np.array([100], np.int8), np.array([100], np.float32), [100], [Fraction(100)]]
)
def test_any_kind_of_number_gives_double_precision(t):
    assert_array_equal(kernels.kappa4(t, **MODEL), kernels.kappa4(np.array([100.0]), **MODEL))


def test_the_result_is_never_an_argument():
    theta = np.array([0.1, 0.2])
    assert not np.shares_memory(kernels._vol_mean(**MODEL | {"theta": theta}), theta)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("alpha", 0),
        ("alpha", np.inf),
        ("k", -1e-9),
        ("rho", [0, np.nan, 1.5]),
        ("t", -1),
        ("t", 1j),
    ],
)
def test_a_value_outside_its_domain_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        kernels.kappa2(**{"t": 1, **MODEL, name: value})


def test_text_is_not_a_number():
    with pytest.raises(TypeError, match="theta"):
        kernels.kappa2(1, **MODEL | {"theta": "0.2"})
