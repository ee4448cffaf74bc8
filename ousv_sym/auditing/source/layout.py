"""Find the mathematics and the environments in the expanded body of a document."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ousv_sym._errors import InputError
from ousv_sym.auditing.source.environments import DISPLAYS
from ousv_sym.auditing.source.expansion import Body
from ousv_sym.auditing.source.limits import MAX_DISPLAYED, MAX_DISPLAYS, MAX_NESTING
from ousv_sym.auditing.source.tokens import PARAGRAPH

_MARK = re.compile(
    r"\\(?P<command>begin|end|label) *\{(?P<name>[^{}]*)\}|\\.|[${}\n]", flags=re.DOTALL
)
_CLOSERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]", r"\begin{math}": r"\end{math}"}
_INLINE = ("$", r"\(", r"\begin{math}")


class Span(NamedTuple):
    """Where the content of an environment or a formula lies; `name` is it or its opening mark."""

    name: str
    opening: int
    start: int
    end: int

    def holds(self, offset: int) -> bool:
        """Whether `offset` is within the content or at its end."""
        return self.start <= offset <= self.end


@dataclass(frozen=True)
class Layout:
    """The spans of a body, and the offsets of the labels that stand outside mathematics."""

    displays: tuple[Span, ...]
    inline: tuple[Span, ...]
    environments: tuple[Span, ...]  # an inner one comes before those around it
    labels: dict[str, int]


def read_layout(body: Body) -> Layout:
    """Scan the body once. An environment or a display that is left open is refused."""
    displays: list[Span] = []
    inline: list[Span] = []
    environments: list[Span] = []
    opened: list[Span] = []
    labels: dict[str, int] = {}
    position = 0
    while mark := _MARK.search(body.text, position):
        opener = "$$" if body.text.startswith("$$", mark.start()) else mark[0]
        command, name, position = mark["command"], mark["name"], mark.start() + len(opener)
        here = Span(name or opener, mark.start(), position, position)
        if opener in _CLOSERS or (command == "begin" and name in DISPLAYS):
            closer = _CLOSERS.get(opener, f"\\end{{{name}}}")
            end = _end_of_math(body, position, closer)
            if end is not None:
                (inline if opener in _INLINE else displays).append(here._replace(end=end))
                position = end + len(closer)
            elif opener != "$":  # a lone $ may be text to a package that we do not know
                raise InputError(f"{body.place(here.opening)}: {opener} is not closed by {closer}")
        elif command == "label":
            labels.setdefault(name.strip(), here.opening)
        elif command == "begin":
            opened.append(here)
            _check_nesting(body, len(opened), position)
        elif command == "end" and any(span.name == name for span in opened):
            if opened[-1].name != name:
                break
            environments.append(opened.pop()._replace(end=here.opening))
        elif opener == r"\]" or (command == "end" and name in DISPLAYS):
            raise InputError(f"{body.place(here.opening)}: {opener} closes nothing")
    if opened:
        name, place = opened[-1].name, body.place(opened[-1].opening)
        raise InputError(f"{place}: \\begin{{{name}}} is not closed by \\end{{{name}}}")
    _check_amount(body, displays)
    return Layout(tuple(displays), tuple(inline), tuple(environments), labels)


def _end_of_math(body: Body, start: int, closer: str) -> int | None:
    depth = 0
    for mark in _MARK.finditer(body.text, start):
        # Within braces, a $ belongs to the text of an \mbox.
        if body.text.startswith(closer, mark.start()) and (depth <= 0 or closer[0] != "$"):
            return mark.start()
        if mark[0] == r"\[" or mark["name"] in DISPLAYS:
            break
        if mark[0] == PARAGRAPH and closer[0] == "$":
            break
        depth += (mark[0] == "{") - (mark[0] == "}")
        _check_nesting(body, depth, mark.start())
    return None


def _check_amount(body: Body, displays: list[Span]) -> None:
    size = 0
    for count, span in enumerate(displays, 1):
        size += span.end - span.start
        if count > MAX_DISPLAYS or size > MAX_DISPLAYED:
            raise InputError(
                f"{body.place(span.opening)}: over the limit of {MAX_DISPLAYS:,} displays"
                f" or {MAX_DISPLAYED:,} characters in them"
            )


def _check_nesting(body: Body, depth: int, offset: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"{body.place(offset)}: nested over {MAX_NESTING} deep")
