"""Dates in their common spellings. The order of day and month is settled for a whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ousv_sym._errors import InputError
from ousv_sym.runtime.prices.words import month_number

ORDERS = ("mdy", "dmy", "ymd")
NO_DAY = 0  # ordinals start at 1

_TIME = re.compile(r"(?:[T_]|,?\s+)\d{1,2}:\d\d[^;|,\t]*$|T\d{4,6}Z?$")
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d{1,2}) ?[月월] ?(\d{1,2}) ?[日일]")
_WEEKDAY = re.compile(r"^[^\W\d_]{2,12}\.?,? +| +\(?[^\W\d_]{1,12}\)?$")
_WORDED = re.compile(r"[\w\s.,/'’-]{6,45}")
_ORDINAL_SUFFIX = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b")
_COUNT = re.compile(r"(-?\d{5,13})(?:[.,]\d+)?")
_YEAR_MONTH_DAY = {order: itemgetter(*map(order.index, "ymd")) for order in ORDERS}
_month_number = lru_cache(maxsize=256)(month_number)


class Spelling(NamedTuple):
    """A date's three numbers as written, the orders they may be in, and their layout."""

    numbers: tuple[int, int, int]
    orders: tuple[str, ...]
    layout: str  # with {0}, {1} and {2} for the numbers


@dataclass(frozen=True)
class Dates:
    days: NDArray[np.int64]  # ordinals, or NO_DAY
    format: str


def spelling(cell: str) -> Spelling | None:
    """How a date is written in a cell, without any time of day or weekday."""
    text = _TIME.sub("", cell) if ":" in cell or "T" in cell else cell
    if match := _NUMERIC.fullmatch(text) or _NUMERIC.fullmatch(_WEEKDAY.sub("", text)):
        first, mark, second, third = match.groups()
        return _spell((first, second, third), ORDERS, "{0}" + mark + "{1}" + mark + "{2}")
    if match := _EAST_ASIAN.fullmatch(text):
        return _spell(match.groups(), ("ymd",), "{0}-{1}-{2}")
    if re.fullmatch(r"(?:1[6-9]|2\d)\d\d(?:0[1-9]|1[0-2])[0-3]\d", text):
        return _spell((text[:4], text[4:6], text[6:]), ("ymd",), "{0}{1}{2}")
    return _with_month_name(text) if _WORDED.fullmatch(text) else None


def counted(cell: str) -> Spelling | None:
    """A date written as a spreadsheet's count of days, or as Unix time."""
    if not (match := _COUNT.fullmatch(cell)):
        return None
    count = int(match[1])
    if 0 < count < 80_000:
        ordinal, layout = date(1899, 12, 30).toordinal() + count, "spreadsheet day numbers"
    elif abs(count) < 5e9:
        ordinal, layout = date(1970, 1, 1).toordinal() + count // 86_400, "Unix time"
    else:
        ordinal, layout = date(1970, 1, 1).toordinal() + count // 86_400_000, "Unix time"
    day = date.fromordinal(ordinal)
    return Spelling((day.year, day.month, day.day), ("ymd",), layout)


def _spell(parts: Sequence[str], orders: tuple[str, ...], layout: str) -> Spelling | None:
    first, second, third = parts
    orders = _possible(orders, (len(first), len(second), len(third)))
    return Spelling((int(first), int(second), int(third)), orders, layout) if orders else None


@lru_cache(maxsize=256)
def _possible(orders: tuple[str, ...], lengths: tuple[int, int, int]) -> tuple[str, ...]:
    """The orders that put the year where the digits allow it."""
    digits = 4 if max(lengths[0], lengths[2]) > 2 else 2
    return tuple(order for order in orders if lengths[order.index("y")] == digits)


def _with_month_name(text: str) -> Spelling | None:
    tokens = re.findall(r"\d+|[^\W\d_]+", _ORDINAL_SUFFIX.sub("", text))
    numbers = [token for token in tokens if token.isdecimal()]
    months = [(place, m) for place, token in enumerate(tokens) if (m := _month_number(token))]
    if len(numbers) != 2 or not months:
        return None
    place, month = months[-1]  # an earlier one is a weekday, as "mar." is in French
    if place < tokens.index(numbers[0]):
        return _spell((str(month), *numbers), ("mdy",), "Mon {1}, {2}")
    return _spell((numbers[0], str(month), numbers[1]), ("dmy", "ymd"), "{0} Mon {2}")


def read_dates(cells: Sequence[str], lines: Sequence[int], order: str | None) -> Dates:
    """The days of a column, in the order that reads most of it, unless one is given."""
    spellings = [spelling(cell) or counted(cell) for cell in cells]
    open_orders = {o for s in spellings if s and len(s.orders) > 1 for o in s.orders}
    candidates = [order] if order else [o for o in ORDERS if o in open_orders] or ["ymd"]
    readings = {candidate: _days(spellings, candidate) for candidate in candidates}
    most = max(np.count_nonzero(days) for days in readings.values())
    best = {o: days for o, days in readings.items() if np.count_nonzero(days) == most}
    if len(best) > 1 and most:
        # A day taken for a two-digit year scatters the dates over three decades.
        spans = {o: np.ptp(days[days != NO_DAY]) for o, days in best.items()}
        best = {o: days for o, days in best.items() if spans[o] <= 1.5 * min(spans.values()) + 366}
    (chosen, days), *rivals = best.items()
    for rival, other in rivals:
        if (differ := np.flatnonzero((days != other) & (days * other != NO_DAY))).size:
            row = differ[0]
            raise InputError(
                f"line {lines[row]}: {cells[row]!r} may be {date.fromordinal(days[row])} or "
                f"{date.fromordinal(other[row])}, and no other row tells which; "
                f"settle it with --date-order {chosen} or --date-order {rival}"
            )
    kinds = {(s.orders, s.layout, max(s.numbers) >= 100): s for s in spellings if s}
    formats = dict.fromkeys(_format(s, chosen) for s in kinds.values())
    return Dates(days, " and ".join(formats))


def _order_of(spelled: Spelling, order: str) -> str:
    return order if order in spelled.orders else spelled.orders[0]


def _format(spelled: Spelling, order: str) -> str:
    order = _order_of(spelled, order)
    year = "YYYY" if spelled.numbers[order.index("y")] >= 100 else "YY"
    return spelled.layout.format(*({"y": year, "m": "MM", "d": "DD"}[part] for part in order))


def _days(spellings: list[Spelling | None], order: str) -> NDArray[np.int64]:
    fields = np.array(
        [
            _YEAR_MONTH_DAY[_order_of(s, order)](s.numbers)
            if s and (len(s.orders) == 1 or order in s.orders)
            else (0, 0, 0)
            for s in spellings
        ],
        dtype=np.int64,
    )
    short = (fields[:, 0] < 100) & (fields[:, 1] > 0)
    if short.any():
        fields[short, 0] = _full_years(fields[short, 0])
    return np.array([_ordinal(*row) for row in fields.tolist()], dtype=np.int64)


def _full_years(years: NDArray[np.int64]) -> NDArray[np.int64]:
    """Two-digit years as the latest that are not in the future, over centuries if they run on."""
    latest = date.today().year + 1
    running = np.unwrap(years, period=100)
    steps = np.diff(running)
    if steps.size and (steps.min() >= 0 or steps.max() <= 0):
        return np.asarray(running + (latest - running.max()) // 100 * 100, dtype=np.int64)
    return latest - (latest - years) % 100


def _ordinal(year: int, month: int, day: int) -> int:
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return NO_DAY
