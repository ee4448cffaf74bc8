"""Cut a .tex file into tokens that remember their line, without comments and verbatim text."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ousv_sym._errors import InputError
from ousv_sym.auditing.source.limits import MAX_NESTING

PARAGRAPH = "\n"  # a blank line; all other white space becomes one blank

_TOKEN = re.compile(
    r"""
      (?P<comment>%[^\n]*(?:\n[ \t]*(?![ \t\n]))?)
    | (?P<space>\s+)
    | (?P<verbatim>
        \\begin[ ]*\{(?P<name>(?:[vV]erbatim|lstlisting|minted|comment|filecontents)\*?)\}
        (?s:.*?)(?:(?P<closed>\\end[ ]*\{(?P=name)\})|\Z)
      | \\(?:verb\*?|lstinline)(?P<fence>[^A-Za-z\s*\[{]).{0,500}?(?P=fence)
      | \\(?:url|href|lstinline)\{[^{}\n]*\})
    | (?P<blank>\\(?:\s|\Z))
    | \\[A-Za-z@]+ | \\. | \#[1-9\#] | [^\W_]+ | .
    """,
    re.VERBOSE,
)
_CONTROL_WORD = re.compile(r"\\[A-Za-z@]+")


class Place(NamedTuple):
    """A line of a file, with the files whose \\input led there."""

    file: Path
    line: int
    parents: tuple[Path, ...] = ()

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"


class Token(NamedTuple):
    """A command, a word or a character. `depth` counts the macro calls that produced it."""

    text: str
    place: Place
    depth: int = 0
    final: bool = False  # keeps its built-in meaning, whatever the file has redefined since


def tokenize(text: str, place: Place) -> Iterator[Token]:
    """The tokens of `text`, which starts at `place`."""
    for match in _TOKEN.finditer(text):
        kind, piece = match.lastgroup, match[0]
        if kind is None:
            yield Token(piece, place)
            continue
        breaks = piece.count("\n")
        if kind == "space":
            yield Token(PARAGRAPH if breaks > 1 else " ", place)
        elif kind == "blank":
            yield Token("\\ ", place)
        elif match["name"] and not match["closed"]:
            # Left as an open environment: a fault only if the document has not ended by then.
            yield Token(f"\\begin{{{match['name']}}}", place)
        if breaks:
            place = Place(place.file, place.line + breaks, place.parents)


def spelled(texts: Iterable[str]) -> Iterator[str]:
    """Token texts ready to join, with a blank wherever a letter would run into a command."""
    previous = ""
    for text in texts:
        collides = text[:1].isalpha() and _CONTROL_WORD.fullmatch(previous)
        yield " " + text if collides else text
        previous = text


def spell(tokens: Iterable[Token]) -> str:
    """Tokens as LaTeX."""
    return "".join(spelled(token.text for token in tokens))


class Stream:
    """Tokens to be read, onto which an expansion or a file can be pushed."""

    def __init__(self) -> None:
        self._pending: list[Token] = []

    def __bool__(self) -> bool:
        return bool(self._pending)

    def push(self, tokens: list[Token]) -> None:
        """Make `tokens` the next to be read."""
        self._pending.extend(reversed(tokens))

    def pop(self) -> Token:
        """The next token; there must be one."""
        return self._pending.pop()

    def peek(self) -> Token | None:
        """The next token, left in place."""
        return self._pending[-1] if self._pending else None

    def next_is(self, text: str) -> bool:
        """Whether `text` comes next after any blanks, which are dropped only if it does."""
        for count, token in enumerate(reversed(self._pending)):
            if token.text != " " or count > MAX_NESTING:
                if token.text == text:
                    del self._pending[len(self._pending) - count :]
                return token.text == text
        return False

    def accept(self, text: str) -> bool:
        """Read `text` if it comes next."""
        return self.next_is(text) and bool(self.pop())

    def character(self, caller: Token) -> Token:
        """The next command or single character, which `caller` needs."""
        if not self._pending:
            raise InputError(f"{caller.place}: the file ends before {caller.text} is complete")
        token = self.pop()
        if len(token.text) > 1 and token.text[0].isalnum():
            self._pending.append(token._replace(text=token.text[1:]))
            return token._replace(text=token.text[0])
        return token

    def argument(self, caller: Token) -> list[Token]:
        """The content of a group, or else a single token."""
        token = self.character(caller)
        while token.text.isspace():
            token = self.character(caller)
        return self.until("}", caller) if token.text == "{" else [token]

    def optional(self, caller: Token) -> list[Token] | None:
        """The content of square brackets, if they come next."""
        return self.until("]", caller) if self.accept("[") else None

    def until(self, closer: str, caller: Token) -> list[Token]:
        """Everything before the next `closer` outside braces, which is read too."""
        tokens: list[Token] = []
        depth = 0
        while self._pending and depth >= 0:
            token = self.pop()
            if depth == 0 and token.text == closer:
                return tokens
            depth += (token.text == "{") - (token.text == "}")
            if depth > MAX_NESTING:
                raise InputError(f"{token.place}: braces are nested over {MAX_NESTING} deep")
            tokens.append(token)
        raise InputError(f"{caller.place}: an argument of {caller.text} lacks its closing {closer}")
