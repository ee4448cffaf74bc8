"""TOML files, with errors that name the key."""

import difflib
import os
import re
import tomllib
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from ousv_sym._errors import InputError, quoted
from ousv_sym._files import read_text

MAX_BYTES = 1_000_000
FORMAT = 1

T = TypeVar("T")
_TYPE_NAMES = {str: "text in quotes", int: "a whole number", list: "a list", dict: "a table"}


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The file's content. An optional ``format`` key is checked and removed."""
    # Text copied from a page may bring its code fence and its no-break spaces along.
    text = re.sub(r"\A\s*```\w*|```\s*\Z", "", read_text(path, MAX_BYTES).replace("\xa0", " "))
    try:
        content = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cause = "it nests too deeply" if isinstance(error, RecursionError) else str(error)
        escape = "\\" in cause or "hex" in cause
        advice = "; put LaTeX in single quotes" if escape else ""
        advice = "; a LaTeX source goes after --tex" if str(path).endswith(".tex") else advice
        raise InputError(f"{path} is not valid TOML: {cause}{advice}") from None
    if content.pop("format", FORMAT) != FORMAT:
        raise InputError(f"{path}: this version reads format {FORMAT} only")
    return content


def check_keys(table: Mapping[str, Any], known: Collection[str], noun: str = "key") -> None:
    """Refuse a misspelt key, which would otherwise be ignored."""
    for key in table:
        if key not in known:
            listed = ", ".join([*known][:30]) + ", ..." * (len(known) > 30)
            nearest = difflib.get_close_matches(key, known, 1)
            advice = f"did you mean '{nearest[0]}'?" if nearest else f"known are {listed}"
            raise InputError(f"unknown {noun} {quoted(key)}; {advice}")


def get(table: Mapping[str, Any], key: str, kind: type[T], default: T | None = None) -> T:
    """The value of a key, which is required unless it has a default."""
    value = table.get(key, default)
    if value is None:
        raise InputError(f"the key '{key}' is missing")
    if not isinstance(value, kind) or isinstance(value, bool):
        raise InputError(f"'{key}' must be {_TYPE_NAMES[kind]}")
    if isinstance(value, str) and any(char in value for char in "\b\f"):
        raise InputError(f"'{key}' holds a control character; put LaTeX in single quotes")
    return value


def get_texts(table: Mapping[str, Any], key: str) -> list[str]:
    """A list of texts; one text alone counts as a list of one."""
    values = table.get(key, [])
    return [
        get({key: value}, key, str) for value in (values if isinstance(values, list) else [values])
    ]


def get_formulas(table: Mapping[str, Any], key: str) -> dict[str, str]:
    """A table of formulas, of which numbers may stand without quotes."""
    values = get(table, key, dict, {})
    return {
        name: str(value)
        if type(value) in (int, float)
        else get({f"{key}.{name}": value}, f"{key}.{name}", str)
        for name, value in values.items()
    }
