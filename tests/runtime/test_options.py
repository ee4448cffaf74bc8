import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from benchmarks.inversion_accuracy import call_error
from ousv_sym import OUSV, InputError

MODEL = OUSV(sigma0=0.25, alpha=4, theta=0.2, k=0.3, rho=-0.6)


def test_published_prices(shared):
    for case in json.loads((shared / "option-prices.json").read_text())["cases"]:
        model = OUSV(**{name: case[name] for name in ("sigma0", "alpha", "theta", "k", "rho")})
        calls = model.call(case["strikes"], case["spot"], case["t"], rate=case["r"])
        assert calls == pytest.approx(case["calls"], abs=0.5 * 10 ** -case["decimals"])


def test_one_day_out_of_the_money():
    assert MODEL.call(105, 100, 1 / 252) == pytest.approx(1.731998357e-4, abs=1e-13)


@pytest.mark.parametrize(
    "model", [MODEL, replace(MODEL, sigma0=None), replace(MODEL, alpha=0.1, k=0.5, rho=0.9)]
)
@pytest.mark.parametrize("t", [0.1, 10])
def test_agrees_with_a_trapezoid_rule(model, t):
    assert call_error(model, t, np.geomspace(0.3, 3, 5)) < 1e-10


@pytest.mark.parametrize("t", [1e-4, 1, 50])
def test_a_constant_volatility_gives_black_scholes_even_for_tiny_prices(t):
    model, deviation = replace(MODEL, k=0, sigma0=None), 0.2 * t**0.5
    strike = 100 * np.exp(0.03 * t + deviation * np.linspace(-12, 12, 25))
    discounted = strike * np.exp(-0.03 * t)
    d = np.log(100 / discounted) / deviation + deviation / 2
    call = 100 * ndtr(d) - discounted * ndtr(d - deviation)
    put = discounted * ndtr(deviation - d) - 100 * ndtr(-d)
    np.testing.assert_allclose(model.call(strike, 100, t, 0.03), call, rtol=1e-7, atol=1e-25)
    np.testing.assert_allclose(model.put(strike, 100, t, 0.03), put, rtol=1e-7, atol=1e-25)


@pytest.mark.parametrize("rho", [-1, 1])
def test_prices_fall_and_are_convex_in_the_strike(rho):
    calls = replace(MODEL, rho=rho).call(np.linspace(1, 400, 200), 100, 0.5)
    assert calls.min() >= 0
    assert np.diff(calls).max() < 1e-10
    assert np.diff(calls, 2).min() > -1e-9


def test_limits_and_broadcasting():
    assert MODEL.call([0, 90, 110], 100, 0).tolist() == [100, 10, 0]
    assert MODEL.call(0, 100, 1) == 100
    still = replace(MODEL, theta=0, k=0, sigma0=0)
    assert still.put([90, 100, 110], 100, 1) == pytest.approx([0, 0, 10], abs=1e-12)
    assert np.isnan(MODEL.put([np.nan, 100], 100, [1, np.nan])).all()
    table = MODEL.call([[90], [110]], 100, [0.5, 1, 2], rate=0.02)
    assert table[1, 2] == pytest.approx(MODEL.call(110, 100, 2, 0.02), rel=1e-10)


@pytest.mark.parametrize(
    "wrong", [{"strike": -1}, {"spot": 0}, {"t": -1}, {"rate": np.inf}], ids=str
)
def test_a_bad_argument_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} must"):
        MODEL.call(**{"strike": 100, "spot": 100, "t": 1} | wrong)
