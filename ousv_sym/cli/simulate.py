"""``ousv simulate``: paths of the model as CSV."""

from typing import Annotated

import typer

from ousv_sym._errors import InputError, located
from ousv_sym.cli.options import OutputOption, assignments, emit

_REQUIRED = ("alpha", "theta", "k", "rho")
_OPTIONAL = ("sigma0", "t")


def simulate(
    at: Annotated[
        list[str],
        typer.Option(
            "--at",
            metavar="NAME=VALUE,...",
            help="alpha, theta, k and rho. Optional: sigma0, the first volatility (else "
            "stationary), and t, the whole span (else each step is one unit of time).",
        ),
    ],
    steps: Annotated[int, typer.Option(metavar="N", min=1, help="Steps in each path.")],
    paths: Annotated[int, typer.Option(metavar="N", min=1, help="Independent paths.")] = 1,
    seed: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="The same seed gives the same paths.")
    ] = None,
    output: OutputOption = None,
) -> None:
    """Simulate prices and volatility, as CSV that `ousv fit` reads.

    Example: ousv simulate --at alpha=0.05,theta=0.0119,k=0.0014,rho=-0.58 --steps 5000
    """
    from ousv_sym.runtime.ousv import OUSV
    from ousv_sym.runtime.price_paths import MAX_POINTS, MAX_STEPS, as_csv

    if steps > MAX_STEPS or steps * paths > MAX_POINTS:
        raise InputError(
            f"the limit is {MAX_STEPS:,} steps, and {MAX_POINTS:,} for --steps times --paths; "
            "OUSV.simulate in Python has none"
        )
    texts = assignments(at)
    with located("--at"):
        values = _values(texts)
        span = values.pop("t", steps)
        result = OUSV(**values).simulate(span, steps, paths, seed=seed)
    emit(as_csv(result), output)


def _values(texts: dict[str, str]) -> dict[str, float]:
    values = {}
    for name, text in texts.items():
        if name not in _REQUIRED + _OPTIONAL:
            raise InputError(f"{name!r} is none of {', '.join(_REQUIRED + _OPTIONAL)}")
        numerator, slash, denominator = text.replace("−", "-").partition("/")
        try:
            values[name] = float(numerator) / float(denominator if slash else 1)
        except (ValueError, ZeroDivisionError):
            raise InputError(f"{name} must be a number or a fraction, not {text!r}") from None
    if missing := [name for name in _REQUIRED if name not in values]:
        raise InputError(f"no value for {', '.join(missing)}")
    return values
