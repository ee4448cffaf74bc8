"""Turn a .tex file into the plain body of its document: macros, inputs and conditions resolved.

pylatexenc parses LaTeX but does not expand it, and a shorthand such as ``\\be`` hides the
structure until it is expanded, so this works on tokens, as TeX does.
"""

import os
import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from ousv_sym._errors import InputError, located, quoted
from ousv_sym._files import read_text
from ousv_sym.auditing.source.environments import DISPLAYS
from ousv_sym.auditing.source.limits import MAX_BYTES, MAX_EXPANSION, MAX_INPUTS, MAX_MACRO_DEPTH
from ousv_sym.auditing.source.macros import DEFINERS, Definitions, Macro, read_definition
from ousv_sym.auditing.source.tokens import Place, Stream, Token, spell, spelled, tokenize

# A file may restyle these, but they keep their meaning.
_STRUCTURE = frozenset(
    {r"\label", r"\[", r"\]", r"\(", r"\)", "\\\\", r"\left", r"\right", r"\frac", r"\sqrt"}
    | {f"\\{side}{{{name}}}" for side in ("begin", "end") for name in DISPLAYS}
)
_CONDITIONS = {r"\iftrue": True, r"\ifmmode": True, r"\iffalse": False}
# Old papers load packages with \input; those belong to TeX's installation, not to the paper.
_PACKAGE = re.compile(r".*\.(sty|def|cls|clo)|(epsf|psfig|amssym|xy|xypic|glyphtounicode)(\.tex)?")


@dataclass(frozen=True)
class Body:
    """The expanded text of a document, which knows where each character came from."""

    text: str
    starts: tuple[int, ...]
    places: tuple[Place, ...]
    macros: Mapping[str, Macro | None]

    def place(self, offset: int) -> Place:
        """The file and line of the character at `offset`."""
        return self.places[bisect_right(self.starts, offset) - 1]

    def expand(self, latex: str) -> str:
        """A piece of LaTeX with the document's macros expanded."""
        tokens = list(tokenize(latex, Place(Path("the anchor"), 1)))
        return spell(_Expander(self.places[0].file.parent, {**self.macros}).run(tokens))


def read_body(path: Path) -> Body:
    """What stands between \\begin{document} and \\end{document}, or all of a fragment."""
    expander = _Expander(path.parent, {})
    start = Place(path, 1)
    tokens = [Token(" ", start), *expander.run(expander.load(start))]
    texts = list(spelled(token.text for token in tokens))
    starts = tuple(accumulate(map(len, texts[:-1]), initial=0))
    return Body("".join(texts), starts, tuple(token.place for token in tokens), expander.macros)


class _Expander:
    def __init__(self, folder: Path, macros: Definitions) -> None:
        self.macros = macros
        self._folder = folder
        self._stream = Stream()
        self._conditions = dict(_CONDITIONS)
        self._open_conditions: list[bool] = []  # for each, whether its value is known
        self._size = self._inputs = self._expanded = 0

    def load(self, start: Place) -> list[Token]:
        text = read_text(start.file, MAX_BYTES)
        self._size += len(text)
        if self._size > MAX_BYTES:
            raise InputError(f"the files together are over the limit of {MAX_BYTES:,} characters")
        return list(tokenize(text, start))

    def run(self, tokens: list[Token]) -> list[Token]:
        self._stream.push(tokens)
        output: list[Token] = []
        while self._stream:
            token = self._stream.pop()
            if token.text[0] != "\\":
                output.append(token)
                continue
            if token.text in (r"\begin", r"\end"):
                name = spell(self._stream.argument(token)).strip()
                token = token._replace(text=f"{token.text}{{{name}}}")
            if token.text == r"\end{document}":
                break
            if token.text == r"\begin{document}":
                output.clear()
            elif not self._obey(token):
                output.append(token)
        return output

    def _obey(self, token: Token) -> bool:
        """Carry out a command; False if it is none of ours and stays in the text."""
        name, stream = token.text, self._stream
        if name in DEFINERS:
            self.macros.update(read_definition(token, stream, self.macros))
        elif name in (r"\input", r"\include"):
            self._input(token)
        elif name == r"\endinput":
            while (following := stream.peek()) and following.place.file == token.place.file:
                stream.pop()
        elif name == r"\ensuremath":
            stream.push(self._counted(token, iter(stream.argument(token))))
        elif (macro := self.macros.get(name)) and not token.final and name not in _STRUCTURE:
            if token.depth >= MAX_MACRO_DEPTH:
                raise InputError(
                    f"{token.place}: {name} expands over {MAX_MACRO_DEPTH} macros deep;"
                    " does it call itself?"
                )
            stream.push(self._counted(token, macro.apply(token, stream)))
        else:
            return name in (r"\xspace", r"\protect", r"\relax") or self._branch(token)
        return True

    def _counted(self, call: Token, expansion: Iterator[Token]) -> list[Token]:
        tokens = []
        for token in expansion:
            self._expanded += len(token.text)
            if self._expanded > MAX_EXPANSION:
                raise InputError(
                    f"{call.place}: with {call.text}, macros expand to over"
                    f" {MAX_EXPANSION:,} characters"
                )
            tokens.append(token)
        return tokens

    def _branch(self, token: Token) -> bool:
        """Follow conditions whose value the file states; of the others, keep both branches."""
        name = token.text
        switch = re.fullmatch(r"\\(.+)(true|false)", name)
        if name == r"\newif":
            self._conditions[spell(self._stream.argument(token))] = False
        elif switch and f"\\if{switch[1]}" in self._conditions:
            self._conditions[f"\\if{switch[1]}"] = switch[2] == "true"
        elif name in self._conditions:
            if self._conditions[name] or self._skip(token, (r"\else", r"\fi")) == r"\else":
                self._open_conditions.append(True)
        elif self._is_condition(name):
            self._open_conditions.append(False)
        elif name == r"\else" and self._open_conditions[-1:] == [True]:
            self._skip(token, (r"\fi",))
            self._open_conditions.pop()
        elif name == r"\fi" and self._open_conditions:
            self._open_conditions.pop()
        else:
            return False
        return True

    def _is_condition(self, name: str) -> bool:
        # \ifthenelse and its kind take arguments and have no \fi.
        return name in self._conditions or (
            name.startswith(r"\if")
            and name != r"\iff"
            and name not in self.macros
            and not self._stream.next_is("{")
        )

    def _skip(self, start: Token, ends: tuple[str, ...]) -> str:
        depth = 0
        while self._stream:
            name = self._stream.pop().text
            if depth == 0 and name in ends:
                return name
            depth += self._is_condition(name) - (name == r"\fi")
        raise InputError(f"{start.place}: {start.text} has no \\fi")

    def _input(self, command: Token) -> None:
        name = self._file_name(command)
        candidates = (self._folder / f"{name}.tex", self._folder / name)
        path = next(filter(os.path.isfile, candidates), None)
        if path is None and _PACKAGE.fullmatch(name):
            return
        parents = (*command.place.parents, command.place.file)
        self._inputs += 1
        with located(str(command.place)):
            if path is None:
                raise InputError(f"{command.text} names {quoted(name)}, which is not a file")
            if any(os.path.isfile(parent) and path.samefile(parent) for parent in parents):
                raise InputError(f"{path} inputs itself")
            if self._inputs > MAX_INPUTS:
                raise InputError(f"more than {MAX_INPUTS:,} files are input")
            self._stream.push(self.load(Place(path, 1, parents)))

    def _file_name(self, command: Token) -> str:
        stream = self._stream
        tokens = stream.argument(command) if stream.next_is("{") else self._bare_name()
        # A name may hold macros that stand for folders.
        for _ in range(MAX_MACRO_DEPTH):
            if not any(self.macros.get(token.text) for token in tokens):
                break
            parts = (m.body if (m := self.macros.get(t.text)) else (t,) for t in tokens)
            tokens = self._counted(command, (token for part in parts for token in part))
        return spell(tokens).strip().strip('"')

    def _bare_name(self) -> list[Token]:
        while (blank := self._stream.peek()) and blank.text == " ":
            self._stream.pop()
        tokens: list[Token] = []
        while (token := self._stream.peek()) and token.text[0] not in " \n\\}":
            tokens.append(self._stream.pop())
        return tokens
