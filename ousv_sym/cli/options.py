"""Options that several commands share."""

import os
import shutil
import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ousv_sym._errors import InputError, located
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


def pairs(texts: Iterable[str], form: str) -> dict[str, str]:
    """Split each text at its first '='. ``form`` shows what is expected, as NAME=VALUE does."""
    values: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"expected {form}, not {text!r}")
        if name in values:
            raise InputError(f"{name} is given twice")
        values[name] = value
    return values


def assignments(texts: list[str]) -> dict[str, str]:
    """Split the values of ``--at a=1,b=2``, which may be given several times."""
    parts = [part.strip() for text in texts for part in text.split(",") if part.strip()]
    with located("--at"):
        for part in parts:
            if part.count("=") > 1:
                raise InputError(f"put commas between the values in {part!r}")
        return pairs(parts, "NAME=VALUE")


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
