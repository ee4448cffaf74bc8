"""Names that users define by formulas: ``d = \\sqrt{...}`` or ``C(\\omega, t) = ...``."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial

import sympy as sp

from ousv_sym._errors import InputError, located
from ousv_sym.reading.formula import read
from ousv_sym.reading.glyphs import glyphs
from ousv_sym.reading.names import canonical
from ousv_sym.reading.spelling import spellings
from ousv_sym.reading.table import GIVEN, Entry, Table

MAX_CHAIN = 40
MAX_SIZE = 200_000

Substitute = Callable[[sp.Expr, dict[sp.Symbol, sp.Expr]], sp.Expr]


@dataclass(frozen=True)
class Definition:
    """``name(parameters) = body``. ``place`` says where it was written, for messages."""

    name: str
    parameters: tuple[str, ...]
    body: str
    place: str


def split_equation(text: str) -> tuple[str, str]:
    """The two sides of ``a = b``."""
    sides = re.split(r":?=|\\equiv|\\coloneqq|≡", text)
    if len(sides) != 2:
        raise InputError("expected one '=' between two sides")
    return sides[0], sides[1]


def definition(head: str, body: str, place: str) -> Definition:
    """Take a left-hand side apart into its name and its parameters."""
    found, names, index = glyphs(head), [], 0
    shape = ""
    while index < len(found):
        candidates = (
            spellings(found, index, head) if found[index].kind in ("letter", "word") else []
        )
        if candidates:
            name, index = candidates[0]
            names.append(canonical(name))
            shape += "n"
        else:
            shape += (
                "," if "|" in found[index].text or found[index].text == ";" else found[index].text
            )
            index += 1
    if shape not in ("n", "n(" + ",".join("n" * (len(names) - 1)) + ")"):
        raise InputError(f"{place}: the left side must be a name, or a name with its arguments")
    return Definition(names[0], tuple(names[1:]), body, place)


def with_definitions(
    table: Table,
    definitions: Iterable[Definition],
    scope: Callable[[Definition], Table] | None = None,
    substitute: Substitute = lambda expr, values: expr.xreplace(values),
) -> Table:
    """A table in which the definitions shadow other names. Each is read when first used.

    A body is read in the new table, so it may use any other definition, unless ``scope`` gives
    it another table.
    """
    forms: dict[str, dict[int, Definition]] = {}
    for item in definitions:
        if forms.setdefault(item.name, {}).setdefault(len(item.parameters), item) is not item:
            raise InputError(f"{item.place}: {item.name} is defined twice")
    chain: list[Definition] = []

    @cache
    def meaning(item: Definition) -> tuple[tuple[sp.Symbol, ...], sp.Expr]:
        if item in chain:
            raise InputError(f"circular definitions: {item.name} depends on itself")
        if len(chain) >= MAX_CHAIN:
            raise InputError(f"definitions nest deeper than the limit of {MAX_CHAIN}")
        chain.append(item)
        try:
            with located(item.place):
                local = scope(item) if scope else defined
                variables = tuple(_variable(name, local) for name in item.parameters)
                fresh = local.with_symbols(v for v in variables if isinstance(v, sp.Dummy))
                return variables, _limited(read(item.body, fresh).expr)
        finally:
            chain.pop()

    def value(name: str) -> sp.Expr:
        variables, body = meaning(forms[name][min(forms[name])])
        if any(isinstance(variable, sp.Dummy) for variable in variables):
            raise InputError(f"{name} needs its arguments in brackets")
        return body

    def call(name: str, *arguments: sp.Expr) -> sp.Expr:
        arguments = tuple(argument for argument in arguments if argument != GIVEN)
        if len(arguments) not in forms[name]:
            raise InputError(f"{name} is not defined with {len(arguments)} arguments")
        variables, body = meaning(forms[name][len(arguments)])
        changed = {old: new for old, new in zip(variables, arguments, strict=True) if old != new}
        return _limited(substitute(body, changed))

    entries = {
        name: Entry(
            partial(value, name),
            partial(call, name) if max(by_count) else None,
            frozenset(parameter for item in by_count.values() for parameter in item.parameters),
        )
        for name, by_count in forms.items()
    }
    for name, by_count in forms.items():
        if not all(table.find(p) or p in forms for p in by_count[min(by_count)].parameters):
            entries[name] = replace(entries[name], value=None)
    if "d" in forms:  # then dt and dx are products, and no longer differentials
        kept = {
            key: entry for key, entry in table.entries.items() if not _is_differential(key, table)
        }
        table = replace(table, entries=kept)
    defined = table.with_entries(entries)
    return defined


def _is_differential(key: str, table: Table) -> bool:
    return key.startswith("d") and key[1:] in table.entries


def _variable(name: str, table: Table) -> sp.Symbol:
    key = table.find(name)
    value = table.entries[key].value if key else None
    known = value() if value else None
    return known if isinstance(known, sp.Symbol) else sp.Dummy(name)


def _limited(expr: sp.Expr) -> sp.Expr:
    """Refuse definitions that each double the last, whose tree is too large to walk."""

    @cache
    def size(node: sp.Basic) -> int:
        return 1 + sum(map(size, node.args))

    if size(expr) > MAX_SIZE:
        raise InputError(f"written out, the formula is beyond the limit of {MAX_SIZE:,} parts")
    return expr
