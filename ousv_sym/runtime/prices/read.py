"""From a price file to dated prices, or to one message that says what to settle."""

import os
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ousv_sym._errors import InputError, located
from ousv_sym._files import read_text
from ousv_sym.runtime.arrays import Mask
from ousv_sym.runtime.prices.columns import choose_column, column_name
from ousv_sym.runtime.prices.dates import NO_DAY, read_dates
from ousv_sym.runtime.prices.numbers import is_missing, read_numbers
from ousv_sym.runtime.prices.table import Row, Table, find_table

MAX_BYTES = 500_000_000
_WORKBOOKS = (".xls", ".xlsx", ".xlsm", ".ods", ".numbers")
_SKIP = "mend it, or leave such rows out with --skip-bad"


@dataclass(frozen=True)
class Choices:
    """What the user may settle."""

    column: str | None = None
    date_order: str | None = None
    first: date = date.min
    last: date = date.max
    repeats: str | None = None  # "first" or "last"
    skip_bad: bool = False


@dataclass(frozen=True)
class Prices:
    days: NDArray[np.int64]  # ordinals, rising
    values: NDArray[np.float64]
    column: str
    date_format: str
    skipped: dict[str, int]  # the number of rows, by reason

    def date(self, index: int) -> date:
        return date.fromordinal(self.days[index])


def read_prices(path: str | os.PathLike[str], choices: Choices, at_least: int) -> Prices:
    try:
        text = read_text(path, MAX_BYTES)
    except InputError:
        if Path(path).suffix.lower() in _WORKBOOKS and Path(path).is_file():
            raise InputError(f"{path} is a workbook; save its sheet of prices as CSV") from None
        raise
    with located(str(path)):
        return _read(find_table(text), choices, at_least)


def _read(table: Table, choices: Choices, at_least: int) -> Prices:
    rows, column = table.rows, choose_column(table, choices.column)
    written = [row.cell(table.date_column) for row in rows]
    dates = read_dates(written, [row.line for row in rows], choices.date_order)
    cells = [row.cell(column) for row in rows]
    days, values = dates.days, read_numbers(cells)

    dated = days != NO_DAY
    wanted = dated & (days >= choices.first.toordinal()) & (days <= choices.last.toordinal())
    empty = np.array(
        [v != v and is_missing(c) for v, c in zip(values.tolist(), cells, strict=True)]
    )
    misdated = _misdated(written, dated, values)
    split = wanted & np.array([any(row.cells[len(table.titles) :]) for row in rows])
    unusable = wanted & ~empty & ~(values > 0)
    if not choices.skip_bad:
        if (row := _first(rows, misdated)) is not None:
            raise InputError(
                f"line {row.line}: {row.cell(table.date_column)[:40]!r} is not a date of the form "
                f"{dates.format}; {_SKIP}"
            )
        if (row := _first(rows, split)) is not None:
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells where the table has "
                f"{len(table.titles)} columns, as when a number with a comma lacks quotes; {_SKIP}"
            )
        if (row := _first(rows, unusable)) is not None:
            fault = "a number" if np.isnan(values[unusable][0]) else "positive"
            raise InputError(
                f"line {row.line}: the price {row.cell(column)[:40]!r} in "
                f"{column_name(table, column)} is not {fault}; {_SKIP}"
            )

    bad = misdated | split | unusable
    usable = np.flatnonzero(wanted & ~empty & ~bad)
    kept = _one_a_day(usable, days, rows, choices.repeats)
    if kept.size < at_least:
        raise InputError(_too_few(kept.size, at_least, rows, days[dated], wanted[dated]))
    skipped = {
        "with no price": int(np.sum(wanted & empty & ~bad)),
        "with no date": int(np.sum(~dated & ~bad)),
        "bad": int(bad.sum()),
        "repeated": usable.size - kept.size,
    }
    counts = {reason: count for reason, count in skipped.items() if count}
    return Prices(days[kept], values[kept], column_name(table, column), dates.format, counts)


def _first(rows: list[Row], mask: Mask) -> Row | None:
    return rows[int(mask.argmax())] if mask.any() else None


def _misdated(written: list[str], dated: Mask, values: NDArray[np.float64]) -> Mask:
    """Rows with a price and no readable date, apart from totals and notes below the table."""
    below = np.cumsum(dated[::-1])[::-1] == 0
    footer = below & np.array([not cell[:1].isdecimal() for cell in written])
    return np.asarray(~dated & np.isfinite(values) & ~footer)


def _one_a_day(
    usable: NDArray[np.intp], days: NDArray[np.int64], rows: list[Row], repeats: str | None
) -> NDArray[np.intp]:
    """The rows in the order of their dates, with only the first or last of a repeated one."""
    ordered = usable[np.argsort(days[usable], kind="stable")]
    again = np.flatnonzero(np.diff(days[ordered]) == 0)
    if again.size and repeats is None:
        earlier, later = ordered[again[0]], ordered[again[0] + 1]
        raise InputError(
            f"line {rows[later].line}: {date.fromordinal(days[later])} is also the date of line "
            f"{rows[earlier].line}; if the file holds one series, keep one row of each date with "
            "--repeats first or --repeats last"
        )
    return np.delete(ordered, again + 1 if repeats == "first" else again)


def _too_few(
    count: int, needed: int, rows: list[Row], days: NDArray[np.int64], wanted: Mask
) -> str:
    message = (
        f"lines {rows[0].line} to {rows[-1].line} give too few prices: {count}, "
        f"and a fit needs at least {needed}"
    )
    if wanted.all():
        return f"{message}; download a longer span"
    first, last = date.fromordinal(days.min()), date.fromordinal(days.max())
    return f"{message}; the file runs from {first} to {last}, so widen --from and --to"
