"""What ``ousv fit`` prints."""

import json
import textwrap
from dataclasses import asdict, astuple
from typing import Any

import numpy as np

from ousv_sym.runtime.estimation.comparison import FAR, expected, observed, parameters_of
from ousv_sym.runtime.estimation.fitting import Estimate, Fit
from ousv_sym.runtime.prices.read import Prices

TITLES = {"paper": "The paper's method", "absolute": "Absolute moments"}
_JSON_VERSION = 1
_LONG_GAP = 14  # days
_FEW = 1000  # prices


def as_json(prices: Prices, fit: Fit, days_per_year: float) -> str:
    annual = {method: e and e.annual(days_per_year) for method, e in fit.estimates.items()}
    result = {
        "version": _JSON_VERSION,
        "n_prices": fit.n_prices,
        "first_date": prices.date(0).isoformat(),
        "last_date": prices.date(-1).isoformat(),
        "column": prices.column,
        "date_format": prices.date_format,
        "skipped_rows": prices.skipped,
        "variance": fit.variance,
        "excess_kurtosis": fit.excess_kurtosis,
        "lags": fit.lags,
        **_estimates(fit.estimates),
        "annual": {"days_per_year": days_per_year, **_estimates(annual)},
        "comparison": {
            "data": asdict(observed(fit)),
            **{method: e and asdict(expected(fit, e)) for method, e in fit.estimates.items()},
        },
        "notes": {"data": _data_notes(prices, fit, days_per_year), **fit.notes},
    }
    return json.dumps(_finite(result), indent=2)


def as_text(prices: Prices, fit: Fit, days_per_year: float, width: int) -> str:
    def wrapped(text: str) -> list[str]:
        return textwrap.wrap(text, width, initial_indent="  ", subsequent_indent="  ")

    def noted(notes: list[str]) -> list[str]:
        return [line for note in notes for line in wrapped(f"Note: {note}.")]

    skipped = ", ".join(f"{count:,} {reason}" for reason, count in prices.skipped.items())
    squares = fit.returns**2
    lines = [
        f"{fit.n_prices:,} prices from {prices.date(0)} to {prices.date(-1)}",
        *_table(
            ["column", "".join(c if c.isprintable() else " " for c in prices.column)],
            ["date format", prices.date_format],
            ["rows skipped", skipped or "0"],
        ),
        *noted(_data_notes(prices, fit, days_per_year)),
        "",
        "Daily returns",
        *_table(
            ["Var[dX]", f"{fit.variance:.4g}"],
            ["Var[dX^2]", f"{squares.var():.4g}"],
            ["excess kurtosis", f"{fit.excess_kurtosis:.4g}"],
            ["E[|dX|]^2/E[dX^2]", f"{np.abs(fit.returns).mean() ** 2 / fit.variance:.3f}"],
        ),
    ]
    for method, estimate in fit.estimates.items():
        lines += ["", f"{TITLES[method]} (lags 1 to {fit.lags})"]
        if estimate is None:
            lines += wrapped(f"No estimate: {'; '.join(fit.notes[method])}.")
        else:
            lines += _parameter_table(estimate, days_per_year) + noted(fit.notes[method])
    return "\n".join([*lines, "", "The model against the data", *_comparison_table(prices, fit)])


def _estimates(estimates: dict[str, Estimate | None]) -> dict[str, Any]:
    return {
        "estimates": {method: e and parameters_of(e) for method, e in estimates.items()},
        "standard_errors": {
            method: e and {name: e.standard_errors[name] for name in parameters_of(e)}
            for method, e in estimates.items()
        },
    }


def _finite(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _data_notes(prices: Prices, fit: Fit, days_per_year: float) -> list[str]:
    notes = []
    gaps = np.diff(prices.days)
    long = gaps > max(_LONG_GAP, 3 * np.median(gaps))
    per_year = 365.25 / gaps[~long].mean()
    if not 0.8 < per_year / days_per_year < 1.25:
        notes.append(
            f"the file has about {per_year:.0f} prices a year; a day here is one row and a year "
            f"{days_per_year:g} rows, which --days-per-year changes"
        )
    if long.any():
        row = int(gaps.argmax())
        notes.append(
            f"no prices between {prices.date(row)} and {prices.date(row + 1)}"
            + (f", the longest of {long.sum()} gaps" if long.sum() > 1 else "")
            + "; the return across a gap counts as one day's"
        )
    ratios = prices.values[1:] / prices.values[:-1]
    row = int(np.abs(np.log(ratios)).argmax())
    if abs(np.log(ratios[row])) > max(0.35, 10 * np.median(np.abs(np.log(ratios)))):
        notes.append(
            f"the price moves by {ratios[row] - 1:+.0%} on {prices.date(row + 1)}; "
            "if that is a split, use adjusted prices"
        )
    if fit.n_prices < _FEW:
        notes.append(
            f"with under {_FEW:,} prices the estimates are rough, and so are their standard errors"
        )
    return notes


def _parameter_table(daily: Estimate, days_per_year: float) -> list[str]:
    def cell(estimate: Estimate, name: str) -> str:
        error = estimate.standard_errors[name]
        return f"{getattr(estimate, name):.4g}" + (f" +/- {_two(error)}" if error >= 0 else "")

    annual = daily.annual(days_per_year)
    return _table(
        ["", "daily", f"annual ({days_per_year:g} days)"],
        *([name, cell(daily, name), cell(annual, name)] for name in ("alpha", "theta", "k")),
        ["rho", cell(daily, "rho"), cell(annual, "rho")],
        ["nu^2", cell(daily, "nu2"), cell(annual, "nu2")],
    )


def _two(value: float) -> str:
    """Two significant digits, with no exponent for 120."""
    return f"{float(f'{value:.2g}'):g}"


def _comparison_table(prices: Prices, fit: Fit) -> list[str]:
    fitted = {method: expected(fit, e) for method, e in fit.estimates.items() if e}
    worst = int(fit.returns.argmin())
    labels = [
        "excess kurtosis",
        "skewness",
        f"days beyond {FAR} deviations",
        f"days as bad as {prices.date(worst + 1)}",
        *(f"Cov of |dX|/Var[dX], lag {lag}" for lag in (1, fit.lags)),
    ]
    columns = [
        [f"{value + 0:.3g}" for value in astuple(features)]
        for features in (observed(fit), *fitted.values())
    ]
    return _table(["", "data", *fitted], *map(list, zip(labels, *columns, strict=True)))


def _table(*rows: list[str]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [f"  {'   '.join(map(str.ljust, row, widths))}".rstrip() for row in rows]
