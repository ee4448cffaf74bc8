"""Derive formulas from SDEs, check printed ones against them, and generate NumPy code.

The names in ``__all__`` are the whole public interface; every subpackage is private. They load on
first use, so that ``import ousv_sym.kernels`` does not pay for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ousv_sym import kernels
    from ousv_sym._errors import InputError
    from ousv_sym.auditing.audit import audit
    from ousv_sym.auditing.check import check
    from ousv_sym.calculus.derive import derive
    from ousv_sym.calculus.model_file import load_model
    from ousv_sym.generating.generate import generate
    from ousv_sym.runtime.estimation import fit
    from ousv_sym.runtime.ousv import OUSV

__version__ = "0.1.0"
__all__ = [
    "OUSV",
    "InputError",
    "audit",
    "check",
    "derive",
    "fit",
    "generate",
    "kernels",
    "load_model",
]

_HOMES = {
    "InputError": "_errors",
    "OUSV": "runtime.ousv",
    "audit": "auditing.audit",
    "check": "auditing.check",
    "derive": "calculus.derive",
    "fit": "runtime.estimation",
    "generate": "generating.generate",
    "load_model": "calculus.model_file",
}


def __getattr__(name: str) -> Any:
    if name == "kernels":
        return import_module("ousv_sym.kernels")
    if name in _HOMES:
        return getattr(import_module(f"ousv_sym.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'ousv_sym' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
