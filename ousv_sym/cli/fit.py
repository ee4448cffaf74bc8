"""``ousv fit``: estimate the model from a file of prices."""

import calendar
import re
import shutil
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ousv_sym._errors import InputError, located
from ousv_sym.cli.options import TextOrJson, emit


class DateOrder(StrEnum):
    dmy = "dmy"
    mdy = "mdy"
    ymd = "ymd"


class Repeats(StrEnum):
    first = "first"
    last = "last"


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Daily prices, as CSV or text.")],
    column: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The prices' title or column number. Default: the close."
        ),
    ] = None,
    first: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="DATE", help="The first day, month or year: YYYY[-MM[-DD]]."
        ),
    ] = None,
    last: Annotated[
        str | None, typer.Option("--to", metavar="DATE", help="The last day, month or year.")
    ] = None,
    date_order: Annotated[
        DateOrder | None, typer.Option(help="How to read 01/02/03, where the file does not tell.")
    ] = None,
    repeats: Annotated[
        Repeats | None, typer.Option(help="Which row to keep of a date that is repeated.")
    ] = None,
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Leave out rows with a bad date or price.")
    ] = False,
    lags: Annotated[
        int | None,
        typer.Option(metavar="N", help="Fit lags 1 to N. Default: 100, or fewer on a short file."),
    ] = None,
    days_per_year: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=10**6, help="For annual units. Default: 252."),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the fit and the data, as PNG, SVG or PDF."),
    ] = None,
    output_format: Annotated[
        TextOrJson, typer.Option("--format", help="How to print the result.")
    ] = TextOrJson.text,
) -> None:
    """Estimate the model's parameters from daily prices.

    Two methods are applied: the paper's, which has no solution when the excess kurtosis is 6 or
    more, and one from absolute moments, which always has one.
    """
    from ousv_sym.runtime.estimation import fitting, report
    from ousv_sym.runtime.prices.read import Choices, read_prices

    start = date.min if first is None else _period("--from", first)[0]
    end = date.max if last is None else _period("--to", last)[1]
    if start > end:
        raise InputError(f"--from {first} is after --to {last}")
    choices = Choices(column, date_order, start, end, repeats, skip_bad)
    prices = read_prices(file, choices, at_least=fitting.MIN_PRICES)
    with located(str(file)):
        result = fitting.fit(prices.values, lags=lags)
    if plot is not None:
        from ousv_sym.runtime.estimation import plots

        plots.save(result, f"{prices.column}, {prices.date(0)} to {prices.date(-1)}", plot)
    year = days_per_year or fitting.DAYS_PER_YEAR
    if output_format is TextOrJson.json:
        emit(report.as_json(prices, result, year), None)
    else:
        width = min(shutil.get_terminal_size().columns, 100)
        emit(report.as_text(prices, result, year, width), None)


def _period(option: str, text: str) -> tuple[date, date]:
    """The first and last day of a year, a month or a day."""
    match = re.fullmatch(r"(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?))?)?", text.strip())
    try:
        if match is None:
            return date.fromisoformat(text), date.fromisoformat(text)
        year, month, day = match.groups()
        last_month = int(month or 12)
        last_day = int(day or calendar.monthrange(int(year), last_month)[1])
        return date(int(year), int(month or 1), int(day or 1)), date(
            int(year), last_month, last_day
        )
    except ValueError:
        raise InputError(
            f"{option}: {text!r} is not a date of the form YYYY-MM-DD, YYYY-MM or YYYY"
        ) from None
