import cmath
import math

import pytest
from scipy import stats
from scipy.integrate import quad, solve_ivp

from ousv_sym import InputError, derive
from ousv_sym.algebra.rational import is_zero
from ousv_sym.algebra.series import Approach, expand

P, R = "(0, inf)", "(-inf, inf)"
OU = {"alpha": 4, "theta": 0.2, "k": 0.3, "rho": -0.6}
RATE = {"kappa": 0.7, "theta": 0.05, "sigma": 0.2}


@pytest.fixture(scope="module")
def cf_given():
    return derive("cf(X)", start="given")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"omega": 3, "t": 1}, 0.789692851795183 + 0.0338068475660226j),
        ({"omega": 5, "t": 10}, -0.00151401385100226 + 0.00473846014599512j),
        ({"omega": 100, "t": 1}, -4.7209826164741e-11 + 2.17610685298289e-11j),
        ({"omega": 0.1, "t": 200}, 0.95002729923718 + 0.000389729161953055j),
        ({"omega": 3, "t": 1, "k": 1e-8}, 0.81587536359157 + 1.11733485301e-9j),
        ({"omega": 0, "t": 1}, 1),
    ],
)
def test_cf_from_a_given_start(cf_given, changes, expected):
    assert cf_given.at(**{"sigma0": 0.25, **OU, **changes}) == pytest.approx(
        expected, rel=1e-13, abs=0
    )


def test_the_stationary_cf_is_the_average_over_the_start(cf_given):
    law = stats.norm(0.2, 0.3 / math.sqrt(8))
    average = quad(
        lambda s: cf_given.at(omega=3, t=1, sigma0=s, **OU) * law.pdf(s), -1, 1.4, complex_func=True
    )[0]
    assert derive("cf(X)").at(omega=3, t=1, **OU) == pytest.approx(average, rel=1e-9)


@pytest.mark.parametrize("model", ["ousv", "heston"])
def test_the_series_of_the_closed_form_gives_the_cumulants(model):
    log_mgf = derive("log_mgf(X)", model)
    terms = expand(log_mgf.expr, Approach(log_mgf.variables[0]), 3).terms
    for n in (2, 3):
        assert is_zero(terms[n] * math.factorial(n) - derive(f"cumulant(X, {n})", model).expr)


def test_a_quadratic_model_with_every_term_agrees_with_its_odes(model_file):
    sdes = ["dX = (1 + 2*s - s^2)*dt + (s + 3)*dW1", "ds = (1 - 2*s)*dt + dW2/2"]
    path = model_file(sdes, ["dW1*dW2 = dt/4"], "X = 0")
    u = 0.8j

    def slopes(_, y):  # for exp(a*s^2 + b*s + c)
        a, b, _ = y
        return [
            -u + u**2 / 2 - 4 * a + u * a / 4 + a**2 / 2,
            2 * u + 3 * u**2 + 2 * a - 2 * b + u * (6 * a + b) / 8 + a * b / 2,
            u + 4.5 * u**2 + b + 3 * u * b / 8 + (2 * a + b**2) / 8,
        ]

    a, b, c = solve_ivp(slopes, (0, 1.5), [0j, 0j, 0j], rtol=1e-12, atol=1e-14).y[:, -1]
    value = derive("cf(X)", path, "given").at(omega=0.8, t=1.5, s0=0.3)
    assert value == pytest.approx(cmath.exp(a * 0.09 + b * 0.3 + c), rel=1e-9)


@pytest.mark.parametrize(("model", "power"), [("cir", 1), ("vasicek", 0)])
def test_bond_prices_agree_with_their_odes(model, power):
    kappa, theta, sigma = RATE.values()

    def slopes(_, y):
        convexity = sigma**2 * y[0] ** 2 / 2
        return [
            -1 - kappa * y[0] + power * convexity,
            kappa * theta * y[0] + (1 - power) * convexity,
        ]

    b, c = solve_ivp(slopes, (0, 10), [0, 0], rtol=1e-12, atol=1e-14).y[:, -1]
    price = derive("mgf(R)", model, "given").at(u=-1, t=10, r0=0.03, **RATE)
    assert price == pytest.approx(math.exp(0.03 * b + c), rel=1e-10)


def test_the_driving_state_has_a_transform_and_a_density_too():
    kappa, theta, sigma = RATE.values()
    scale, freedom = sigma**2 * -math.expm1(-kappa) / (4 * kappa), 4 * kappa * theta / sigma**2
    chi = stats.ncx2(freedom, 0.03 * math.exp(-kappa) / scale, scale=scale)
    mgf = derive("mgf(r)", "cir", "given").at(u=-5, t=1, r0=0.03, **RATE)
    assert mgf == pytest.approx(chi.expect(lambda r: math.exp(-5 * r)), rel=1e-7)
    gamma = stats.gamma(2 * kappa * theta / sigma**2, scale=sigma**2 / (2 * kappa))
    assert derive("pdf(r)", "cir").at(r=0.04, **RATE) == pytest.approx(gamma.pdf(0.04))
    spread = sigma * math.sqrt(-math.expm1(-2 * kappa) / (2 * kappa))
    normal = stats.norm(theta - 0.02 * math.exp(-kappa), spread)
    density = derive("pdf(r)", "vasicek", "given").at(r=0.04, r0=0.03, t=1, **RATE)
    assert density == pytest.approx(normal.pdf(0.04))


def test_the_mgf_at_a_removable_singularity_and_past_its_explosion():
    mgf = derive("mgf(X)", "schobel_zhu", "given")
    values = {"t": 1, "alpha": 0.1, "k": 0.5, "rho": 0.9, "theta": 0.2, "sigma0": 0.25}
    assert mgf.at(u=1, **values) == 1
    assert [mgf.at(u=u, **values) for u in (10, 30, 1000, -100)] == [math.inf] * 4
    with pytest.raises(InputError, match="diverges"):
        derive("1/mgf(X)", "schobel_zhu", "given").at(u=10, **values)


def test_a_model_with_no_closed_form_says_why(model_file):
    path = model_file(["dX = x*dt", "dx = (1 - x)*dt + x*dW"], initial="X = 0")
    with pytest.raises(InputError, match="neither affine nor quadratic in x"):
        derive("cf(X)", path)
    path = model_file(["dX = (x + y)*dt", "dx = -x*dt + dW1", "dy = -y*dt + dW2"], initial="X = 0")
    with pytest.raises(InputError, match="one driving factor, but X depends on x and y"):
        derive("cf(X)", path)


def test_the_steps_tell_the_whole_chain():
    told = " ".join(step.text for step in derive("cf(X)").steps)
    stages = [
        "backward equation",
        "ansatz",
        "Riccati",
        "linear",
        "Fokker-Planck",
        "Gaussian integral",
    ]
    assert sorted(stages, key=told.index) == stages
    assert "Confirmed exactly by a second route" in derive("cumulant(X, 4)").steps[-1].text


def test_a_martingale_keeps_its_mean_where_the_next_moment_explodes():
    values = {"t": 300, "kappa": 1, "theta": 1, "sigma": 2, "rho": 0.9, "mu": 0, "v0": 1}
    mgf = derive("mgf(X)", "heston", "given")
    assert (mgf.at(u=1, **values), mgf.at(u=1.001, **values)) == (1, math.inf)


def test_the_parts_of_a_transform():
    parts = [derive(f"{f}(cf(X))").at(omega=3, t=1, **OU) for f in ("Re", "Im")]
    assert complex(*parts) == derive("cf(X)").at(omega=3, t=1, **OU)


def test_a_double_root(model_file):
    mgf = derive("mgf(x)", model_file(["dx = a*dt + 2*sqrt(x)*dW"], a=P), "given")
    assert mgf.at(u=0.1, t=2, a=3, x0=5) == pytest.approx(0.6**-1.5 * math.exp(0.5 / 0.6))
    assert mgf.at(u=0.3, t=2, a=3, x0=5) == math.inf


def test_a_square_root_needs_a_drift_that_points_inward(model_file):
    path = model_file(["dx = (a - b*x)*dt + sqrt(x)*dW"], a=R, b=R)
    assert [str(x) for x in derive("pdf(x)", path).conditions] == ["b > 0", "a >= 0"]


def test_a_notebook_gets_the_result_and_its_steps_typeset():
    found = derive("Var[sigma]")
    assert found._repr_latex_() == r"$\displaystyle \frac{k^{2}}{2 \alpha}$"
    assert found.steps[-1]._repr_markdown_().endswith(r"= \frac{k^{2}}{2 \alpha}$$")
