"""Cut a formula into atoms: single tokens, and whole bracketed groups that nothing may split."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ousv_sym._errors import InputError
from ousv_sym.auditing.source.environments import ALIGNMENTS, DISPLAYS, WITH_COLUMNS
from ousv_sym.auditing.source.limits import MAX_NESTING
from ousv_sym.auditing.source.tokens import spelled

ROW, CELL, GAP = "\\\\", "&", r"\quad"
SPACES = frozenset({r"\ ", r"\;", r"\:", r"\,", r"\!", "~", r"\enspace", r"\thinspace"})
_EDGES = SPACES | {" ", ROW, CELL, GAP}
_PUNCTUATION = frozenset(".,;")

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_WORD_END = "(?![A-Za-z])"
_TOKEN = re.compile(
    rf"""
      (?P<space>\s+)
    | (?P<blank>\\(?:\s|\Z))
    | (?P<row>\\\\\*?(?:\[\s*-?[\d.]*\s*(?:[a-z]{{2}}|\\[a-z]+)\s*\])? | \\cr{_WORD_END}
        | \\(?:short)?intertext\s*{_GROUP})
    | \\label\s*\{{(?P<label>[^{{}}]*)\}}
    | (?P<gap>\\(?:q?quad|hfill?){_WORD_END} | \\(?:hspace\*?|h?phantom)\s*{_GROUP}
        | \\hskip\s*-?[\d.]+\s*[a-z]{{2}})
    | (?P<mute>\\(?:nonumber|notag|displaybreak|allowbreak|qedhere){_WORD_END}
        | \\(?:tag\*?|vphantom|vspace\*?|noalign)\s*{_GROUP} | \\l?eqno{_WORD_END}(?s:.*))
    | \\(?P<side>begin|end)\s*\{{(?P<name>[^{{}}]*)\}}
    | \\(?:left|right|middle){_WORD_END}\s*(?:\\[A-Za-z]+|\\\S|[^\s{{}}&\\])
    | \\[bB]igg?[lrm]?\s*[<>.]
    | \\(?:mbox|hbox|text(?:rm|it|normal)?)\s*{_GROUP}
    | \\(?:stackrel|overset|underset)\s*{_GROUP}\s*(?:\{{\s*(?:=|\\[a-z]+)\s*\}}|=)
    | \\not\s*(?:[=<>]|\\[A-Za-z]+)
    | [_^]\s*(?:[=<>,;.~]|\\[ ,;]|\\(?:sim|to|rightarrow|equiv|[lg]eq?){_WORD_END})
    | \\[A-Za-z]+ | \\. | := | =: | [<>]= | \.\.\. | .
    """,
    re.VERBOSE,
)
_COLUMNS = re.compile(rf"\s*(?:\[[tbc]\])?\s*{_GROUP}")
_POSITION = re.compile(r"(?:\[[tbc]\])?")
_WRAPPERS = (r"\lefteqn", r"\boxed", r"\shoveleft", r"\shoveright")
_BRACKETS = {
    **dict.fromkeys(("(", "[", r"\{", r"\langle", r"\lbrace", r"\lbrack"), ("bracket", True)),
    **dict.fromkeys((")", "]", r"\}", r"\rangle", r"\rbrace", r"\rbrack"), ("bracket", False)),
    "{": ("group", True),
    "}": ("group", False),
}
_PAIRED = re.compile(r"\\(?:(left|right)(?![A-Za-z])|(begin|end)\{)")


class Atom(NamedTuple):
    """A token at an offset of the display. A group has `parts`, and its opener as `text`."""

    text: str
    offset: int
    parts: tuple["Atom", ...] = ()

    @property
    def inner(self) -> list["Atom"]:
        """What stands between a group's brackets."""
        return list(self.parts[1:-1])


def read_atoms(latex: str) -> tuple[list[Atom], dict[str, int]]:
    """The atoms of a formula, and the offset of each of its labels."""
    labels: dict[str, int] = {}
    return _unwrapped(_grouped(_rejoined(_tokens(latex, labels)))), labels


def trimmed(atoms: Sequence[Atom]) -> list[Atom]:
    """Without the spacing around it, and without closing punctuation."""
    start, end = 0, len(atoms)
    while start < end and (atoms[start].text in _EDGES or atoms[start].text == r"\displaystyle"):
        start += 1
    while start < end and (atoms[end - 1].text in _EDGES or atoms[end - 1].text in _PUNCTUATION):
        end -= 1
    return list(atoms[start:end])


def written(atoms: Iterable[Atom]) -> str:
    """Atoms as one line of LaTeX, with no marks of alignment outside a matrix."""
    texts: list[str] = []
    for text in _texts(atoms, aligned=False):
        if text != " " or texts[-1:] not in ([" "], [r"\ "]):
            texts.append(text)
    return "".join(spelled(texts))


def split_at(atoms: Iterable[Atom], mark: str) -> list[list[Atom]]:
    """The runs of atoms between the marks."""
    runs: list[list[Atom]] = [[]]
    for atom in atoms:
        if atom.text == mark:
            runs.append([])
        else:
            runs[-1].append(atom)
    return runs


def _texts(atoms: Iterable[Atom], aligned: bool) -> Iterator[str]:
    for atom in atoms:
        if atom.parts:
            yield from _texts(atom.parts, aligned or atom.text.startswith(("{", r"\begin")))
        elif atom.text == GAP or (atom.text in (ROW, CELL) and not aligned):
            yield " "
        else:
            yield atom.text


def _tokens(latex: str, labels: dict[str, int]) -> Iterator[Atom]:
    position = 0
    while match := _TOKEN.match(latex, position):
        kind, name, position = match.lastgroup, match["name"], match.end()
        text = {"space": " ", "blank": r"\ ", "row": ROW, "gap": GAP}.get(kind or "")
        if name is not None:
            text = f"\\{match['side']}{{{name}}}"
            pattern = _COLUMNS if name in WITH_COLUMNS else _POSITION
            if match["side"] == "begin" and (columns := pattern.match(latex, position)):
                position = columns.end()
                text += " ".join(columns[0].split())
        if kind == "label":
            labels.setdefault(match["label"].strip(), match.start())
        elif kind != "mute" and name not in ALIGNMENTS and name not in DISPLAYS:
            yield Atom(text or " ".join(match[0].split()), match.start())


def _rejoined(tokens: Iterable[Atom]) -> list[Atom]:
    """Drop each ``\\right. \\\\ \\left.`` that only carries a bracket over to the next row."""
    kept: list[Atom] = []
    last = -1  # of the tokens that are not spacing
    for token in tokens:
        text = token.text.replace(" ", "")
        if text == r"\left." and last >= 0 and kept[last].text.replace(" ", "") == r"\right.":
            del kept[last]
            last = -1
            continue
        last = last if token.text in _EDGES else len(kept)
        kept.append(token)
    return kept


def _role(text: str) -> tuple[str, bool] | None:
    """The kind of pair that a token belongs to, and whether it opens one."""
    if paired := _PAIRED.match(text):
        return "sized" if paired[1] else "environment", paired[0] in (r"\left", r"\begin{")
    return _BRACKETS.get(text)


def _grouped(tokens: list[Atom]) -> list[Atom]:
    """Match brackets. Any shapes pair up, as in [0, 1); one with no partner is a plain token."""
    atoms: list[Atom] = []
    opened: list[tuple[str, int]] = []
    for token in tokens:
        kind, opens = _role(token.text) or ("", False)
        atoms.append(token)
        if opens:
            opened.append((kind, len(atoms) - 1))
            if len(opened) > MAX_NESTING:
                raise InputError(f"brackets are nested over {MAX_NESTING} deep")
        elif kind:
            reachable = [other for other, _ in (opened[-1:] if kind == "bracket" else opened)]
            if kind in reachable:
                while (top := opened.pop())[0] != kind:
                    _check_closed(top[0], atoms[top[1]])
                first = atoms[top[1]]
                atoms[top[1] :] = [Atom(first.text, first.offset, tuple(atoms[top[1] :]))]
    for kind, index in opened:
        _check_closed(kind, atoms[index])
    return atoms


def _check_closed(kind: str, opener: Atom) -> None:
    if kind == "environment":
        raise InputError(f"{opener.text} is not closed")


def _unwrapped(atoms: list[Atom]) -> list[Atom]:
    kept: list[Atom] = []
    for atom in atoms:
        if atom.text == "{" and atom.parts and kept and kept[-1].text in _WRAPPERS:
            kept[-1:] = _unwrapped(atom.inner)
        elif atom.text != " " or not kept or kept[-1].text not in _WRAPPERS:
            kept.append(atom)
    return kept
