"""``ousv check``."""

import json
from typing import Annotated

import typer

from ousv_sym.cli.options import ModelOption, Start, StartOption, TextOrJson, emit, terminal


def check(
    quantity: Annotated[
        str, typer.Argument(metavar="QUANTITY", help="What to derive, as for 'ousv derive'.")
    ],
    formula: Annotated[
        str, typer.Argument(metavar="FORMULA", help="LaTeX or plain text; it may have a left side.")
    ],
    where: Annotated[
        list[str] | None,
        typer.Option("--where", metavar="'d = ...'", help="Define a name that the formula uses."),
    ] = None,
    model: ModelOption = "ousv",
    start: StartOption = Start.stationary,
    format: Annotated[
        TextOrJson, typer.Option("--format", help="Form of the output.")
    ] = TextOrJson.text,
) -> None:
    """Check one formula against a derived quantity.

    Exits with 1 if it does not hold.

    Example: ousv check 'Var[sigma]' 'k^2/2\\alpha'
    """
    from ousv_sym.auditing.check import check
    from ousv_sym.auditing.findings import REPORT_FORMAT
    from ousv_sym.auditing.reports.text import render_finding

    finding = check(quantity, formula, where or (), model, start)
    if format == TextOrJson.json:
        emit(json.dumps({"format": REPORT_FORMAT, **finding.to_dict()}, indent=2), None)
    else:
        emit(render_finding(finding, *terminal(None)), None)
    if not finding.holds:
        raise typer.Exit(1)
