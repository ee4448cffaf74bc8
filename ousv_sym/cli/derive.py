"""``ousv derive``."""

from enum import StrEnum
from typing import Annotated

import typer

from ousv_sym.cli.options import ModelOption, Start, StartOption, assignments, emit


class Format(StrEnum):
    text = "text"
    latex = "latex"
    json = "json"


def derive(
    quantity: Annotated[
        str,
        typer.Argument(
            metavar="QUANTITY",
            help="E[...], Var[...], Cov[a, b], cumulant(X, n), skewness(X), kurtosis(X), cf(X), "
            "log_cf(X), mgf(X), riccati(X, A), pdf(sigma), or arithmetic on these.",
        ),
    ],
    model: ModelOption = "ousv",
    start: StartOption = Start.stationary,
    at: Annotated[
        list[str] | None,
        typer.Option("--at", metavar="a=1,b=2", help="Set symbols; with all set, give the value."),
    ] = None,
    limit: Annotated[
        str | None,
        typer.Option("--limit", metavar="'t -> inf'", help="Give the limit and the leading term."),
    ] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Show the derivation.")] = False,
    format: Annotated[Format, typer.Option("--format", help="Form of the output.")] = Format.text,
) -> None:
    """Derive a quantity in closed form from a model's SDEs.

    Example: ousv derive 'cumulant(X, 2)' --model heston --start given
    """
    from ousv_sym.calculus.answer import answer, render
    from ousv_sym.calculus.derive import derive

    found = answer(derive(quantity, model, start), limit, assignments(at or []))
    emit(render(found, format, steps), None)
