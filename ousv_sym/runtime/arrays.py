"""Array types, and the checks of numeric arguments."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ousv_sym._errors import InputError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def number(name: str, value: Any) -> float:
    try:
        result = float(value)
    except (TypeError, ValueError):
        result = np.nan
    if not np.isfinite(result):
        raise InputError(f"{name} must be one finite number, not {value!r}")
    return result


def broadcast(**values: ArrayLike) -> tuple[Floats, ...]:
    try:
        return np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values.values()))
    except (TypeError, ValueError) as error:
        raise InputError(f"{', '.join(values)}: {error}") from None


def require(name: str, values: Floats, valid: Mask, wording: str) -> None:
    if (wrong := ~valid & ~np.isnan(values)).any():
        raise InputError(f"{name} must be {wording}, not {values[wrong][0]}")
