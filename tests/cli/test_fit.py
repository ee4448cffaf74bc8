import json
import subprocess
import sys

import numpy as np
import pytest

from ousv_sym import OUSV, fit
from ousv_sym.runtime.estimation.plots import draw

MODEL = OUSV(alpha=0.05, theta=0.0119, k=0.0014, rho=-0.58)
PRICES = 100 * np.cumprod(1 + np.diff(MODEL.simulate(1500, 1500, seed=1).x[0]))
DAYS = np.busday_offset("2001-01-01", np.arange(PRICES.size))


@pytest.fixture
def write(tmp_path):
    def to_file(days=DAYS, prices=PRICES, title="Close"):
        rows = "".join(f"{day},{price}\n" for day, price in zip(days, prices, strict=True))
        (tmp_path / "prices.csv").write_text(f"Date,{title}\n{rows}")
        return tmp_path / "prices.csv"

    return to_file


def as_json(ousv, *arguments):
    run = ousv("fit", *arguments, "--format", "json")
    assert (run.code, run.err) == (0, "")
    return json.loads(run.out, parse_constant=pytest.fail)


def test_json_is_the_fit_of_the_same_array(ousv, write):
    result, expected = as_json(ousv, write()), fit(PRICES)
    returns = PRICES[1:] / PRICES[:-1] - 1
    assert (result["n_prices"], result["first_date"]) == (1500, "2001-01-01")
    assert result["variance"] == pytest.approx(returns.var())
    for method, estimate in expected.estimates.items():
        assert OUSV(**result["estimates"][method]) == estimate.model
        assert OUSV(**result["annual"]["estimates"][method]) == estimate.annual().model
    assert result["notes"] == {"data": [], "paper": [], "absolute": []}


def test_text_names_what_was_read(ousv, write):
    out = ousv("fit", write(prices=[".", "null", *PRICES[2:]]), "--days-per-year", 250).out
    for part in ("1,498 prices from 2001-01-03", "Close", "YYYY-MM-DD", "2 with no price"):
        assert part in out
    assert out.count("annual (250 days)") == 2


@pytest.mark.parametrize(
    ("first", "last", "span"),
    [
        ("2002", "2002", ["2002-01-01", "2002-12-31"]),
        ("2003-12", "2004-2", ["2003-12-01", "2004-02-27"]),
        ("2002-03-05", "20020605", ["2002-03-05", "2002-06-05"]),
    ],
)
def test_spans_include_their_ends(ousv, write, first, last, span):
    result = as_json(ousv, write(), "--from", first, "--to", last)
    assert [result["first_date"], result["last_date"]] == span


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"days": DAYS[0] + 7 * np.arange(1500)}, "about 52 prices a year"),
        ({"days": DAYS + 100 * (np.arange(1500) > 4)}, "no prices between 2001-01-05 and"),
        ({"prices": PRICES / (1 + (np.arange(1500) > 4))}, "on 2001-01-08; if that is a split"),
    ],
)
def test_doubtful_data_get_a_note(ousv, write, changes, note):
    (found,) = as_json(ousv, write(**changes))["notes"]["data"]
    assert note in found


def test_a_constant_volatility_is_reported_and_drawn(ousv, write, tmp_path):
    file = write(prices=100 + np.arange(1500) % 2, title=r"$\bad$ 終値")
    result = as_json(ousv, file, "--plot", tmp_path / "fit.svg")
    assert result["estimates"]["paper"] is None
    assert result["standard_errors"]["absolute"]["k"] is None
    assert "<svg" in (tmp_path / "fit.svg").read_text()


def test_the_plot_shows_the_data_and_the_fitted_curves():
    result = fit(PRICES)
    leverage, _, density, real, *simulated = draw(result, "title").axes
    r = result.returns
    points = dict(next(line for line in leverage.lines if line.get_label() == "Data").get_xydata())
    assert points[2] == pytest.approx(np.mean(r[2:] ** 2 * r[:-2]) / r.var() ** 2)
    assert points[-2] == pytest.approx(np.mean(r[:-2] ** 2 * r[2:]) / r.var() ** 2)
    assert density.get_yscale() == "log"
    for line in density.lines[1:]:
        assert np.trapezoid(line.get_ydata(), line.get_xdata()) == pytest.approx(1, abs=0.01)
    np.testing.assert_allclose(real.lines[0].get_ydata(), 100 * r[-1000:])
    for axes in simulated:
        assert axes.lines[0].get_ydata().std() == pytest.approx(100 * r.std(), rel=0.3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--from", "1/2/2003"], "--from: '1/2/2003' is not a date"),
        (["--to", "2003-02-30"], "--to: '2003-02-30' is not a date"),
        (["--from", "2004", "--to", "2003"], "is after --to"),
        (["--from", "2030"], "widen --from and --to"),
        (["--column", "Open"], "no column of numbers is 'Open'"),
        (["--lags", "900"], "from 2 to 499"),
        (["--plot", "figure.doc"], "must end in one of .png"),
    ],
)
def test_bad_options(ousv, write, options, message):
    run = ousv("fit", write(), *options)
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_fitting_loads_no_sympy(write):
    script = (
        "import atexit, sys; from ousv_sym.cli.main import main; "
        "atexit.register(lambda: print('sympy' in sys.modules)); main()"
    )
    command = [sys.executable, "-c", script, "fit", write()]
    assert subprocess.run(command, capture_output=True, check=True).stdout.split()[-1] == b"False"


@pytest.mark.parametrize(
    ("name", "count", "variance", "paper_solves"),
    [
        ("dow_measuringworth_DJA.csv", 36863, 1.121520942e-04, False),
        ("yahoo_classic_gspc.csv", 2014, 8.895070348e-05, True),
        ("fred_empty_nasdaqcom.csv", 1256, 2.009336169e-04, True),
        ("wsj_djia.csv", 2768, 1.378416178e-04, False),
    ],
)
def test_real_files_give_parameters_inside_their_ranges(
    ousv, shared, name, count, variance, paper_solves
):
    result = as_json(ousv, shared / "prices" / name)
    assert (result["n_prices"], result["variance"]) == (count, pytest.approx(variance, rel=1e-9))
    assert (result["estimates"]["paper"] is not None) == paper_solves
    assert -1 < OUSV(**result["estimates"]["absolute"]).rho < 0
    assert result["notes"]["absolute"] == []
