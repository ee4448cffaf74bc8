import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks import dow_tables
from ousv_sym import OUSV, InputError, fit
from ousv_sym.runtime.estimation import folded, methods
from ousv_sym.runtime.estimation.moments import Moments, moments

PAPER = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}


def prices_of(returns):
    return np.cumprod(np.append(100, 1 + returns))


def simulated(days, seed, **changes):
    return np.diff(OUSV(**PAPER | changes).simulate(days, days, seed=seed).x[0])


@pytest.fixture(scope="module")
def long_fit():
    return fit(prices_of(simulated(200_000, seed=1)))


@pytest.mark.parametrize("method", ["paper", "absolute"])
def test_recovers_the_parameters_within_the_standard_errors(long_fit, method):
    estimate = long_fit.estimates[method]
    assert long_fit.notes[method] == []
    for name, true in PAPER.items():
        error = estimate.standard_errors[name]
        assert abs(getattr(estimate, name) - true) < 3.5 * error < 0.2 * abs(true)


def test_standard_errors_match_the_spread_over_samples():
    fits = [fit(prices_of(simulated(5000, seed)), lags=40) for seed in range(16)]
    estimates = [one.estimates["absolute"] for one in fits]
    for name in PAPER:
        spread = np.std([getattr(estimate, name) for estimate in estimates], ddof=1)
        assert 0.6 < np.mean([e.standard_errors[name] for e in estimates]) / spread < 1.6


def test_annual_units_describe_the_same_model(long_fit):
    daily = long_fit.estimates["absolute"]
    annual = daily.annual(250)
    assert annual.model.pdf(-0.3, 1) == pytest.approx(daily.model.pdf(-0.3, 250), rel=1e-9)
    assert annual.standard_errors["k"] == pytest.approx(250 * daily.standard_errors["k"])


def test_the_papers_inputs_give_its_tables():
    """Var[dX] and Var[dX^2] of Table 1; L(0+) and 1/alpha of Table 2, in its leverage function."""
    variance, lags = 1.68e-4, np.arange(1, 101)
    decay = np.exp(-lags / 19.6)
    leverage = -12.5 * decay * (1 + 0.18 * decay) / 1.18 * variance**0.5
    data = Moments(25_000, variance**0.5, 10.5e-8 / variance**2 - 2, 0, leverage, None, None)
    found = methods.paper(data).values
    assert found["nu2"] == pytest.approx(0.18, abs=0.005)
    assert found["theta"] * 252**0.5 == pytest.approx(0.189, abs=0.0005)
    assert 1 / found["alpha"] == pytest.approx(19.6, abs=0.05)
    # The table prints rho = -0.58 and k = 1.4e-3, which do not follow from its own L(0+) and alpha.
    assert found["k"] == pytest.approx(1.63e-3, abs=1e-5)
    assert found["rho"] == pytest.approx(-12.5 * variance / (2 * found["k"]), rel=1e-3)


def test_a_partial_sample_has_the_moments_of_the_remaining_days():
    r = simulated(1000, seed=2)
    r -= r.mean()
    _, partial = moments(r, lags=3, blocks=4)
    rest = r[250:]
    square = np.mean(rest**2)
    assert partial[0].kurtosis == pytest.approx(np.mean(rest**4) / square**2 - 3)
    assert partial[0].absolute == pytest.approx(np.abs(rest).mean() / square**0.5)
    leverage = (np.mean(rest[3:] ** 2 * rest[:-3]) - square * rest.mean()) / square**1.5
    assert partial[0].leverage[2] == pytest.approx(leverage)


@pytest.mark.parametrize(("mean", "c"), [(0, 0.3), (0.8, 0), (0.8, 0.99), (4, 0.6)])
def test_folded_moments_against_quadrature(mean, c):
    deviation = 1.5
    y = np.sinh(np.linspace(-3.5, 3.5, 4001))
    weight = stats.norm.pdf(y, mean, deviation)
    centre, spread = mean + c * (y - mean), deviation * np.sqrt(1 - c * c)
    sign = 2 * stats.norm.cdf(centre / spread) - 1
    size = centre * sign + 2 * spread * stats.norm.pdf(centre / spread)
    expected = [integrate.simpson(weight * f, x=y) for f in (abs(y), abs(y) * size, y * sign)]
    assert [
        folded.mean_size(mean, deviation),
        folded.size_product(mean, deviation, c),
        folded.sign_product(mean, deviation, c),
    ] == pytest.approx(expected, rel=1e-7)


def test_one_crash_defeats_the_papers_method_and_not_the_other():
    returns = simulated(25_000, seed=3)
    calm = fit(prices_of(returns)).estimates["absolute"]
    returns[12_345] = -0.3
    result = fit(prices_of(returns))
    assert result.estimates["paper"] is None
    assert "always below 6" in result.notes["paper"][0]
    assert result.estimates["absolute"].theta == pytest.approx(calm.theta, rel=0.02)


def too_much_leverage(rng):
    """Thin-tailed noise hides part of a volatility that past returns alone drive."""
    z = rng.uniform(-1, 1, 20_000)
    return 0.01 * z[20:] * np.exp(-0.19 * np.convolve(z, np.ones(20), "valid")[:-1])


@pytest.mark.parametrize(
    ("draw", "name", "value", "why_not_paper"),
    [
        (lambda rng: rng.uniform(-0.01, 0.01, 2000), "k", 0, "kurtosis is -1"),
        (lambda rng: 1e-3 * rng.standard_normal(2000) ** 3, "theta", 0, "below 6"),
        (lambda rng: rng.laplace(0, 0.01, 300), "alpha", 3, ""),
        (too_much_leverage, "rho", -1, "times the most"),
    ],
)
def test_the_end_of_a_range_is_never_taken_in_silence(draw, name, value, why_not_paper):
    result = fit(prices_of(draw(np.random.default_rng(4))))
    estimate = result.estimates["absolute"]
    assert getattr(estimate.model, name) == pytest.approx(value)
    assert any(f"{name} is set to {value}" in note for note in result.notes["absolute"])
    assert np.isnan(estimate.standard_errors[name])
    if why_not_paper:
        assert result.estimates["paper"] is None
        assert why_not_paper in result.notes["paper"][0]


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        ([1, 2, 3], "too few prices: 3"),
        ([1, 2] * 20 + [np.nan], r"prices\[40\] is nan"),
        ([1, 0] * 20, r"prices\[1\] is 0"),
        (np.ones((40, 2)), "one series"),
        ("prices.csv", "array of numbers"),
        (1.01 ** np.arange(40), "every return is the same"),
        ([1, 1e200] * 20, "from 1 to 1e"),
    ],
)
def test_bad_prices(prices, message):
    with pytest.raises(InputError, match=message):
        fit(prices)


def test_the_tables_on_the_dow(shared):
    rows = dow_tables.rows(shared / "prices" / "dow_measuringworth_DJA.csv")
    century, year, own, printed, _ = ([*row.values()] for row in rows.values())
    assert century == pytest.approx([1.135e-4, 2.833e-7, 19.98], rel=5e-4)
    assert year == pytest.approx([1.700e-4, 1.044e-7, 1.611, 0.1692, 0.1914], rel=5e-4)
    assert own == pytest.approx([-34.6, 0.0671, 14.9, -1.29, 1.525e-3], rel=2e-3)
    assert printed == pytest.approx([-15.8, 0.0671, 14.9, -0.716, 1.855e-3], rel=2e-3)
