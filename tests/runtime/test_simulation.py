"""Simulated moments must lie within four standard errors of the derived ones."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from ousv_sym import OUSV, InputError, kernels
from ousv_sym.runtime.simulation import _normals

PAPER = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}
MODEL = OUSV(**PAPER)


def assert_mean(samples, expected):
    error = samples.std() / samples.size**0.5
    assert abs(samples.mean() - expected) < 4 * error
    assert error < 0.05 * abs(expected) or not expected  # else the check would say little


@pytest.mark.parametrize("ends_only", [False, True])
def test_cumulants(ends_only):
    x = MODEL.simulate(20, 20, 200_000, seed=1, ends_only=ends_only).x[:, -1]
    variance = kernels.kappa2(20, **PAPER)
    assert_mean(x, 0)
    assert_mean(x**2, variance)
    assert_mean(x**3 - 3 * variance * x, kernels.kappa3(20, **PAPER))
    assert_mean(x**4 - 6 * variance * x**2 + 3 * variance**2, kernels.kappa4(20, **PAPER))


@pytest.mark.parametrize("sigma0", [None, 0.02])
@pytest.mark.parametrize("rho", [-0.58, 1])
def test_histogram(sigma0, rho):
    model = replace(MODEL, sigma0=sigma0, rho=rho)
    x = model.simulate(20, 40, 100_000, seed=2, ends_only=True).x[:, -1]
    q = np.array([0, 0.001, 0.01, *np.linspace(0.05, 0.95, 19), 0.99, 0.999, 1])
    counts = np.histogram(x, model.ppf(q, 20))[0]
    assert stats.chisquare(counts, np.diff(q) * x.size).pvalue > 1e-3


def test_leverage_function():
    r = np.diff(MODEL.simulate(500, 500, 8000, seed=3).x)
    variance = kernels.kappa2(1, **PAPER)
    for lag in (1, 5, 20):
        later, earlier = r[:, lag:], r[:, :-lag]
        by_path = np.mean((later**2 - variance) * earlier, axis=1) / variance**2
        assert_mean(by_path, kernels.leverage(lag, **PAPER))
        assert_mean(np.mean(later * (earlier**2 - variance), axis=1), 0)


@pytest.mark.parametrize("steps", [1, 3])
def test_long_steps_keep_the_volatility_and_the_covariance_exact(steps):
    alpha, theta, k, rho = PAPER.values()
    sigma0, t = 0.03, 40
    paths = replace(MODEL, sigma0=sigma0).simulate(t, steps, 200_000, seed=4)
    decay = np.exp(-alpha * t)
    surprise = paths.sigma[:, -1] - theta - (sigma0 - theta) * decay
    law = stats.norm(0, k * np.sqrt((1 - decay**2) / (2 * alpha)))
    assert stats.kstest(surprise, law.cdf).pvalue > 1e-3
    covariance = rho * k * (theta * (1 - decay) / alpha + (sigma0 - theta) * t * decay)
    assert_mean(paths.x[:, -1] * surprise, covariance)
    assert_mean(paths.x[:, -1] ** 2, kernels.kappa2_given(t, sigma0=sigma0, **PAPER))


def test_one_long_path_has_the_stationary_memory():
    sigma = MODEL.simulate(400_000, 400_000, seed=5).sigma[0] - PAPER["theta"]
    blocks = (sigma[20:-1] * sigma[:-21]).reshape(20, -1).mean(axis=1)
    assert_mean(blocks, 0.0014**2 / 0.1 * np.exp(-1))


def test_normals_are_normal_and_independent():
    z = _normals(np.random.default_rng(6), (2, 200_000))
    assert stats.kstest(z.ravel(), "norm").pvalue > 1e-3
    assert_mean(z.ravel() ** 6, 15)
    assert_mean(z[0] * z[1], 0)
    assert_mean(z[0] ** 2 * z[1] ** 2, 1)


def test_a_seed_or_a_generator_repeats_the_paths():
    first = MODEL.simulate(2, 4, 3, seed=7)
    assert first.t.tolist() == [0, 0.5, 1, 1.5, 2]
    assert first.x.shape == first.sigma.shape == (3, 5)
    rng = np.random.default_rng(7)
    assert np.array_equal(first.x, MODEL.simulate(2, 4, 3, seed=rng).x)
    assert not np.array_equal(first.x, MODEL.simulate(2, 4, 3, seed=rng).x)


def test_without_noise_the_volatility_only_decays():
    paths = replace(MODEL, k=0, sigma0=0.03).simulate(10, 5, seed=8)
    np.testing.assert_allclose(paths.sigma[0], 0.0119 + 0.0181 * np.exp(-0.05 * paths.t))
    assert not replace(MODEL, k=0, theta=0).simulate(10, 5).x.any()


def test_a_start_far_below_the_stationary_spread():
    model = OUSV(alpha=1e-22, theta=0.01, k=0.001, rho=-0.5, sigma0=0.01)
    x = model.simulate(10, 10, 50_000, seed=10, ends_only=True).x[:, -1]
    assert_mean(x**2, 0.01**2 * 10 + 0.001**2 * 10**2 / 2)


def test_end_points_need_no_memory_for_the_steps():
    tracemalloc.start()
    MODEL.simulate(1, 5000, 1000, seed=9, ends_only=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6  # the whole paths would take 80 MB


@pytest.mark.parametrize(
    "wrong", [{"t": 0}, {"t": np.inf}, {"steps": 0}, {"paths": 1.5}, {"seed": -1}], ids=str
)
def test_a_bad_argument_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} must"):
        MODEL.simulate(**{"t": 1, "steps": 1} | wrong)
