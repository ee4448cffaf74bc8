import io
import json

import numpy as np
import pytest

from ousv_sym import OUSV

AT = "alpha=0.05,theta=0.0119,k=0.0014,rho=-0.58"


def table(text):
    return np.genfromtxt(io.StringIO(text), delimiter=",", names=True, dtype=None)


def test_fit_reads_what_simulate_writes(ousv, tmp_path):
    file = tmp_path / "prices.csv"
    assert ousv("simulate", "--at", AT, "--steps", 20_000, "--seed", 1, "-o", file).out == ""
    result = json.loads(ousv("fit", file, "--format", "json").out)
    assert result["n_prices"] == 20_001
    for name, true in (pair.split("=") for pair in AT.split(",")):
        miss = abs(result["estimates"]["absolute"][name] - float(true))
        assert miss < 3 * result["standard_errors"]["absolute"][name]


def test_columns_hold_the_paths_and_prices_that_follow_them(ousv):
    at = "alpha=4,theta=1/5,k=0.3,rho=−0.6,sigma0=0.5,t=1"
    rows = table(ousv("simulate", "--at", at, "--steps", 1000, "--paths", 2, "--seed", 5).out)
    paths = OUSV(alpha=4, theta=0.2, k=0.3, rho=-0.6, sigma0=0.5).simulate(1, 1000, 2, seed=5)
    assert rows["date"][[0, 4, 5]].tolist() == ["2000-01-03", "2000-01-07", "2000-01-10"]
    np.testing.assert_allclose(rows["x_2"], paths.x[1])
    np.testing.assert_allclose(rows["sigma_1"], paths.sigma[0])
    compounded = 100 * np.prod(1 + np.diff(paths.x[1]))
    assert rows["price_2"][-1] == pytest.approx(compounded, rel=0.01)


def test_one_of_several_paths_is_fitted_by_its_column(ousv, tmp_path):
    file = tmp_path / "paths.csv"
    ousv("simulate", "--at", AT, "--steps", 100, "--paths", 3, "--seed", 1, "-o", file)
    assert "--column" in ousv("fit", file).err
    assert "price_2" in ousv("fit", file, "--column", "price_2").out


@pytest.mark.parametrize(
    ("at", "steps", "message"),
    [
        ("alpha=1,theta=1", 5, "--at: no value for k, rho"),
        (f"{AT},nu=1", 5, "'nu' is none of alpha"),
        (f"{AT},t=1/0", 5, "t must be a number"),
        (f"{AT},t=-1", 5, "t must be positive"),
        (f"{AT},sigma0=nan", 5, "sigma0 must be"),
        ("alpha=1,theta=1,k=1,rho=2", 5, "rho must lie in"),
        (AT, 10**9, "the limit is"),
        ("alpha=1,theta=5,k=1,rho=0", 5000, "span in years"),
        ("alpha=1,theta=1e300,k=1,rho=0", 5, "floating point"),
    ],
)
def test_bad_input(ousv, at, steps, message):
    run = ousv("simulate", "--at", at, "--steps", steps)
    assert (run.code, run.out) == (2, "")
    assert message in run.err
