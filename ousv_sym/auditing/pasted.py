"""Take apart what people paste: a left side, a chain, a condition, a number, definitions."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from ousv_sym._errors import InputError, located, quoted
from ousv_sym.auditing.source.relations import Relation, split_relations
from ousv_sym.reading.definitions import Definition, definition, split_equation
from ousv_sym.reading.glyphs import glyphs

Where = Iterable[str] | Mapping[str, str]

_EQUALITIES = ("=", "equiv", "sim", "")
_SIGN = re.compile(r"[=<>≡≈≤≥≠]|\\(?:equiv|approx|simeq|sim|coloneqq|[lg]eq?|text|mbox|q?quad)")
_UNEQUAL = re.compile(r"!=|≠|\\neq?(?![A-Za-z])")
_NUMBER = re.compile(
    r"(?:\\q?quad|\\eqno|\\hfill|\\hspace\*?\{[^{}]*\}|\s{3}|\t)[\s~]*(\([A-Z]?[\d.]+[a-z]?\))\s*\Z"
)


@dataclass(frozen=True)
class Pasted:
    """``members`` are the right sides of a chain, each as a relation with the same left side."""

    members: tuple[Relation, ...]
    definitions: tuple[Definition, ...] = ()
    notes: tuple[str, ...] = ()


def take_apart(text: str) -> Pasted:
    """The notes name all that will go unchecked."""
    glyphs(text)  # refuses what is too long
    notes = []
    if number := _NUMBER.search(text):
        text = text[: number.start()]
        notes.append(f"'{number[1]}' was taken for the number of the equation.")
    relations = list(split_relations(text)) if _SIGN.search(text) else []
    if not relations:
        relations = [Relation("", "", text, text)]
    first = relations[0]
    members = [x for x in relations if x.left == first.left and x.condition == first.condition]
    others = [x for x in relations if x not in members]
    bounds = [x.text for x in others if x.sign not in _EQUALITIES]
    if _UNEQUAL.search(first.text) or any(x.sign not in _EQUALITIES for x in members):
        raise InputError("only an equality can be checked here; a claims file takes bounds too")
    if any(x.left in ("", first.left) for x in others) or sum(not x.sign for x in members) > 1:
        raise InputError("it holds several formulas or cases; give one")
    if first.condition and not re.search(
        r"[=<>≤≥∈]|\\(?:[lg][elg]|in|to|rightarrow)", first.condition
    ):
        raise InputError(
            f"{quoted(first.condition)} is neither part of the formula nor a condition"
        )
    if first.left:
        notes.append(f"The left side '{first.left}' is taken to be the quantity.")
    for condition in filter(None, [first.condition, *bounds]):
        notes.append(f"The condition '{condition}' was left out: it must hold everywhere.")
    if members[-1].sign == "sim":
        notes.append("It was checked as an exact equality; a claims file takes approximations too.")
    defining = [x for x in others if x.sign in _EQUALITIES]
    notes += [f"'{x.left} = ...' was taken as a definition." for x in defining]
    found = (item for x in defining for item in _defined(x.left, x.right, quoted(x.text)))
    return Pasted(tuple(members), tuple(found), tuple(notes))


def where_definitions(where: Where) -> Iterator[Definition]:
    if isinstance(where, Mapping):
        where = [f"{head} = {body}" for head, body in where.items()]
    for text in [where] if isinstance(where, str) else where:
        place = f"--where {quoted(text, 40)}"
        with located(place):
            several = split_relations(text) if text.count("=") > 1 else ()
            sides = [(x.left, x.right) for x in several] or [split_equation(text)]
        for head, body in sides:
            yield from _defined(head.strip(), body.strip(), place)


def _defined(head: str, body: str, place: str) -> Iterator[Definition]:
    """A left side may also be ``s^2``, ``r_\\pm`` or ``T - t``."""
    if re.search(r"\\pm|±", head):
        for upper, lower in ("+-", "-+"):
            one = (re.sub(r"\\mp|∓", lower, re.sub(r"\\pm|±", upper, x)) for x in (head, body))
            yield from _defined(next(one), next(one), f"{place} ({upper})")
    elif square := re.fullmatch(r"(.+?)(?:(?:\^|\*\*)(?:2|\{2\})|²)", head):
        yield definition(square[1], rf"\sqrt{{{body}}}", place)
    elif span := re.fullmatch(r"(.*[^_{\s])\s*[-−]\s*t", head):
        yield definition(span[1], f"t + ({body})", place)
    else:
        yield definition(head, body, place)


def renamings_apart(
    definitions: Iterable[Definition], own: Collection[str]
) -> dict[Definition, str]:
    """The definitions, such as mu = theta beside theta = kappa, that mean the model's own name.

    A paper's letters are mapped to the model's all at once, not one through the other.
    """
    spelt = {
        item: "".join(x.text for x in glyphs(item.body) if x.text != "_") for item in definitions
    }
    renamings = {item: name for item, name in spelt.items() if name in own}
    shadowed = {item.name for item, name in renamings.items() if item.name != name}
    return {item: name for item, name in renamings.items() if name in shadowed}
