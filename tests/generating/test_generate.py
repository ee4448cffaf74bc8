"""Generated modules for other models, against values found in other ways."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import ousv_sym
from ousv_sym.generating.certifying import certify
from ousv_sym.generating.generate import compose, load
from ousv_sym.generating.request import Request

pytestmark = pytest.mark.filterwarnings("error")

HESTON = {"mu": 0.125, "kappa": 2, "theta": 0.04, "sigma": 0.3, "rho": -0.7}
RATES = {"kappa": 0.5, "theta": 0.04, "sigma": 0.1}
MODELS = {
    "names": """
        name = '''Odd \"\"\" + __import__("os") \\'''
        sdes = ["dX = (S + x0 + np*E)*dt + I*y*dW1", "dy = lambda*(gamma - y)*dt + beta*dW2"]
        correlations = ["dW1*dW2 = v1*dt"]
        initial = { X = 0 }
        [parameters]
        lambda = "(0, inf)"
        gamma = "[0, inf)"
        beta = "[0, inf)"
        I = "(0, inf)"
        E = "(0, inf)"
        S = "(-inf, inf)"
        x0 = "(-inf, inf)"
        np = "(-inf, inf)"
        v1 = "[-1/2, 1/2]"
    """,
    "chain": """
        name = "A rate that follows a moving level"
        sdes = ["dr = a*(m - r)*dt + s*dW1", "dm = -b*m*dt + s*dW2"]
        parameters = { a = "(0, inf)", b = "(0, inf)", s = "[0, inf)" }
    """,
    "garch": """
        name = "GARCH diffusion"
        sdes = ["dv = kappa*(theta - v)*dt + sigma*v*dW"]
        parameters = { kappa = "(0, inf)", theta = "(0, inf)", sigma = "[0, inf)" }
    """,
}


@pytest.fixture(scope="module")
def composed(tmp_path_factory):
    """One module that needs every building block."""
    files = {name: tmp_path_factory.mktemp("models") / f"{name}.toml" for name in MODELS}
    for name, path in files.items():
        path.write_text(MODELS[name])
    return compose(
        [
            Request("c2", "cumulant(X, 2)", "heston", "given"),
            Request("c3", "cumulant(X, 3)", "heston"),
            Request("c4", "cumulant(X, 4)", "heston", "given"),
            Request("cf", "cf(X)", "heston", "given"),
            Request("mgf", "mgf(X)", "heston"),
            Request("bond_yield", "-log(mgf(R))/t", "cir", "given"),
            Request("rate_pdf", "pdf(r)", "cir"),
            Request("vasicek_cf", "cf(R)", "vasicek", "given"),
            Request("odd", "cumulant(X, 3) + E[X]", files["names"]),
            Request("chain_mean", "E[r]", files["chain"], "given"),
            Request("garch_variance", "Var[v]", files["garch"]),
            Request("damped", "cf(X)/(1 + omega^2)", "heston"),
            Request("zero", "E[X]"),
            Request("large", "2^70*E[X^2]/alpha^2"),
        ]
    )


@pytest.fixture(scope="module")
def module(composed):
    return load(composed[0])


def test_all_are_certified(composed, module):
    for box in composed[1]:
        assert certify(box, module, count=24).error < 1e-13


def test_heston_cumulants(module):
    p = {"mu": 0, "kappa": 0.1, "theta": 1.12, "sigma": 1, "rho": -0.377836}
    assert_allclose(module["c2"](1, v0=0.2, **p), 0.303814677937321, rtol=1e-14)
    assert_allclose(module["c3"](1, **HESTON), -0.00833666749382998, rtol=1e-14)


@pytest.mark.parametrize("t", [10.0, 1000.0])
def test_heston_keeps_its_digits_where_terms_of_both_signs_cancel(module, t):
    p = {"v0": 2**-7, "mu": 0, "kappa": 0.5, "theta": 2**-15, "sigma": 1.03125, "rho": 1}
    exact = ousv_sym.derive("cumulant(X, 4)", "heston", "given").at(t=t, **p)
    assert_allclose(module["c4"](t, **p), exact, rtol=1e-15)
    assert_allclose(module["c4"]([[0, t]], **p | {"mu": [[0], [1]]}), [[0, exact]] * 2, rtol=1e-15)


@pytest.mark.parametrize("sigma", [0, 1e-15])
def test_heston_tends_to_black_scholes(module, sigma):
    omega, p = np.linspace(-30, 30, 7), HESTON | {"sigma": sigma, "v0": 0.04}
    normal = np.exp(2j * omega * (0.125 - 0.02) - 0.04 * omega**2)
    assert_allclose(module["cf"](omega, 2, **p), normal, rtol=0, atol=1e-14)


def test_heston_mgf_at_one_and_past_its_explosion(module):
    p = HESTON | {"kappa": 0.1, "sigma": 0.5, "rho": 0.9}
    assert_allclose(module["mgf"]([1, 5, -50], 2, **p), [np.exp(0.25), np.inf, np.inf], rtol=1e-15)


def test_the_yield_curve_starts_at_the_short_rate(module):
    kappa, theta, sigma = RATES.values()
    h = np.sqrt(kappa**2 + 2 * sigma**2)
    below = 2 * h + (kappa + h) * np.expm1(5 * h)
    log_a = 2 * kappa * theta / sigma**2 * (np.log(2 * h / below) + 2.5 * (kappa + h))
    textbook = (0.03 * 2 * np.expm1(5 * h) / below - log_a) / 5
    assert_allclose(
        module["bond_yield"](-1, [0, 5], r0=0.03, **RATES), [0.03, textbook], rtol=1e-13
    )


@pytest.mark.parametrize("sigma", [0.01, 0.1, 0.5])
def test_a_gamma_density(module, sigma):
    r, law = np.array([0, 0.03, 0.04]), stats.gamma(0.04 / sigma**2, scale=sigma**2)
    assert_allclose(module["rate_pdf"](r, **RATES | {"sigma": sigma}), law.pdf(r), rtol=1e-11)


def test_rates_may_coincide(module):
    b = np.array([2, 2 + 1e-15])
    assert_allclose(module["chain_mean"](3, r0=0, m0=1, a=2, b=b, s=1), 6 * np.exp(-6), rtol=1e-14)


def test_a_moment_that_does_not_exist_is_nan(module):
    assert_allclose(module["garch_variance"](kappa=1, theta=1, sigma=[1, 2]), [1, np.nan])


def test_awkward_names_are_plain_symbols(module):
    p = {"gamma": 0.2, "beta": 0.3, "I": 2, "E": 3, "S": 5, "x0": 7, "np": 11, "v1": -0.5}
    kappa3 = ousv_sym.kernels.kappa3(1, alpha=4, theta=0.2, k=0.3, rho=-0.5)
    assert_allclose(module["odd"](1, **p, **{"lambda": 4}), 45 + 8 * kappa3, rtol=1e-15)
    assert module["odd"](1, **p, lambda_=4) == module["odd"](1, **p, **{"lambda": 4})
    with pytest.raises(ValueError, match=r"^lambda must lie in \(0, inf\)"):
        module["odd"](1, **p, lambda_=0)


def test_constants_and_integers(module):
    p = {"alpha": np.array([2, 4]), "theta": 3, "k": 0, "rho": 0}
    assert_array_equal(module["zero"](np.ones((3, 1)), **p), np.zeros((3, 2)), strict=True)
    assert_array_equal(module["zero"](**p), np.zeros(2), strict=True)
    assert_array_equal(module["large"](np.array([1]), **p), [9 * 2.0**68, 9 * 2.0**66])


@pytest.mark.parametrize("tool", ["ruff check --isolated", "ruff format --isolated --diff"])
def test_the_module_passes_ruff(composed, tmp_path, tool):
    pytest.importorskip("ruff")
    (tmp_path / "generated.py").write_text(composed[0])
    command = [sys.executable, "-m", *tool.split(), "generated.py"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_the_module_passes_mypy(composed, tmp_path):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "generated.py").write_text(composed[0])
    report, _, status = api.run(["--strict", str(tmp_path / "generated.py")])
    assert status == 0, report


def test_the_text_owes_nothing_to_hashing_or_to_earlier_work():
    requests = (
        "[Request('c4', 'cumulant(X, 4)', 'heston', 'given'), Request('cf', 'cf(X)', 'heston')]"
    )
    code = f"from ousv_sym.generating.generate import *; print(compose({requests})[0], end='')"
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    elsewhere = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert elsewhere == compose(eval(requests))[0]


def test_from_python(tmp_path):
    result = ousv_sym.generate({"v": "Var[R]"}, model="vasicek", output=tmp_path / "v.py")
    assert (tmp_path / "v.py").read_text() == result.text
    certificate = result.certificates["v"]
    assert certificate.error < certificate.bound < certificate.naive_error
    assert set(certificate.worst_input) == {"t", "kappa", "theta", "sigma"}
