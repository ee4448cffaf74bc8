"""Options that several commands share."""

import os
import shutil
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ousv_sym._errors import InputError
from ousv_sym._files import write_atomic


class Start(StrEnum):
    stationary = "stationary"
    given = "given"


class TextOrJson(StrEnum):
    text = "text"
    json = "json"


ModelOption = Annotated[
    str,
    typer.Option(
        "--model",
        metavar="NAME|FILE",
        help="ousv, schobel_zhu, heston, cir, vasicek, or a model file.",
    ),
]
StartOption = Annotated[
    Start,
    typer.Option(
        "--start", help="States with no fixed start begin in their stationary law, or at <state>0."
    ),
]
OutputOption = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="FILE", help="Write to FILE, not to standard output."),
]


def assignments(texts: list[str]) -> dict[str, str]:
    """Split the values of ``--at a=1,b=2``, which may be given several times."""
    values: dict[str, str] = {}
    for pair in (pair for text in texts for pair in text.split(",") if pair.strip()):
        name, _, value = (part.strip() for part in pair.partition("="))
        if not name or not value:
            raise InputError(f"--at: expected NAME=VALUE, not {pair.strip()!r}")
        if "=" in value:
            raise InputError(f"--at: put commas between the values in {pair.strip()!r}")
        if name in values:
            raise InputError(f"--at: {name} is given twice")
        values[name] = value
    return values


def emit(text: str, output: Path | None) -> None:
    """Send a result to standard output or, atomically, to a file."""
    text = text if text.endswith("\n") else text + "\n"
    if output is None:
        print(text, end="", flush=True)
    else:
        write_atomic(output, text)


def terminal(output: Path | None) -> tuple[int, bool]:
    """The width to write text in, and whether to colour it."""
    on_screen = output is None and sys.stdout.isatty()
    colour = on_screen and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return shutil.get_terminal_size((100, 24)).columns if output is None else 100, colour
