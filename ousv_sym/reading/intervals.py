"""Symbols declared with their domains: ``rho = "[-1, 1]"``."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp

from ousv_sym._errors import InputError, located, quoted
from ousv_sym.algebra.domains import symbol_in
from ousv_sym.reading.definitions import definition
from ousv_sym.reading.formula import read_number
from ousv_sym.reading.names import IDENTIFIER, canonical

MAX_SYMBOLS = 200


def read_symbols(declared: Mapping[str, Any], key: str) -> dict[sp.Symbol, sp.Interval]:
    """The symbols of the TOML table ``key``, each with its interval."""
    if len(declared) > MAX_SYMBOLS:
        raise InputError(f"{key}: more than the limit of {MAX_SYMBOLS} symbols")
    found: dict[sp.Symbol, sp.Interval] = {}
    for written, text in declared.items():
        with located(f"{key}.{written[:40]}"):
            name, interval = read_name(written), read_interval(text)
            if any(canonical(symbol.name) == canonical(name) for symbol in found):
                raise InputError("it is declared twice")
            found[symbol_in(name, interval)] = interval
    return found


def read_name(text: str) -> str:
    """The plain spelling of one name, such as ``sigma0`` for ``\\sigma_0``."""
    if IDENTIFIER.fullmatch(text) and len(text) <= 40:
        return text
    try:
        head = definition(text, "", "")
    except InputError:
        head = None
    if head is None or head.parameters:
        raise InputError(f"{quoted(text)} is not a name; use letters, digits and underscores")
    return head.name


def read_interval(text: Any) -> sp.Interval:
    parts = isinstance(text, str) and re.fullmatch(r"\s*([(\[])([^,]+),([^,]+)([)\]])\s*", text)
    if not parts:
        raise InputError('expected an interval in quotes, such as "(0, inf)" or "[-1, 1]"')
    low, high = read_number(parts[2]), read_number(parts[3])
    if not low < high:
        raise InputError(f"the lower end of {text} must be below the upper")
    return sp.Interval(low, high, parts[1] == "(", parts[4] == ")")
