"""``ousv audit``."""

import sys
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ousv_sym.cli.options import OutputOption, emit, terminal


class Format(StrEnum):
    text = "text"
    json = "json"
    markdown = "markdown"
    html = "html"


def audit(
    claims: Annotated[
        Path | None,
        typer.Argument(
            metavar="CLAIMS", help="A claims file. By default, Masoliver and Perello (2002)."
        ),
    ] = None,
    tex: Annotated[
        Path | None,
        typer.Option("--tex", metavar="FILE", help="Take the formulas from this LaTeX source."),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="ID", help="Only the claim with this id or label."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 if a claim is refuted or undecided.")
    ] = False,
    format: Annotated[Format, typer.Option("--format", help="Form of the report.")] = Format.text,
    output: OutputOption = None,
) -> None:
    """Check a paper's formulas against those derived from its SDEs."""
    from rich.console import Console
    from rich.progress import track

    from ousv_sym.auditing.audit import run_audit
    from ousv_sym.auditing.reports.render import render

    progress = partial(
        track,
        description="Checking",
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    )
    result = run_audit(claims, tex, only or (), progress)
    emit(render(result, format, *terminal(output)), output)
    if strict and not result.holds:
        raise typer.Exit(1)
