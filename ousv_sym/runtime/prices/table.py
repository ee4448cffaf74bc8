"""Find the table in a text: its separator, its column of dates, its header and its rows."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from ousv_sym._errors import InputError
from ousv_sym.runtime.prices import words
from ousv_sym.runtime.prices.dates import Spelling, counted, spelling
from ousv_sym.runtime.prices.numbers import bare_number

_SEPARATORS = ("\t", ";", ",", "|", "  ", " ")
_SAMPLE = 400  # lines from which the layout is told
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"))
# The comma in "Dec 29, 2023" separates nothing, whether or not the date is in quotes.
_COMMA_IN_DATE = re.compile(r"(?<=[^\W\d_]{3})(\.? \d{1,2}(?:st|nd|rd|th)?), ?(?=\d{4}\b(?![.]))")


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    titles: list[str]  # one for each column; empty where the file gives none
    header_line: int  # or the first row's, if there is no header
    rows: list[Row]  # from the first dated row on, without the empty ones
    date_column: int


def find_table(text: str) -> Table:
    text = words.restore_code_page(text).translate(_INVISIBLE)
    lines = _COMMA_IN_DATE.sub(r"\1 ", text).split("\n")
    filled = [line for line in lines if line.strip(' \t,;"')]
    if not filled:
        raise InputError("the file is empty")
    for is_date in (spelling, counted):
        layouts = [
            (count, -place, -column)
            for place, separator in enumerate(_SEPARATORS)
            for column, count in _dated_rows(filled[:_SAMPLE], separator, is_date).items()
        ]
        if layouts:
            # The first of the columns that are mostly dates: one slip must not disqualify it.
            enough = max(layouts)[0] * 0.8
            place, column = min((-p, -c) for count, p, c in layouts if count >= enough)
            return _table(list(_rows(lines, _SEPARATORS[place])), column, is_date)
    raise InputError(
        f"found no row with a date and a price; the file begins {filled[0][:60]!r}. "
        "Expected rows such as 2024-01-31,4845.65"
    )


def _dated_rows(
    lines: list[str], separator: str, is_date: Callable[[str], Spelling | None]
) -> Counter[int]:
    """For each column, the number of rows that have a date there and a number elsewhere."""
    counts: Counter[int] = Counter()
    rows = [row for line in lines if len(line) < 100_000 for row in _rows([line], separator)]
    named = {c for row in rows for c, cell in enumerate(row.cells) if _names_dates(cell)}
    for row in rows:
        numbers = {column for column, cell in enumerate(row.cells[:50]) if bare_number(cell)}
        for column, cell in enumerate(row.cells[:50]):
            # A bare number may as well be a price or a volume, so it needs more in its favour.
            expected = column in named or (column == 0 and not named)
            if cell.replace(".", "", 1).isdecimal() and not expected:
                continue
            if numbers - {column} and is_date(cell) and (expected or is_date is spelling):
                counts[column] += 1
    return counts


def _names_dates(cell: str) -> bool:
    return not words.DATE.isdisjoint(words.fold(cell).split()) and len(cell) < 30


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    if separator == "  ":
        lines, separator = [re.sub(" {2,}", "\t", line.strip()) for line in lines], "\t"
    elif separator == " ":
        lines = [line.strip() for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start and _swallowed(lines[start : reader.line_num], separator):
                raise csv.Error
            if cells and separator in cells[0] and not any(cells[1:]) and len(cells[0]) < 10_000:
                # A spreadsheet that did not know the separator has quoted the whole row.
                cells = next(csv.reader([cells[0].replace("\n", " ")], delimiter=separator))
            cells = [_unwrap(cell) for cell in cells]
            if any(cells) and not cells[0].startswith(("# ", "//")):
                yield Row(start, cells)
            elif any(cells):
                yield Row(start, [cells[0].lstrip("#/ "), *cells[1:]] if _is_header(cells) else [])
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {start}: a quotation mark opens and does not close") from None


def _is_header(cells: list[str]) -> bool:
    return len(cells) > 1 and _names_dates(cells[0])


def _swallowed(lines: list[str], separator: str) -> bool:
    """Whether the further lines of a quoted cell are really rows of the table."""
    return any(
        spelling(cell.strip(' "')) for line in lines for cell in line.split(separator)[:-1][:3]
    )


def _unwrap(cell: str) -> str:
    """Drop padding, and the ``="..."`` or ``'...`` that keeps a spreadsheet's cell as text."""
    cell = cell.strip()
    return cell.strip("=\"' ") if cell.startswith(('="', "'")) else cell


def _table(rows: list[Row], column: int, is_date: Callable[[str], Spelling | None]) -> Table:
    dated = [place for place, row in enumerate(rows[: 2 * _SAMPLE]) if is_date(row.cell(column))]
    if not dated:
        raise InputError("a quotation mark opens and does not close")
    first = next((place for place in dated if not _is_preamble(rows, place, dated)), dated[0])
    # A first row whose date is mistyped is still a row, and not a header.
    while first and _is_damaged_row(rows[first - 1], column):
        first -= 1
    sample = rows[first : first + _SAMPLE]
    width = Counter(len(row.cells) for row in sample).most_common(1)[0][0]
    used = Counter(_used_width(row) for row in sample).most_common(1)[0][0]
    header = _header(rows[:first], column, used)
    titles = [
        " ".join(dict.fromkeys(" ".join(part.split()) for part in parts if part))
        for parts in zip_longest(*(row.cells for row in header), [""] * width, fillvalue="")
    ]
    return Table(titles, (header or sample)[0].line, rows[first:], column)


def _is_preamble(rows: list[Row], place: int, dated: list[int]) -> bool:
    """Whether a row with a date, such as "Exported;2024-01-31", stands above the header."""
    earlier = dated.index(place)
    following = [row for row in rows[place + 1 : place + 6] if _has_titles(row)]
    return earlier < 3 and bool(following) and not any(map(bare_number, rows[place].cells[1:]))


def _is_damaged_row(row: Row, column: int) -> bool:
    others = row.cells[:column] + row.cells[column + 1 :]
    return bool(re.match(r"\d.*\d", row.cell(column))) and any(map(bare_number, others))


def _used_width(row: Row) -> int:
    return max((place for place, cell in enumerate(row.cells, 1) if cell), default=0)


def _has_titles(row: Row) -> bool:
    found = {word for cell in row.cells if len(cell) < 99 for word in words.fold(cell).split()}
    return len(row.cells) > 1 and not words.TITLES.isdisjoint(found)


def _header(above: list[Row], column: int, width: int) -> list[Row]:
    """The rows just above the data that title its columns; yfinance writes three of them."""
    above = [row for row in above if row.cells]
    if above and not any(above[-1].cells[column + 1 :]) and _names_dates(above[-1].cell(column)):
        stacked = [row for row in above[-3:-1] if _used_width(row) >= width]
        if stacked and column + 1 < width:
            return stacked
    # Rows of units or rules may stand between the titles and the data.
    for row in reversed(above[-4:]):
        if _has_titles(row) and sum(map(bool, row.cells)) > 1:
            return [row]
    return [row for row in above[-1:] if _used_width(row) >= max(width, 2)]
