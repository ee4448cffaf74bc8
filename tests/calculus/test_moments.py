import math

import numpy as np
import pytest
from scipy.linalg import expm

from ousv_sym import InputError, derive, load_model
from ousv_sym.algebra.rational import is_zero
from ousv_sym.calculus.cumulants import cumulant
from ousv_sym.calculus.expectations import At, cumulant_by_moments
from ousv_sym.calculus.model import TIME
from ousv_sym.calculus.quantities import Quantities

P, R = "(0, inf)", "(-inf, inf)"
DOW = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}
HESTON = {"mu": 0.125, "kappa": 2, "theta": 0.04, "sigma": 0.3, "rho": -0.7, "t": 1}


@pytest.mark.parametrize("start", ["stationary", "given"])
@pytest.mark.parametrize(
    ("name", "state"), [("ousv", 0), ("schobel_zhu", 0), ("heston", 0), ("cir", 1)]
)
def test_the_two_routes_to_the_cumulants_agree_exactly(name, state, start):
    process = Quantities(load_model(name), start).process
    value = At(process.model.states[state], TIME)
    for order in range(1, 7 if name == "ousv" else 5):
        series, moments = (f(process, value, order) for f in (cumulant, cumulant_by_moments))
        assert is_zero(series - moments)


def test_reference_values():
    assert derive("cumulant(X, 4)").at(t=2e-7, **DOW) == pytest.approx(
        1.4244652817472e-21, rel=1e-13, abs=0
    )
    assert derive("cumulant(X, 3)", "heston").at(**HESTON) == pytest.approx(
        -0.00833666749382998, rel=1e-13
    )
    given = {"v0": 0.2, "mu": 0, "kappa": 0.1, "theta": 1.12, "sigma": 1, "rho": -0.377836, "t": 1}
    assert derive("cumulant(X, 2)", "heston", "given").at(**given) == pytest.approx(
        0.303814677937321, rel=1e-14
    )


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
def test_heston_moments_agree_with_ajdmom(order):
    peer = pytest.importorskip("ajdmom.mdl_1fsv.mom")
    theirs = peer.m(
        order, {"mu": 0.125, "k": 2, "theta": 0.04, "sigma_v": 0.3, "rho": -0.7, "h": 1}
    )
    assert derive(f"E[X^{order}]", "heston").at(**HESTON) == pytest.approx(theirs, rel=1e-10)


def test_jacobi_has_the_moments_of_a_beta_law_and_of_its_matrix_exponential(model_file):
    path = model_file(["dx = a*(m - x)*dt + s*sqrt(x*(1 - x))*dW"], a=P, m="(0, 1)", s=P)
    a, m, s = 2, 0.3, 0.5
    p, q = 2 * a * m / s**2, 2 * a * (1 - m) / s**2
    beta = math.prod((p + n) / (p + q + n) for n in range(3))
    assert derive("E[x^3]", path).at(a=a, m=m, s=s) == pytest.approx(beta)
    n = np.arange(4)
    rates = np.diag(-a * n - s**2 * n * (n - 1) / 2) + np.diag(
        (a * m * n + s**2 * n * (n - 1) / 2)[1:], -1
    )
    given = derive("E[x^3]", path, "given")
    assert given.at(a=a, m=m, s=s, x0=0.8, t=0.7) == pytest.approx((expm(0.7 * rates) @ 0.8**n)[3])
    with pytest.raises(InputError, match=r"x0 = 2 is outside its domain \[0, 1\]"):
        given.at(a=a, m=m, s=s, x0=2, t=0.7)


def test_geometric_brownian_motion_needs_a_start(model_file):
    path = model_file(["dS = mu*S*dt + sigma*S*dW"], mu=R, sigma=P)
    covariance = derive("Cov[S(t), S(t + tau)]", path, "given").at(
        S0=3, mu=0.1, sigma=0.4, t=2, tau=1
    )
    assert covariance == pytest.approx(9 * math.exp(0.5) * math.expm1(0.32))
    with pytest.raises(InputError, match=r"no stationary law.*--start given"):
        derive("E[S]", path)


def test_two_independent_heston_factors_add_their_cumulants(model_file):
    factors = [f"dv{n} = a{n}*(m{n} - v{n})*dt + s{n}*sqrt(v{n})*dW{n + 2}" for n in (1, 2)]
    path = model_file(
        ["dX = -(v1 + v2)/2*dt + sqrt(v1)*dW1 + sqrt(v2)*dW2", *factors],
        ["dW1*dW3 = r1*dt", "dW2*dW4 = r2*dt"],
        "X = 0",
        **dict.fromkeys(("a1", "a2", "m1", "m2", "s1", "s2"), P),
        **dict.fromkeys(("r1", "r2"), "[-1, 1]"),
    )
    both, one = derive("cumulant(X, 4)", path), derive("cumulant(X, 4)", "heston")
    parts = [
        one.at(kappa=a, theta=m, sigma=0.3, rho=r, t=1)
        for a, m, r in ((2, 0.04, -0.7), (1, 0.1, 0.2))
    ]
    value = both.at(a1=2, m1=0.04, s1=0.3, r1=-0.7, a2=1, m2=0.1, s2=0.3, r2=0.2, t=1)
    assert value == pytest.approx(sum(parts))
    assert both.conditions == ()
    assert len(both.expr.args) == 2  # and it is printed as such a sum


def test_coinciding_rates_by_name_and_by_value(model_file):
    expected = math.exp(-2) * (3 + 5 * 2)
    sdes = ["dx = (y - a*x)*dt + dW1", "dy = -b*y*dt + dW2"]
    apart = derive("E[x]", model_file(sdes, a=P, b=P), "given")
    assert apart.at(a=1, b=1, x0=3, y0=5, t=2) == pytest.approx(expected, rel=1e-15)
    same = derive("E[x]", model_file([sde.replace("b", "a") for sde in sdes], a=P), "given")
    assert same.at(a=1, x0=3, y0=5, t=2) == pytest.approx(expected, rel=1e-15)


def test_a_stationary_moment_comes_with_its_condition(model_file):
    path = model_file(["dv = a*(m - v)*dt + s*v*dW"], a=P, m=P, s=P)
    third = derive("E[v^3]", path)
    assert [str(condition) for condition in third.conditions] == ["a - s**2 > 0"]
    assert derive("E[v]", path).conditions == ()
    with pytest.raises(InputError, match="break the condition"):
        third.at(a=1, m=1, s=2)


def test_increments_are_taken_to_leading_order_and_state_their_lag():
    leverage = derive("E[dX(t+tau)^2*dX(t)]/Var[dX(t)]^2")
    alpha, theta, k, rho = DOW.values()
    decay, variance = math.exp(-alpha * 7), k**2 / (2 * alpha)
    expected = 2 * rho * k * decay * (theta**2 + variance * decay) / (theta**2 + variance) ** 2
    assert leverage.at(tau=7, **DOW) == pytest.approx(expected)
    assert [str(condition) for condition in leverage.conditions] == ["tau > 0"]
    assert derive("E[dX(t)^2*dX(t+tau)]").expr == 0


@pytest.mark.parametrize("time", ["t + 1/kappa", r"t + \frac{1}{\kappa}"])
def test_a_time_may_be_any_formula(time):
    covariance = derive(f"Cov[r(t), r({time})]", "vasicek")
    assert covariance.at(kappa=2, sigma=2) == pytest.approx(math.exp(-1))
    assert derive("E[r(t^2)]", "vasicek", "given").at(kappa=1, theta=0, r0=1, t=2) == math.exp(-4)


def test_a_time_must_not_precede_the_start():
    with pytest.raises(InputError, match="break the condition t - tau > 0"):
        derive("Var[X(t - tau)]").at(t=1, tau=3, **DOW)


@pytest.mark.parametrize(
    ("quantity", "cause"),
    [
        ("sigma", "is random"),
        ("E[exp(X)]", "not a polynomial"),
        ("E[X^1000]", "above the limit"),
        ("cumulant(X, 100000)", "from 1 to 24"),
        ("cumulant(X)", r"expected cumulant\(variable, order\)"),
        ("Cov[X(t), X(s)]", "cannot tell whether"),
        ("E[X(-1)]", "before the start"),
        ("E[Y]", "unknown symbol 'Y'"),
        ("1/E[X]", "divides by zero"),
        ("pdf(X)", "neither Gaussian nor gamma"),
        ("cf(X^2)", "expected a state"),
    ],
)
def test_a_bad_quantity_is_refused_with_the_cause(quantity, cause):
    with pytest.raises(InputError, match=cause):
        derive(quantity)
