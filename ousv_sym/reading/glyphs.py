"""First pass over a formula: drop the typography, keep what means something and where it stood."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ousv_sym._errors import InputError
from ousv_sym.reading.names import ACCENTS, GREEK, VARIANTS

MAX_LENGTH = 100_000


@dataclass(frozen=True)
class Glyph:
    """``kind`` is letter, word (never split), number, command or mark."""

    kind: str
    text: str
    start: int
    end: int


class FormulaError(InputError):
    """A fault at one place of a formula."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        start, end = max(position - 20, 0), position + 20
        excerpt = (
            "..." * (start > 0) + " ".join(text[start:end].split()) + "..." * (end < len(text))
        )
        printable = "".join(char if char.isprintable() else "?" for char in excerpt)
        super().__init__(f"{cause} (character {position + 1} of '{printable}')")


_FONT = (
    r"math(?:rm|it|bf|sf|cal|bb|scr)|text(?:rm|it|bf|normal)?|[mh]box|operatorname\*?|boldsymbol|bm"
)
_SWITCH = r"(?:rm|it|bf|cal)(?![A-Za-z])"
_SIZE = r"left|right|middle|[Bb]igg?[lrm]?"
_PATTERN = re.compile(
    rf"""
      (?P<bar>\\(?:left|right|[Bb]igg?[lr])\s*(?:\||\\vert\b))
    | (?P<skip>
        [\s&~$\u200b-\u200d\u2060-\u2062\ufeff]+ | (?<!\S)%[^\n]*
      | \\\\\*?(?:\[\s*-?[\d.]+\s*[a-z]{{2}}\s*\])? | \\[,;:!>\s\[\]()]
      | \b(?:c?math|np|numpy|sp|sympy|mp|mpmath|jnp)\.(?=[A-Za-z]) | (?<!\d)\.(?=[*/^])
      | \\(?:{_SIZE})(?![A-Za-z])(?:\s*\.(?!\d))?
      | \\(?:label|tag\*?|hspace\*?|[hv]?phantom|color)\s*\{{[^{{}}]*\}}
      | \\(?:begin|end)\s*\{{(?:equation|align|aligned|split|gather|gathered|multline|eqnarray
                               |displaymath|math)\*?\}}
      | \\(?:q?quad|notag|nonumber|(?:display|text|script)style|(?:no)?limits|enspace|thinspace
            |lefteqn|boxed|underbrace|overbrace|allowbreak)(?![A-Za-z])
      )
    | \\(?:{_FONT})\s*\{{\s*(?P<styled>[A-Za-z](?:[A-Za-z\ -]|\\_)*)\}}
    | \{{\s*\\{_SWITCH}\s*(?P<switched>[A-Za-z]+)\s*\}}
    | (?P<font>\\(?:{_FONT}|{_SWITCH})(?![A-Za-z]))
    | (?P<number>(?:[0-9]+\.[0-9]+|[0-9]+(?:\.(?=\s*[-+*/)]))?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<prime>\^\s*\\prime\b|\^\s*\{{\s*\\prime\s*\}})
    | (?P<star>\^\s*(?:\*|\\ast\b|\\star\b|\{{\s*(?:\*|\\ast|\\star)\s*\}}))
    | \\(?P<command>[A-Za-z]+)
    | (?P<letter>[A-Za-z])
    | (?P<raised>[⁺⁻]?[⁰¹²³⁴-⁹]+)
    | (?P<lowered>[₀-₉]+)
    | (?P<mark>\*\*|->|\\[{{}}]|.)
    """,
    re.VERBOSE | re.DOTALL,
)
_MARKS = {
    **dict.fromkeys("−–—‐‑﹣", "-"),
    **dict.fromkeys(("×", "·", "⋅", "∙", "∗", "cdot", "times", "ast"), "*"),
    **dict.fromkeys(("÷", "∕", "⁄", "div"), "/"),
    **dict.fromkeys(("→", "to", "rightarrow", "longrightarrow"), "->"),
    **dict.fromkeys(("′", "’"), "'"),
    **dict.fromkeys(("vert", "∣"), "|"),
    "**": "^",
    "pm": "±",
    "mp": "∓",
    "lvert": "(|",
    "rvert": "|)",
    "mid": ";",
    "lbrace": "\\{",
    "rbrace": "\\}",
    "lbrack": "[",
    "rbrack": "]",
}
_SIGNS = {"√": "sqrt", "∞": "infty", "∫": "int", "∂": "partial"}
_UPRIGHT = {"e": "Euler", "i": "imath"}


def glyphs(text: str) -> list[Glyph]:
    """The meaningful pieces of ``text``. An accented or braced letter comes as one word."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula is longer than the limit of {MAX_LENGTH:,} characters")
    found: list[Glyph] = []
    for match in _PATTERN.finditer(_without_captions(text)):
        for kind, value in _classify(match):
            found.append(Glyph(kind, value, match.start(), match.end()))
            _fold(found)
    return found


def _without_captions(text: str) -> str:
    """Blank out the caption of each \\underbrace{...}_{caption}, keeping all positions."""
    for brace in islice(re.finditer(r"\\(?:under|over)brace\s*(?=\{)", text), 100):
        body_end = _group_end(text, brace.end())
        if mark := re.compile(r"\s*[_^]\s*(?:\\[A-Za-z]+)?").match(text, body_end):
            end = _group_end(text, mark.end())
            text = text[:body_end] + " " * (end - body_end) + text[end:]
    return text


def _group_end(text: str, start: int) -> int:
    depth = 0
    for index in range(start, len(text)):
        depth += (text[index] == "{") - (text[index] == "}")
        if depth <= 0:
            return index + 1
    return len(text)


def _classify(match: re.Match[str]) -> Iterator[tuple[str, str]]:
    kind = str(match.lastgroup)
    text = match[kind]
    if kind == "bar":
        yield "mark", "(|" if re.match(r"\\(left|[Bb]igg?l)", text) else "|)"
    elif kind in ("styled", "switched"):
        word = re.sub(r"[ \\-]", "", text)
        yield "word", _UPRIGHT.get(word, word) if "rm" in match[0][:8] else word
    elif kind in ("prime", "star"):
        yield "mark", "'" if kind == "prime" else "star"
    elif kind in ("raised", "lowered"):
        plain = unicodedata.normalize("NFKC", text).replace("−", "-")
        yield "mark", "^" if kind == "raised" else "_"
        if plain[0] in "+-":
            yield "mark", plain[0]
        yield "number", plain.lstrip("+-")
    elif kind in ("command", "mark") and text in _MARKS:
        yield "mark", _MARKS[text]
    elif kind == "command":
        yield "word" if text in GREEK or text in VARIANTS else "command", text
    elif kind == "mark":
        yield from _character(text)
    elif kind not in ("skip", "font"):
        yield kind, text


def _character(text: str) -> Iterator[tuple[str, str]]:
    plain = unicodedata.normalize("NFKC", text)
    greek = len(plain) == 1 and re.fullmatch(
        r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(plain, "")
    )
    if text in _SIGNS:
        yield "command", _SIGNS[text]
    elif greek:
        name = greek[2].lower().replace("lamda", "lambda")
        yield "word", name if greek[1] == "SMALL" else name.capitalize()
    elif re.fullmatch("[A-Za-z]", plain):
        yield "letter", plain
    elif fraction := re.fullmatch("([0-9])⁄([0-9])", plain):
        yield from (("command", "frac"), ("number", fraction[1]), ("number", fraction[2]))
    else:
        yield "mark", text


def _fold(found: list[Glyph]) -> None:
    """Join what has just ended as ``\\bar{v}``, ``\\bar v`` or the ``{g}`` of ``{g}_k``."""
    last, shape = found[-1], "".join(_shape(glyph) for glyph in found[-5:])
    if accent := re.search(r"A(x|\{x\})$", shape):
        first, letter = found[-len(accent[0])], found[-2 if shape[-1] == "}" else -1]
        name = letter.text + ACCENTS[first.text]
        found[-len(accent[0]) :] = [Glyph("word", name, first.start, last.end)]
    elif re.search(r"(?<!\^)\{x\}_$", shape):
        found[-4:-1] = [Glyph("word", found[-3].text, found[-4].start, found[-2].end)]
    elif shape.endswith("{}") and not shape.endswith(("^{}", "_{}")):
        del found[-2:]


def _shape(glyph: Glyph) -> str:
    if glyph.kind in ("letter", "word"):
        return "x"
    if glyph.kind == "command":
        return "A" if glyph.text in ACCENTS else "?"
    return glyph.text if glyph.text in ("{", "}", "_", "^") else "?"
