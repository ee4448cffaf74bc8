"""From quantities to a certified NumPy module: derive, stabilise, prove, print, certify."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ousv_sym._errors import InputError, located
from ousv_sym._files import write_atomic
from ousv_sym.algebra.budget import time_limit
from ousv_sym.calculus.model_file import ModelSource
from ousv_sym.generating.boxes import Box, box_for
from ousv_sym.generating.certifying import Certificate, certify
from ousv_sym.generating.module import render
from ousv_sym.generating.request import BOUND, Request, kernel_requests
from ousv_sym.generating.target import derive_target
from ousv_sym.generating.writing import Writer

KERNELS = Path(__file__).resolve().parents[1] / "kernels.py"
_SECONDS = 300  # for each stage of each function

Progress = Callable[[str], None]


def _silent(_: str) -> None:
    pass


@dataclass(frozen=True)
class Generated:
    """A module's source, and the measured error of each of its functions, by name."""

    text: str
    certificates: Mapping[str, Certificate]

    def __repr__(self) -> str:
        return f"<generated module with {', '.join(self.certificates)}>"


def generate(
    quantities: Mapping[str, str] | None = None,
    *,
    model: ModelSource = "ousv",
    start: str = "stationary",
    output: str | os.PathLike[str] | None = None,
    box: Mapping[str, tuple[float, float]] | None = None,
    bound: float = BOUND,
) -> Generated:
    """A module with one function for each ``{name: quantity}``; by default, ``ousv_sym.kernels``.

    ``box`` replaces the certified range of the arguments that it names. If a function misses
    ``bound`` there, InputError gives the worst input, and ``output`` is left as it was.
    """
    generated = certified(*compose(requests_for(quantities, model, start, box or {}, bound)))
    if output is not None:
        write_atomic(output, generated.text)
    return generated


def requests_for(
    quantities: Mapping[str, str] | None,
    model: ModelSource,
    start: str,
    box: Mapping[str, tuple[float, float]],
    bound: float,
) -> list[Request]:
    if not 0 < bound < 1:
        raise InputError(f"the bound must lie between 0 and 1, not {bound}")
    if quantities is None and (model, start) == (Request.model, Request.start):
        return [replace(request, box=box, bound=bound) for request in kernel_requests()]
    if not isinstance(quantities, Mapping) or not quantities:
        raise InputError("name each function and its quantity, as in c4=cumulant(X, 4)")
    return [
        Request(name, quantity, model, start, box=box, bound=bound)
        for name, quantity in quantities.items()
    ]


def compose(requests: Sequence[Request], progress: Progress = _silent) -> tuple[str, list[Box]]:
    """The module's text, proved but not yet run, and the box of each function."""
    writer, boxes = Writer(), []
    for request in requests:
        progress(f"deriving {request.name}")
        with located(request.name), time_limit(_SECONDS, "rewriting the formula"):
            boxes.append(box_for(derive_target(request)))
            writer.add(boxes[-1])
    known = sorted({symbol.name for box in boxes for symbol in box.ranges})
    for name in (name for request in requests for name in request.box if name not in known):
        raise InputError(f"the box names {name!r}, but the arguments are {', '.join(known)}")
    return render([box.target for box in boxes], writer), boxes


def certified(text: str, boxes: Sequence[Box], progress: Progress = _silent) -> Generated:
    module, certificates = load(text), {}
    for box in boxes:
        name = box.target.request.name
        progress(f"certifying {name}")
        with located(name), time_limit(_SECONDS, "certifying the code"):
            certificates[name] = certify(box, module)
    return Generated(text, certificates)


def load(text: str) -> dict[str, Any]:
    """Run a composed module. Of the user's text, only checked names stand outside its strings."""
    module: dict[str, Any] = {"__name__": "generated"}
    exec(compile(text, "<generated>", "exec"), module)
    return module
