"""What to generate: a function's name, its quantity, and how it is to be judged."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ousv_sym._bundle import bundled
from ousv_sym._errors import located
from ousv_sym.calculus.model_file import ModelSource
from ousv_sym.reading.toml_file import check_keys, get, read_toml

BOUND = 1e-13
ILL_CONDITIONED = 10  # where the condition number is above this, it multiplies the bound


@dataclass(frozen=True)
class Request:
    """With ``flat``, the bound holds as it stands, however ill-conditioned a point is."""

    name: str
    quantity: str
    model: ModelSource = "ousv"
    start: str = "stationary"
    summary: str = ""
    flat: bool = False
    bound: float = BOUND
    box: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def kernel_requests() -> list[Request]:
    """The functions of ``ousv_sym.kernels``."""
    path = bundled("codegen", "kernels.toml")
    requests = []
    for name, entry in read_toml(path).items():
        with located(f"{path}: {name}"):
            check_keys(entry, ("quantity", "model", "start", "summary", "flat"))
            requests.append(
                Request(
                    name,
                    get(entry, "quantity", str),
                    get(entry, "model", str, "ousv"),
                    get(entry, "start", str, "stationary"),
                    get(entry, "summary", str, ""),
                    entry.get("flat") is True,
                )
            )
    return requests
