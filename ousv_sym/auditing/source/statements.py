"""Part a display into statements, each with its qualifier: the punctuation of mathematics."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ousv_sym.auditing.source.atoms import (
    CELL,
    GAP,
    ROW,
    SPACES,
    Atom,
    read_atoms,
    trimmed,
    written,
)

_SPELLINGS = {
    "=": "=",
    "equiv": r"\equiv := =: \coloneqq \eqqcolon \triangleq \doteq ≡ ≔",
    "sim": r"\sim \simeq \approx \cong ∼ ≃ ≈",
    "<": r"< \lt",
    "<=": r"\le \leq \leqslant \leqq <= ≤",
    ">": r"> \gt",
    ">=": r"\ge \geq \geqslant \geqq >= ≥",
    "ll": r"\ll ≪",
    "gg": r"\gg ≫",
    "to": r"\to \rightarrow \longrightarrow →",
}
_SIGNS = {
    spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
_STACKED = re.compile(r"\\(?:stackrel|overset|underset) ?(\{.*\}) ?\{? ?(=|\\[a-z]+) ?\}?")
EQUALITIES = ("=", "equiv")
_ASSERTING = (*EQUALITIES, "sim")
# These relate two things too, but no claim is made of them.
_OTHER_SIGNS = re.compile(
    r"\\(?:neq?|in|notin|not\W.*|propto|lesssim|gtrsim|downarrow|uparrow)|≠|∈"
)
_OPERATORS = ("+", "-", "/", r"\times", r"\cdot", r"\pm", r"\mp")

_TEXT = re.compile(r"\\(?:mbox|hbox|text[a-z]*) ?\{(.*)\}")
_BLANKS = re.compile(r"(?:\\q?quad|\\[ ,;]|[\s~])+")
_JOINING = re.compile(r"[,;]? ?(?:and|where|with|so|hence|thus|i\.e\.|),?|\.", re.IGNORECASE)
_QUALIFYING = re.compile(
    r"[,;]? ?\(?(?:(?:if|when|whenever|as|for(?: all| any| every)?|provided(?: that)?)\b"
    r"|(?=(?:otherwise|else|elsewhere)\b))(.*)",
    re.IGNORECASE,
)
_IMPLICATIONS = (r"\Rightarrow", r"\Longrightarrow", r"\implies", r"\iff", r"\Leftrightarrow")
_AND, _IF, _COMMA = "and", "if", ","


@dataclass
class Statement:
    """A chain of relations or a bare expression, and the conditions under which it is stated."""

    atoms: list[Atom]
    conditions: list[str] = field(default_factory=list)
    related: bool = False


def sign_of(atom: Atom) -> str | None:
    """The normalised sign, if the atom is one."""
    if stacked := _STACKED.fullmatch(atom.text):
        defines = stacked[2] == "=" and re.search(r"def|\\triangle|\\Delta", stacked[1])
        return "equiv" if defines else _SIGNS.get(stacked[2])
    return _SIGNS.get(atom.text)


def read_statements(atoms: list[Atom]) -> list[Statement]:
    """Join the pieces of a display that continue each other, and hand out the qualifiers."""
    statements: list[Statement] = []
    qualified: list[Statement] = []  # those that the latest qualifier applies to
    settled = 0
    for before, piece in _pieces(atoms):
        last = statements[-1] if statements else None
        if last and _qualifies(piece, before, last, after_qualifier=bool(qualified)):
            qualified, settled = qualified or statements[settled:], len(statements)
            for statement in qualified:
                statement.conditions.append(condition_text(piece))
            continue
        if last and _continues(piece, before, last):
            at_sign = sign_of(piece[0]) or sign_of(last.atoms[-1])
            glue = ", " if _COMMA in before and not at_sign else " "
            last.atoms += [*(Atom(text, piece[0].offset) for text in glue), *piece]
            settled = min(settled, len(statements) - 1)
        else:
            statements.append(last := Statement(piece))
        last.related = last.related or _is_related(piece)
        qualified = []
    return statements


def condition_text(atoms: list[Atom]) -> str:
    """A qualifier without its words and its wrapping brackets."""
    atoms = trimmed(atoms)
    if len(atoms) == 1 and _is_parenthesis(atoms[0]):
        atoms = atoms[0].inner
    return ", ".join(written(piece) for _, piece in _pieces(atoms))


def split_branch(atoms: list[Atom]) -> tuple[list[Atom], str]:
    """The value and the condition in one row of a case distinction."""
    atoms = trimmed(atoms)
    marks = [CELL if atom.text == CELL else _separator(atom)[0] for atom in atoms]
    cut = next((marks.index(mark) for mark in (CELL, _IF, _COMMA, GAP) if mark in marks), None)
    if cut is None:
        return atoms, ""
    return trimmed(atoms[:cut]), condition_text(atoms[cut:])


def _separator(atom: Atom) -> tuple[str | None, list[Atom]]:
    """How an atom parts what is around it, and any condition that its words hold."""
    if atom.text in (ROW, GAP):
        return atom.text, []
    if atom.text in (",", ";"):
        return _COMMA, []
    if atom.text in _IMPLICATIONS:
        return _AND, []
    if atom.text == r"\forall":
        return _IF, []
    text = _TEXT.fullmatch(atom.text)
    words = text[1] if text else None
    if atom.text == "{" and atom.parts and atom.inner and atom.inner[0].text == r"\rm":
        words = written(atom.inner[1:])
    if words is None:
        return None, []
    words = _BLANKS.sub(" ", words).strip()
    if _JOINING.fullmatch(words):
        return _AND if re.search("[a-zA-Z.]", words) else _COMMA if words else GAP, []
    if qualifier := _QUALIFYING.fullmatch(words):
        rest = re.sub(r"\$ ?and ?\$", ", ", qualifier[1]).replace("$", "").strip(" .,;:")
        rest = rest.removesuffix(")") if words.startswith("(") else rest
        return _IF, [part._replace(offset=atom.offset) for part in read_atoms(rest + " ")[0]]
    return None, []


def _pieces(atoms: list[Atom]) -> Iterator[tuple[set[str], list[Atom]]]:
    """The runs between separators, each with the separators that came before it."""
    before: set[str] = set()
    run: list[Atom] = []
    for atom, separator, condition in _separated(_with_angle_brackets(atoms)):
        if separator is None:
            run.append(atom)
            continue
        if piece := trimmed(run):
            yield before, piece
            before = set()
        before, run = before | {separator}, condition
    if piece := trimmed(run):
        yield before, piece


def _separated(atoms: list[Atom]) -> Iterator[tuple[Atom, str | None, list[Atom]]]:
    """Each atom as a separator, with the gaps that only columns or small spaces show."""
    related = False  # whether the run so far holds a sign
    previous = ""
    for index, atom in enumerate(atoms):
        is_script = previous in ("_", "^")  # as in x_{\rm if}
        separator, condition = (None, []) if is_script else _separator(atom)
        if atom.text == CELL and related and previous not in _SIGNS:
            following = (atoms[later] for later in range(index + 1, len(atoms)))
            if not sign_of(next((a for a in following if a.text != " "), atom)):
                separator = GAP
        elif related and previous in (r"\ ", r"\;", "~") and _is_aside(atom):
            separator, condition = GAP, [atom]
        yield atom, separator, condition
        related = separator is None and (related or sign_of(atom) is not None)
        previous = previous if atom.text == " " else atom.text


def _with_angle_brackets(atoms: list[Atom]) -> list[Atom]:
    """Group the <x> of physicists: a < where an operand must begin, and the next >."""
    kept: list[Atom] = []
    opened, previous = None, "="
    for atom in atoms:
        if atom.text == "<" and (previous in _SIGNS or previous in _OPERATORS or previous == "<>"):
            opened = len(kept)
        elif atom.text in (ROW, "="):
            opened = None
        kept.append(atom)
        if atom.text in (">", ">=") and opened is not None:
            group = Atom("<>", kept[opened].offset, (*kept[opened:-1], Atom(">", atom.offset)))
            kept[opened:] = [group, *(Atom(rest, atom.offset + 1) for rest in atom.text[1:])]
            opened = None
        if atom.text not in (" ", CELL) and atom.text not in SPACES:
            previous = "=" if atom.text in (ROW, GAP, ",") else kept[-1].text
    return kept


def _is_related(atoms: list[Atom]) -> bool:
    return any(sign_of(atom) or _OTHER_SIGNS.fullmatch(atom.text) for atom in atoms)


def _is_parenthesis(atom: Atom) -> bool:
    return bool(atom.parts) and atom.text.replace(" ", "") in ("(", r"\left(")


def _is_aside(atom: Atom) -> bool:
    """Whether this is a condition in parentheses."""
    return _is_parenthesis(atom) and (
        _is_related(atom.inner) or any(_separator(part)[0] == _IF for part in atom.inner)
    )


def _qualifies(piece: list[Atom], before: set[str], last: Statement, after_qualifier: bool) -> bool:
    if _IF in before or (len(piece) == 1 and _is_aside(piece[0])):
        return True
    if ROW in before or sign_of(piece[0]):
        return False
    if not _is_related(piece):
        return after_qualifier and before == {_COMMA}  # the rest of "for n = 1, 2"
    # With no word, only a restriction after an assertion is a qualifier: "f = 1, \quad t > 0".
    restricts = not any(sign_of(atom) in _ASSERTING for atom in piece)
    return restricts and (after_qualifier or any(sign_of(a) in _ASSERTING for a in last.atoms))


def _continues(piece: list[Atom], before: set[str], last: Statement) -> bool:
    first, end = piece[0], last.atoms[-1]
    if sign_of(first) or sign_of(end) or end.text in _OPERATORS:
        return True
    if _AND in before or (_COMMA in before and len(before) > 1):
        return False
    if not (last.related and _is_related(piece)):
        return True
    return _COMMA not in before and first.text in _OPERATORS and first.text != "-"
