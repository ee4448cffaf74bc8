"""A claims file: a paper's model, its notation, and what each printed relation asserts."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import sympy as sp

from ousv_sym._errors import InputError, located
from ousv_sym.algebra.domains import Domains, inside, interval_text
from ousv_sym.auditing.source.relations import Relation, split_relations
from ousv_sym.calculus.model import Model
from ousv_sym.calculus.model_file import built_in_models, load_model, read_model
from ousv_sym.calculus.quantities import STARTS
from ousv_sym.reading.definitions import Definition, definition, split_equation
from ousv_sym.reading.formula import read_number
from ousv_sym.reading.intervals import read_name, read_symbols
from ousv_sym.reading.toml_file import check_keys, get, get_formulas, get_texts, read_toml

MAX_CLAIMS = 2_000
MAX_ORDER = 30
KINDS = ("identity", "expansion", "solves", "bound", "figure", "assumption", "definition")

_SETTING_KEYS = ("model", "start", "symbols", "functions", "notation")
_PLACE_KEYS = ("label", "after", "display", "part", "find")
_TEXT_KEYS = ("quantity", "compare", "limit", "follows", "about", "note")
_CLAIM_KEYS = (
    *("id", "printed", "kind", "order", "equations", "when", "substitute", "defines"),
    *(*_PLACE_KEYS, *_TEXT_KEYS, *_SETTING_KEYS),
)


@dataclass(frozen=True)
class Setting:
    """The model and the names that a paper, or one claim of it, works with."""

    model: Model
    start: str = "stationary"
    symbols: Domains = field(default_factory=dict)
    functions: tuple[Definition, ...] = ()  # arbitrary functions; their bodies are empty
    notation: tuple[Definition, ...] = ()


@dataclass(frozen=True)
class Place:
    """Where a relation stands in the .tex file; docs/claims.md gives the rules."""

    label: str | None = None
    after: str | None = None
    display: int = 0  # counted among the unlabelled displays that follow `after`
    part: int = 1
    find: str | None = None


@dataclass(frozen=True, eq=False)
class Claim:
    """The fields are the keys of a [[claim]] table. ``origin`` names it in messages."""

    id: str
    origin: str
    setting: Setting
    place: Place = Place()
    section: str = ""
    printed: Relation | None = None
    kind: str = ""
    quantity: str = ""
    compare: str = ""
    limit: str = ""
    order: sp.Rational | None = None
    equations: tuple[str, ...] = ()
    when: tuple[str, ...] = ()
    substitute: Mapping[str, str] = field(default_factory=dict)
    defines: tuple[Definition, ...] = ()
    follows: str = ""
    about: str = ""
    note: str = ""


@dataclass(frozen=True)
class Paper:
    title: str
    setting: Setting
    example: Mapping[str, sp.Expr] = field(default_factory=dict)
    claims: tuple[Claim, ...] = ()


def read_claims(path: str | os.PathLike[str]) -> Paper:
    """Read a claims file and those that it includes; a folder stands for its paper.toml."""
    file = Path(path, "paper.toml") if os.path.isdir(path) else Path(path)
    content = read_toml(file)
    with located(str(file)):
        check_keys(content, ("title", "example", "include", "section", "claim", *_SETTING_KEYS))
        model = load_model(_model_source(get(content, "model", str, "ousv"), file))
        setting = _setting(content, Setting(model), str(file))
        with located("example"):
            values = get_formulas(content, "example")
            example = {read_name(name): read_number(text) for name, text in values.items()}
            for x in model.parameters:
                if x.name in example and not inside(example[x.name], model.domains[x]):
                    raise InputError(f"{x} is outside its domain {interval_text(model.domains[x])}")
        included = [file.parent / name for name in get_texts(content, "include")]
        title = get(content, "title", str, file.stem)
    claims = list(_claims(content, file, setting))
    for other in included:
        part = read_toml(other)
        with located(str(other)):
            check_keys(part, ("section", "claim"))
        claims += _claims(part, other, setting)
    if not 0 < len(claims) <= MAX_CLAIMS:
        raise InputError(f"{file}: expected from 1 to {MAX_CLAIMS:,} [[claim]] tables")
    seen: dict[str, Claim] = {}
    for claim in claims:
        if seen.setdefault(claim.id, claim) is not claim:
            raise InputError(f"{claim.origin}: another claim has this id; give each its own 'id'")
    return Paper(title, setting, example, tuple(claims))


def _model_source(name: str, file: Path) -> str | Path:
    return name if name in built_in_models() or not Path(name).suffix else file.parent / name


def _setting(table: Mapping[str, Any], outer: Setting, origin: str) -> Setting:
    start = get(table, "start", str, outer.start)
    if start not in STARTS:
        raise InputError('\'start\' must be "stationary" or "given"')
    notation = get_formulas(table, "notation").items()
    return Setting(
        outer.model,
        start,
        read_symbols(get(table, "symbols", dict, {}), "symbols"),
        tuple(definition(head, "", "functions") for head in get_texts(table, "functions")),
        tuple(definition(head, body, f"{origin}: notation {head}") for head, body in notation),
    )


def _claims(content: Mapping[str, Any], file: Path, outer: Setting) -> Iterator[Claim]:
    with located(str(file)):
        section, tables = get(content, "section", str, ""), content.get("claim", [])
        if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
            raise InputError("each claim must be a [[claim]] table")
    model_in = cache(read_model)
    for number, table in enumerate(tables, 1):
        name = table.get("id", table.get("label"))
        origin = f"{file}: claim {name!r}" if isinstance(name, str) else f"{file}: claim {number}"
        with located(origin):
            check_keys(table, _CLAIM_KEYS)
            if "model" in table:
                model = model_in(_model_source(get(table, "model", str), file))
            setting = replace(outer, model=model) if "model" in table else outer
            yield _claim(table, origin, section, _setting(table, setting, origin))


def _claim(table: Mapping[str, Any], origin: str, section: str, setting: Setting) -> Claim:
    place = _place(table)
    texts: dict[str, Any] = {key: get(table, key, str, "") for key in _TEXT_KEYS}
    claim = Claim(
        id=get(table, "id", str, place.label),
        origin=origin,
        setting=setting,
        place=place,
        section=section,
        printed=_relation(get(table, "printed", str)) if "printed" in table else None,
        kind=get(table, "kind", str, ""),
        order=_order(table),
        equations=tuple(get_texts(table, "equations")),
        when=tuple(get_texts(table, "when")),
        substitute=get_formulas(table, "substitute"),
        defines=tuple(_binding(text, origin) for text in get_texts(table, "defines")),
        **texts,
    )
    implied = "solves" if claim.equations else "expansion" if claim.limit else ""
    if claim.kind:
        check_keys({claim.kind: None}, KINDS, "kind")
    if claim.kind in ("solves", "expansion") and not implied:
        key = "equations" if claim.kind == "solves" else "limit"
        raise InputError(f"a claim of the kind {claim.kind} needs '{key}'")
    if implied and claim.kind not in ("", implied):
        raise InputError(f"'equations' and 'limit' do not go with the kind {claim.kind}")
    if claim.equations and (claim.quantity or claim.compare or claim.limit):
        raise InputError("'equations' takes the place of 'quantity', 'compare' and 'limit'")
    if claim.order is not None and not claim.limit:
        raise InputError("'order' needs 'limit'")
    return replace(claim, kind=claim.kind or implied)


def _place(table: Mapping[str, Any]) -> Place:
    label, after, find = (
        get(table, key, str) if key in table else None for key in ("label", "after", "find")
    )
    display = get(table, "display", int, int(after is not None and find is None))
    part = get(table, "part", int, 1)
    if label is not None and (after is not None or display):
        raise InputError("give 'label', or 'after' and 'display', but not both")
    if part < 1 or display < ("display" in table):
        raise InputError("'display' and 'part' count from 1")
    return Place(label, after, display, part, find)


def _relation(text: str) -> Relation:
    with located("printed"):
        relations = split_relations(text)
        if len(relations) != 1:
            raise InputError(
                f"expected one relation, not {len(relations)}; give each its own claim"
            )
    return relations[0]


def _order(table: Mapping[str, Any]) -> sp.Rational | None:
    if "order" not in table:
        return None
    with located("order"):
        order = read_number(str(table["order"]))
        if not (order.is_Rational and abs(order) <= MAX_ORDER):
            raise InputError(f"expected a fraction from -{MAX_ORDER} to {MAX_ORDER}")
    return order


def _binding(text: str, origin: str) -> Definition:
    head, body = split_equation(text) if "=" in text else (text, "printed")
    return replace(definition(head, body, "defines"), place=f"{origin}: defines {head.strip()}")
