"""Choose the column of closing prices: by request, by title, or by how the numbers behave."""

import re

import numpy as np
from numpy.typing import NDArray

from ousv_sym._errors import InputError
from ousv_sym.runtime.prices import words
from ousv_sym.runtime.prices.numbers import read_numbers
from ousv_sym.runtime.prices.table import Table

_SAMPLE = 300
Columns = dict[int, NDArray[np.float64]]


def column_name(table: Table, column: int) -> str:
    return table.titles[column] or f"column {column + 1}"


def choose_column(table: Table, wanted: str | None) -> int:
    rows = table.rows[:: max(1, len(table.rows) // _SAMPLE)]
    columns = {
        column: read_numbers([row.cell(column) for row in rows])
        for column in range(len(table.titles))
        if column != table.date_column
    }
    columns = {column: values for column, values in columns.items() if np.isfinite(values).any()}
    if not columns:
        raise InputError(f"line {table.rows[0].line}: no column holds numbers")
    candidates = list(columns) if wanted is None else _matching(table, columns, wanted)
    if len(candidates) > 1 or wanted is None:
        best = max(_rank(table.titles[column]) for column in candidates)
        candidates = [column for column in candidates if _rank(table.titles[column]) == best]
        if best < 0 and wanted is None:
            raise _undecided(table, list(columns), "no column is a closing price; there are")
        if best == 0:
            candidates = _by_behaviour({column: columns[column] for column in candidates})
    if len(candidates) > 1:
        raise _undecided(table, candidates, "several columns may hold the prices:")
    return candidates[0]


def _matching(table: Table, columns: Columns, wanted: str) -> list[int]:
    """The columns with that title, else with that number, else with those words in the title."""
    folded = words.fold(wanted)
    titles = {column: words.fold(column_name(table, column)) for column in columns}
    found = (
        [column for column in columns if table.titles[column] == wanted]
        or [column for column in columns if titles[column] == folded]
        or [column for column in columns if str(column + 1) == wanted.strip()]
        or [c for c in columns if folded and set(folded.split()) <= set(titles[c].split())]
    )
    if not found:
        raise _undecided(table, list(columns), f"no column of numbers is {wanted!r}; there are")
    return found


def _undecided(table: Table, columns: list[int], cause: str) -> InputError:
    names = [f"{c + 1} {table.titles[c]!r}" if table.titles[c] else str(c + 1) for c in columns]
    listed = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    return InputError(
        f"line {table.header_line}: {cause} {listed}; choose one with --column NAME or NUMBER"
    )


def _rank(title: str) -> int:
    """An adjusted close is best, as splits and dividends leave no false returns in it."""
    # Yahoo follows these two titles with a sentence on splits and dividends.
    found = set(re.sub(r"(?<=close) (adjusted )?close price .*", "", words.fold(title)).split())
    if found & words.OTHER or "%" in title:
        # A ticker may be such a word too, as in "Close LOW".
        return 1 if words.fold(title).split()[:1] == ["close"] and "%" not in title else -1
    if found & words.CLOSE:
        return 4 if found & words.ADJUSTED else 3
    return 2 if found & words.PRICE else 0


def _by_behaviour(columns: Columns) -> list[int]:
    """Among columns whose titles say nothing, those that can be the close."""
    moving = {column: values for column, values in columns.items() if _moves_like_prices(values)}
    if len(moving) in (4, 5):
        places, values = list(moving), np.array(list(moving.values()))
        values = values[:, np.isfinite(values).all(axis=0)]
        high, low = (np.mean(values[:4] == end(values[:4], axis=0), 1) for end in (np.max, np.min))
        if high[1] > 0.98 and low[2] > 0.98:  # open, high, low, close and perhaps adjusted close
            return [places[-1]]
        if high[2] > 0.98 and low[3] > 0.98 and len(places) == 4:  # close, open, high, low
            return [places[0]]
    return list(moving or columns)


def _moves_like_prices(values: NDArray[np.float64]) -> bool:
    """Not a constant, a row number or a change, and not whole numbers as restless as volumes."""
    values = values[np.isfinite(values)]
    if values.size < 3 or np.mean(values > 0) < 0.9 or np.unique(np.diff(values)).size <= 2:
        return False
    steps = np.abs(np.diff(np.log(values[values > 0])))
    return bool(np.any(values % 1) or (np.median(steps) < 0.08 and np.median(values) < 1e6))
