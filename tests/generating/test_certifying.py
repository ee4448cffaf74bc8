"""Certification and proof must both be able to fail."""

import re

import numpy as np
import pytest
import sympy as sp

from ousv_sym import InputError
from ousv_sym.generating import stabilising
from ousv_sym.generating.certifying import certify
from ousv_sym.generating.generate import compose, load
from ousv_sym.generating.reference import Reference
from ousv_sym.generating.request import Request


@pytest.fixture(scope="module")
def kappa3():
    text, (box,) = compose([Request("kappa3", "cumulant(X, 3)", flat=True)])
    return text, box


def test_the_naive_form_is_measured_beside_the_stable_one(kappa3):
    text, box = kappa3
    certificate = certify(box, load(text), 100)
    assert certificate.error < 1e-14
    assert certificate.naive_error > 1e-6


@pytest.mark.parametrize(
    "fault",
    [
        "1 + 3e-13",
        "np.where(t == 0, np.nan, 1)",
        "np.where(k == 0, np.nan, 1)",
        "np.where(rho == -1, 1.001, 1)",
        "np.where(np.ndim(t) == 0, 1.001, 1)",
        "np.where(np.size(t) > 1000, 1.001, 1)",
        "np.where(abs(alpha * t / RADIUS - 1) < 1e-12, 1.001, 1)",
    ],
)
def test_a_fault_is_found_wherever_it_hides(kappa3, fault):
    text, box = kappa3
    module = load(text)
    right, radius = module["kappa3"], float(re.search(r"np.abs\(x\) < ([\d.]+)", text)[1])
    module["kappa3"] = lambda **p: right(**p) * eval(fault, {"np": np, "RADIUS": radius, **p})
    with pytest.raises(InputError, match=r"above the bound of 1e-13, at t=.*alpha=.*rho="):
        certify(box, module, 100)


def test_a_wrong_rewrite_is_refused_by_proof(monkeypatch):
    right = stabilising.guarded_sum
    slip = 1 + sp.Rational(1, 10**30)  # far too small for any test in floating point
    monkeypatch.setattr(stabilising, "guarded_sum", lambda *given: slip * right(*given))
    for quantity in ("cumulant(X, 3)", "skewness(X)"):
        with pytest.raises(InputError, match="could not be proved equal"):
            compose([Request("f", quantity)])


def test_points_fill_the_box_and_reach_its_faces(kappa3):
    t, alpha, theta, k, rho = kappa3[1].sample(500, np.random.default_rng(0)).T
    ranges = [(x.min(), x.max()) for x in (t, alpha, k / (theta * np.sqrt(2 * alpha)), rho)]
    np.testing.assert_allclose(ranges, [(1e-4, 1e3), (1e-4, 1e2), (1e-6, 10), (-1, 1)])
    assert 0.4 < np.mean(t < 10**-0.5) < 0.6


def test_the_reference_raises_its_precision_until_it_is_right():
    x = sp.Symbol("x")
    reference = Reference([x], (sp.exp(x) - 1 - x) / x**2)
    assert float(reference.value([1e-200])) == 0.5
    assert float(reference.limit((0.0,), [1.0])) == 0.5
