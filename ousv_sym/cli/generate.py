"""``ousv generate``."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ousv_sym._errors import InputError
from ousv_sym._files import read_text
from ousv_sym.cli.options import ModelOption, Start, StartOption, emit, pairs

if TYPE_CHECKING:
    from ousv_sym.generating.certifying import Certificate
    from ousv_sym.generating.generate import Progress

_MAX_BYTES = 50_000_000


def generate(
    functions: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME=QUANTITY",
            help="The functions, as in 'c4=cumulant(X, 4)'. With none: those of ousv_sym.kernels.",
        ),
    ] = None,
    model: ModelOption = "ousv",
    start: StartOption = Start.stationary,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Write to FILE, not to standard output or the package's kernels.py.",
        ),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing, and exit with 1 if the file differs.")
    ] = False,
    box: Annotated[
        list[str] | None,
        typer.Option(
            "--box", metavar="NAME=LOW:HIGH", help="Certify on this range of an argument."
        ),
    ] = None,
    bound: Annotated[
        float, typer.Option("--bound", metavar="ERROR", help="The error to certify.")
    ] = 1e-13,
) -> None:
    """Write a NumPy module that is stable, proved and certified."""
    from ousv_sym.generating.generate import KERNELS, certified, compose, requests_for

    quantities = pairs(functions or [], "NAME=QUANTITY") or None
    ranges = {name: _range(text) for name, text in pairs(box or [], "NAME=LOW:HIGH").items()}
    requests = requests_for(quantities, model, start.value, ranges, bound)
    if output is None and quantities is None:
        output = KERNELS
    if check:
        if output is None:
            raise InputError("--check needs the file to compare with: -o FILE")
        with _progress() as progress:
            text, _ = compose(requests, progress)
        current = output.exists() and read_text(output, _MAX_BYTES) == text
        print(f"{output} is {'up to date' if current else 'out of date: generate it again'}")
        raise typer.Exit(0 if current else 1)
    with _progress() as progress:
        generated = certified(*compose(requests, progress), progress)
    emit(generated.text, output)
    print(_table(generated.certificates.values()), file=sys.stdout if output else sys.stderr)
    if output:
        print(f"Wrote {output}")


def _range(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(":"))
    except ValueError:
        raise InputError(f"--box: expected two numbers LOW:HIGH, not {text!r}") from None
    return low, high


@contextmanager
def _progress() -> Iterator["Progress"]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda text: status.update(Text(text))


def _table(certificates: Iterable["Certificate"]) -> str:
    rows = [("function", "points", "worst error", "naive form")]
    for one in certificates:
        failures = f", not finite at {one.naive_failures}" if one.naive_failures else ""
        rows.append(
            (one.name, str(one.points), f"{one.error:.1e}", f"{one.naive_error:.1e}{failures}")
        )
    width = max(len(row[0]) for row in rows)
    return "\n".join(f"{a:{width}}  {b:>6}  {c:>11}  {d}" for a, b, c, d in rows)
