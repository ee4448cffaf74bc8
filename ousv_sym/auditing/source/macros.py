"""Read a macro's definition, and apply it to its arguments."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ousv_sym._errors import InputError, quoted
from ousv_sym.auditing.source.tokens import Stream, Token, spell, tokenize

_PARAMETER = re.compile(r"#[1-9]")
# Programs in TeX serve layout, and mean nothing without the rest of TeX, so they stay unexpanded.
_PROGRAMMING = re.compile(
    r"\\(?:\w*@.+|expandafter|csname|futurelet|mathchoice|mathpalette|if(?:x|num|dim|case|cat|)"
    r"|ifthenelse)"
)


@dataclass(frozen=True)
class Macro:
    """A replacement text, and how its arguments are written."""

    body: tuple[Token, ...]
    closers: tuple[str, ...] = ()  # what ends each argument; "" for a group or a single token
    default: tuple[Token, ...] | None = None  # of an optional first argument
    opener: tuple[str, ...] = ()  # what \def puts before the first argument
    sized: bool = False  # takes a star or a size that changes only its looks

    @property
    def is_program(self) -> bool:
        """Whether the body needs more of TeX than substitution."""
        return any(_PROGRAMMING.fullmatch(token.text) for token in self.body)

    def apply(self, call: Token, stream: Stream) -> Iterator[Token]:
        """Read the arguments of `call` from `stream`, and give the tokens that replace it."""
        if self.sized and not stream.accept("*"):
            stream.optional(call)
        for text in self.opener:
            if not stream.accept(text):
                raise InputError(f"{call.place}: {call.text} must be followed by {text}")
        arguments: list[list[Token]] = []
        if self.default is not None:
            given = stream.optional(call)
            arguments.append([_at(call, t) for t in self.default] if given is None else given)
        for closer in self.closers[len(arguments) :]:
            arguments.append(stream.until(closer, call) if closer else stream.argument(call))
        numbered = {f"#{number}": tokens for number, tokens in enumerate(arguments, 1)}
        for token in self.body:
            if token.text in numbered:
                yield from numbered[token.text]
            elif token.text == "##":  # a parameter of a definition inside this one
                yield _at(call, token._replace(text="#"))
            else:
                yield _at(call, token)


Definitions = dict[str, Macro | None]  # None: defined, but to be left as it stands


def read_definition(
    command: Token, stream: Stream, known: Mapping[str, Macro | None]
) -> Definitions:
    """What the defining `command`, one of DEFINERS, adds to the `known` macros."""
    if command.text == r"\let":
        name = spell(stream.argument(command))
        stream.accept("=")
        meaning = stream.character(command)
        while meaning.text == " ":
            meaning = stream.character(command)
        return {name: known.get(meaning.text, Macro((meaning._replace(final=True),)))}
    stream.accept("*")
    name = spell(stream.argument(command)).strip()
    macro = _READERS[command.text](command, stream)
    defined = {name: macro}
    if command.text.endswith("environment"):
        closing = Macro(_body(stream.argument(command)))
        defined = {f"\\begin{{{name}}}": macro, f"\\end{{{name}}}": closing}
    if command.text == r"\providecommand" and name in known:
        return {}
    if any(macro.is_program for macro in defined.values()):
        return dict.fromkeys(defined)
    return {**defined}


def _at(call: Token, token: Token) -> Token:
    return Token(token.text, call.place, call.depth + 1, token.final)


def _body(tokens: list[Token]) -> tuple[Token, ...]:
    """Join each lone # to its digit, as an outer macro's ##1 leaves them apart."""
    joined: list[Token] = []
    for token in tokens:
        if joined and joined[-1].text == "#" and token.text[0].isdigit():
            joined[-1] = token._replace(text="#" + token.text[0])
            joined.extend([token._replace(text=token.text[1:])] if token.text[1:] else [])
        else:
            joined.append(token)
    return tuple(joined)


def _latex_command(command: Token, stream: Stream) -> Macro:
    count = spell(stream.optional(command) or []).strip() or "0"
    if not re.fullmatch("[0-9]", count):
        raise InputError(f"{command.place}: a macro takes 0 to 9 arguments, not {quoted(count)}")
    default = stream.optional(command)
    body = _body(stream.argument(command))
    return Macro(body, ("",) * int(count), None if default is None else tuple(default))


def _tex_command(command: Token, stream: Stream) -> Macro:
    opener: list[str] = []
    closers: list[str] = []
    for token in _body(stream.until("{", command)):
        if _PARAMETER.fullmatch(token.text):
            closers.append("")
        elif closers and not token.text.isspace():
            closers[-1] = closers[-1] or token.text
        elif not token.text.isspace():
            opener.append(token.text)
    return Macro(_body(stream.until("}", command)), tuple(closers), opener=tuple(opener))


def _operator(command: Token, stream: Stream) -> Macro:
    body = tokenize(f"\\operatorname{{{spell(stream.argument(command))}}}", command.place)
    return Macro(tuple(body))


def _paired_delimiter(command: Token, stream: Stream) -> Macro:
    left, right = spell(stream.argument(command)), spell(stream.argument(command))
    return Macro(tuple(tokenize(f"\\left{left}#1\\right{right}", command.place)), ("",), sized=True)


_READERS = {
    **dict.fromkeys((r"\def", r"\gdef", r"\edef", r"\xdef"), _tex_command),
    **dict.fromkeys((r"\newcommand", r"\renewcommand", r"\providecommand"), _latex_command),
    **dict.fromkeys((r"\newenvironment", r"\renewenvironment"), _latex_command),
    r"\DeclareRobustCommand": _latex_command,
    r"\DeclareMathOperator": _operator,
    r"\DeclarePairedDelimiter": _paired_delimiter,
}
DEFINERS = frozenset({*_READERS, r"\let"})
