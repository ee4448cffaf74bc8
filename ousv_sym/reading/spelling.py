"""Find the declared name that a run of glyphs spells."""

import difflib
from collections.abc import Iterator, Sequence

from ousv_sym.reading.glyphs import FormulaError, Glyph
from ousv_sym.reading.names import GREEK, IDENTIFIER
from ousv_sym.reading.table import FUNCTIONS, Table

_LONGEST_NAME = 40
_PREFIXES = ("d", "Delta")  # these join the next letter across a space or a backslash


def spellings(glyphs: Sequence[Glyph], start: int, text: str) -> list[tuple[str, int]]:
    """Each name that could begin at ``start``, with the index after it; the longest first."""
    found = []
    for base, end in _bases(glyphs, start):
        for subscript, after in _subscripts(glyphs, end):
            name = base + subscript
            while _mark(glyphs, after) in ("'", "star"):
                name, after = name + glyphs[after].text, after + 1
            found.append((name, after))
    plain = IDENTIFIER.match(text, glyphs[start].start)
    if plain and plain[0].count("_") and len(plain[0]) <= _LONGEST_NAME:
        inside = [
            glyph for glyph in glyphs[start : start + _LONGEST_NAME] if glyph.start < plain.end()
        ]
        if inside[-1].end == plain.end():
            found.append((plain[0], start + len(inside)))
    return sorted(found, key=lambda candidate: -candidate[1])


def _bases(glyphs: Sequence[Glyph], start: int) -> Iterator[tuple[str, int]]:
    name = ""
    for index in range(start, min(start + _LONGEST_NAME, len(glyphs))):
        glyph = glyphs[index]
        if index > start:
            touches = glyphs[index - 1].end == glyph.start
            letters = glyph.kind == "letter" and glyphs[index - 1].kind != "word"
            joined = name in _PREFIXES and glyph.kind in ("letter", "word")
            if not (joined or (touches and (letters or glyph.text.isdigit()))):
                return
        name += glyph.text
        yield name, index + 1


def _subscripts(glyphs: Sequence[Glyph], start: int) -> Iterator[tuple[str, int]]:
    if _mark(glyphs, start) != "_":
        yield "", start
    elif _mark(glyphs, start + 1) == "{":
        end = argument_end(glyphs, start + 1)
        inner = (glyph.text for glyph in glyphs[start + 2 : end - 1])
        yield "_" + "".join(part for part in inner if part not in ("{", "}", ",")), end
    elif start + 1 < len(glyphs):
        for name, end in _bases(glyphs, start + 1):
            yield f"_{name}", end


def _mark(glyphs: Sequence[Glyph], index: int) -> str:
    return glyphs[index].text if index < len(glyphs) and glyphs[index].kind == "mark" else ""


def argument_end(glyphs: Sequence[Glyph], start: int) -> int:
    """The index after the one glyph, or the bracketed group, that begins at ``start``."""
    depth = 0
    for index in range(start, len(glyphs)):
        mark = _mark(glyphs, index)
        depth += (mark in ("{", "(", "[", "\\{")) - (mark in ("}", ")", "]", "\\}"))
        if depth <= 0:
            return index + 1
    return len(glyphs)


def whole_word(glyphs: Sequence[Glyph], index: int, text: str) -> tuple[str, int]:
    """The longest spelling of the run of letters that ``index`` is in, and where that begins."""
    start = index
    while (
        start > max(0, index - _LONGEST_NAME)
        and glyphs[start - 1].kind == glyphs[start].kind == "letter"
        and glyphs[start - 1].end == glyphs[start].start
    ):
        start -= 1
    candidates = spellings(glyphs, start, text)
    return (candidates[0][0] if candidates else glyphs[index].text), start


def may_split(word: str) -> bool:
    """A Greek letter's name is never a product of its Latin letters."""
    return word not in GREEK


def unknown(name: str, table: Table, text: str, position: int) -> FormulaError:
    """The error for an undeclared name, with the nearest declared one."""
    known = [
        key for key in table.entries if key not in ("Euler", "imath", "infty", "oo", "pm", "I")
    ]
    alike = [key for key in (*known, *FUNCTIONS) if key.lower() == name.lower()]
    nearest = alike or difflib.get_close_matches(
        name, [*known, *FUNCTIONS] if len(name) > 3 else known, 1, 0.4
    )
    if nearest:
        advice = f"; the nearest known is '{nearest[0]}'"
    else:
        values = [key for key in known if table.entries[key].value and key != "inf"]
        values = [key for key in values if not key.endswith("_t") and f"{key[:-1]}_t" not in values]
        advice = f"; known are {', '.join(values[-12:])}"
    cause = f"unknown symbol '{name[:_LONGEST_NAME]}'{advice}"
    return FormulaError(f"{cause}. {table.hint}" if table.hint else cause, text, position)
