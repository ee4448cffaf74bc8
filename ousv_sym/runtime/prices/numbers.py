"""Numbers with currency signs, thousands separators and either decimal mark."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ousv_sym.runtime.prices import words

_UNIT = r"(?:[A-Z]{0,3}[$€£¥₹₩₽₺₪¢元円]|[A-Z]{3}|GB[pX]|zł|kr\.?|Kč|Ft|Fr\.?|Rs\.?|pts?\.?|Pkt\.?)?"
_NUMBER = re.compile(rf"([-+(]?){_UNIT}([-+(]?)([.,]?\d[\d.,]*(?:[eE][-+]?\d+)?){_UNIT}\)?")
_GROUPING = str.maketrans("−–", "--", " \t'’`")
# Groups of two are the Indian way: 1,23,456.78.
_WELL_FORMED = {
    mark: re.compile(
        rf"-?(?:\d*|[1-9]\d{{0,2}}(?:[{other}]\d{{2,3}})*[{other}]\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value: empty, ``.``, ``null``, ``#N/A`` and the like."""
    return words.MISSING.issuperset(words.fold(cell).split())


def bare_number(cell: str) -> str | None:
    """A cell's sign, digits and marks, or None if it is not a number."""
    match = _NUMBER.fullmatch(unicodedata.normalize("NFKC", cell).translate(_GROUPING))
    if match is None:
        return None
    return ("-" if {match[1], match[2]} & {"-", "("} else "") + match[3]


def read_numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    """A column's values, with NaN for each cell that is not a number.

    The decimal mark is the one that reads more of the column. Where both read all of it, either the
    two readings differ by one common factor, which no return sees, or the wrong one jumps by a
    factor of 1,000 (as 998 and 1,002 do with a decimal comma).
    """
    bare = [bare_number(cell) for cell in cells]
    return min((_read_with(mark, bare) for mark in ".,"), key=_implausibility)


def _read_with(mark: str, bare: list[str | None]) -> NDArray[np.float64]:
    well_formed = _WELL_FORMED[mark].fullmatch
    to_python = str.maketrans(mark, ".", ".,".replace(mark, ""))
    values = np.array(
        [
            float(text.translate(to_python)) if text and well_formed(text) else np.nan
            for text in bare
        ]
    )
    return np.where(np.isfinite(values), values, np.nan)


def _implausibility(values: NDArray[np.float64]) -> tuple[int, int]:
    jumps = np.abs(np.diff(np.log10(values[values > 0]))) > 2
    return int(np.isnan(values).sum()), int(jumps.sum())
