"""Split the content of a display into single relations."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ousv_sym._errors import InputError
from ousv_sym.auditing.source.atoms import CELL, ROW, Atom, read_atoms, split_at, trimmed, written
from ousv_sym.auditing.source.environments import CASES
from ousv_sym.auditing.source.limits import MAX_DISPLAY, MAX_RELATIONS
from ousv_sym.auditing.source.statements import EQUALITIES, read_statements, sign_of, split_branch

_INEQUALITIES = ("<", "<=", ">", ">=", "ll", "gg")


@dataclass(frozen=True)
class Relation:
    """One relation as printed. `text` is all of it but the condition, and ends with `right`.

    `sign` is one of = equiv sim < <= > >= ll gg to, or "" for a bare expression.
    """

    left: str
    sign: str
    right: str
    text: str
    condition: str | None = None
    label: str | None = None
    line: int = 1
    file: Path | None = None


class _Link(NamedTuple):
    left: str
    sign: str
    printed_sign: str  # with the blanks around it
    right: str
    conditions: tuple[str, ...]
    start: int
    end: int  # of the whole chain, whose last row may carry the label


def split_relations(latex: str) -> tuple[Relation, ...]:
    """The relations in a display's content; lines count from 1 within `latex`."""
    return read_display(latex, lambda offset: (None, 1 + latex.count("\n", 0, offset)))[0]


def read_display(
    latex: str, locate: Callable[[int], tuple[Path | None, int]]
) -> tuple[tuple[Relation, ...], tuple[str, ...]]:
    """The relations and the labels of a display; `locate` gives an offset's file and line."""
    if len(latex) > MAX_DISPLAY:
        raise InputError(f"the display is longer than the limit of {MAX_DISPLAY:,} characters")
    atoms, labels = read_atoms(latex)
    links = list(islice(_links(atoms), MAX_RELATIONS + 1))
    if len(links) > MAX_RELATIONS:
        raise InputError(f"the display has more than {MAX_RELATIONS} relations")
    breaks = [atom.offset for atom in atoms if atom.text == ROW]
    rows = {label: bisect_left(breaks, offset) for label, offset in labels.items()}
    relations = []
    for link in links:
        first, last = bisect_left(breaks, link.start), bisect_left(breaks, link.end)
        own = [label for label, row in rows.items() if first <= row <= last]
        label = own[0] if own else next(iter(rows)) if len(rows) == 1 else None
        text = link.left + link.printed_sign + link.right
        condition = ", ".join(filter(None, link.conditions)) or None
        file, line = locate(link.start)
        relations.append(
            Relation(link.left, link.sign, link.right, text, condition, label, line, file)
        )
    return tuple(relations), tuple(labels)


def _links(atoms: list[Atom]) -> Iterator[_Link]:
    for statement in read_statements(atoms):
        content, conditions = statement.atoms, tuple(statement.conditions)
        if len(content) == 1 and (system := _system(content[0])) is not None:
            for link in _links(system):
                yield link._replace(conditions=link.conditions + conditions)
        else:
            yield from _chain(content, conditions)


def _chain(atoms: list[Atom], conditions: tuple[str, ...]) -> Iterator[_Link]:
    """a = b = c says what a is, twice; a < b < c compares neighbours."""
    cuts = [index for index, atom in enumerate(atoms) if sign_of(atom)]
    end = atoms[-1].offset
    if not cuts:
        yield _Link("", "", "", written(atoms), conditions, atoms[0].offset, end)
        return
    subject = neighbour = written(trimmed(atoms[: cuts[0]]))
    previous = "="
    for cut, stop in zip(cuts, [*cuts[1:], len(atoms)], strict=True):
        sign, right = sign_of(atoms[cut]) or "", trimmed(atoms[cut + 1 : stop])
        if not (previous in EQUALITIES or previous == sign == "sim") or sign in _INEQUALITIES:
            subject = neighbour
        start = atoms[0 if cut == cuts[0] else cut].offset
        for number, (value, condition) in enumerate(_branches(right)):
            text = written(value)
            printed = _printed_sign(atoms, cut, subject, text)
            at = value[0].offset if number else start
            yield _Link(subject, sign, printed, text, (condition, *conditions), at, end)
        neighbour, previous = written(right), sign


def _printed_sign(atoms: list[Atom], cut: int, left: str, right: str) -> str:
    """The sign with the blanks that the author left around it, or that its neighbours need."""
    sign = atoms[cut].text
    before, after = (
        [a.text for a in side if a.text != CELL][:1] == [" "]
        for side in (atoms[max(cut - 2, 0) : cut][::-1], atoms[cut + 1 : cut + 3])
    )
    before = before or left.endswith((":", "<", ">"))
    after = after or right.startswith(":") or (sign[-1].isalpha() and right[:1].isalpha())
    return " " * (before and bool(left)) + sign + " " * (after and bool(right))


def _branches(atoms: list[Atom]) -> Iterator[tuple[list[Atom], str]]:
    """Each value of an expression with a case distinction, and its condition."""
    for index, atom in enumerate(atoms):
        rows = [split_branch(row) for row in split_at(_cases(atom) or [], ROW)]
        if not any(value for value, _ in rows):
            continue
        for value, condition in rows:
            if value and len(atoms) > 1:
                parts = (Atom(r"\left(", 0), *value, Atom(r"\right)", 0))
                factor = Atom(r"\left(", value[0].offset, parts)
                yield [*atoms[:index], factor, *atoms[index + 1 :]], condition
            elif value:
                yield value, condition
        return
    yield atoms, ""


def _array(atom: Atom) -> list[Atom] | None:
    return atom.inner if atom.text.startswith((r"\begin{array}", r"\begin{matrix}")) else None


def _cases(atom: Atom) -> list[Atom] | None:
    """The rows behind a lone left brace."""
    if not atom.parts:
        return None
    if atom.text.removeprefix(r"\begin{").removesuffix("}") in CASES:
        return atom.inner
    opener, closer = (part.text.replace(" ", "") for part in (atom.parts[0], atom.parts[-1]))
    if opener not in (r"\left\{", r"\left\lbrace") or closer != r"\right.":
        return None
    content = trimmed(atom.inner)
    if len(content) == 1:
        return _array(content[0])
    return content if any(part.text == ROW for part in content) else None


def _system(atom: Atom) -> list[Atom] | None:
    """The content of a group that stands alone and only gathers relations."""
    rows = _cases(atom) or _array(atom) or (atom.inner if atom.text == "{" else [])
    return rows if any(map(sign_of, rows)) else None
