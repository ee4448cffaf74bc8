"""Simulated paths as a CSV file of dated prices."""

import io

import numpy as np

from ousv_sym._errors import InputError
from ousv_sym.runtime.simulation import Paths

MAX_STEPS = 2_000_000  # one weekday each, and a date's year has four digits
MAX_POINTS = 5_000_000
_FIRST_DAY = np.datetime64("2000-01-03")
_FIRST_PRICE = 100.0


def as_csv(paths: Paths) -> str:
    """A row for each time. Prices follow dS = S dX, and dates are weekdays, one for each step."""
    squares = paths.sigma**2
    variation = np.cumsum((squares[:, 1:] + squares[:, :-1]) / 2 * np.diff(paths.t), axis=1)
    log_price = paths.x - np.pad(variation, ((0, 0), (1, 0))) / 2
    if not np.abs(log_price).max() < 700:
        raise InputError(
            "the price leaves the range of floating point; with annual parameters, "
            "give the whole span in years as t in --at"
        )
    count = len(paths.x)
    suffixes = [f"_{path + 1}" for path in range(count)] if count > 1 else [""]
    titles = [name + suffix for name in ("price", "x", "sigma") for suffix in suffixes]
    rows = np.vstack([paths.t, _FIRST_PRICE * np.exp(log_price), paths.x, paths.sigma]).T
    dates = np.busday_offset(_FIRST_DAY, np.arange(paths.t.size)).astype(str)
    text = io.StringIO()
    text.write(",".join(["date", "t", *titles]) + "\n")
    layout = "%s" + ",%.12g" * rows.shape[1] + "\n"
    text.writelines(layout % (day, *row.tolist()) for day, row in zip(dates, rows, strict=True))
    return text.getvalue()
