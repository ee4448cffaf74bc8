"""Second pass: glyphs to the grammar's tokens. The symbol table settles every ambiguity."""

from lark import Token

from ousv_sym.reading.glyphs import FormulaError, Glyph, glyphs
from ousv_sym.reading.spelling import argument_end, may_split, spellings, unknown, whole_word
from ousv_sym.reading.table import FUNCTIONS, Entry, Table

MAX_NESTING = 50

_PAIRS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "(|": "|)"}
_MARKS = {
    **dict.fromkeys("+-±∓", "SIGN"),
    "*": "TIMES",
    "/": "DIVIDE",
    "^": "POWER",
    "_": "BELOW",
    "->": "TO",
    ",": "COMMA",
    ";": "COMMA",
}
_COMMANDS = {
    **dict.fromkeys(("frac", "tfrac", "dfrac", "cfrac", "nicefrac"), "FRAC"),
    "sqrt": "SQRT",
    "over": "OVER",
    "int": "INTEGRAL",
    "lim": "LIMIT",
    "partial": "PARTIAL",
}
_OPERAND_ENDS = ("NUMBER", "NAME", "KEYWORD", "CLOSE")


def tokens(text: str, table: Table) -> list[Token]:
    """All of ``text`` as tokens, or a FormulaError at the first piece that has no meaning."""
    return _Scanner(text, table).scan()


class _Scanner:
    def __init__(self, text: str, table: Table) -> None:
        self.text, self.table = text, table
        self.glyphs = _subscripts_first(glyphs(text))
        self.index = 0
        self.found: list[Token] = []
        self.open: list[tuple[Glyph, Entry | None]] = []  # each with the function that it serves
        self.callee: tuple[int, Entry] | None = None  # where the next call's bracket stands

    def scan(self) -> list[Token]:
        while self.glyphs and self.glyphs[-1].text in (".", ",", ";"):
            self.glyphs.pop()
        while self.index < len(self.glyphs):
            glyph = self.glyphs[self.index]
            if glyph.kind == "mark":
                self._mark(glyph)
            elif glyph.kind == "number":
                self._number(glyph)
            elif glyph.kind == "command" and glyph.text in _COMMANDS:
                self._emit(_COMMANDS[glyph.text], glyph.text)
            else:
                self._name(glyph)
        if self.open:
            raise self._error("this bracket is never closed", self.open[-1][0])
        return self.found

    def _error(self, cause: str, glyph: Glyph) -> FormulaError:
        return FormulaError(cause, self.text, glyph.start)

    def _emit(self, kind: str, value: str, end: int | None = None) -> None:
        end = end or self.index + 1
        start, stop = self.glyphs[self.index].start, self.glyphs[end - 1].end
        self.found.append(Token(kind, value, start_pos=start, end_pos=stop))
        self.index = end

    def _last(self, back: int = 1) -> str:
        return self.found[-back].type if len(self.found) >= back else ""

    def _number(self, glyph: Glyph) -> None:
        argument = self._last() == "FRAC" or (self._last(2) == "FRAC" and self._last() != "OPEN")
        if argument and len(glyph.text) > 1 and glyph.text.isdigit():  # \frac12 is a half
            self.glyphs[self.index : self.index + 1] = [
                Glyph("number", glyph.text[0], glyph.start, glyph.start + 1),
                Glyph("number", glyph.text[1:], glyph.start + 1, glyph.end),
            ]
        self._emit("NUMBER", self.glyphs[self.index].text)

    def _mark(self, glyph: Glyph) -> None:
        mark = self._bar(glyph) if "|" in glyph.text else glyph.text
        if mark in _PAIRS:
            called = self.callee[1] if self.callee and self.callee[0] == self.index else None
            self.open.append((Glyph("mark", mark, glyph.start, glyph.end), called))
            if len(self.open) > MAX_NESTING:
                raise self._error(f"brackets nest deeper than the limit of {MAX_NESTING}", glyph)
            self._emit("INDEX" if mark == "[" and self._last() == "SQRT" else "OPEN", mark)
        elif mark in _PAIRS.values():
            if not self.open or _PAIRS[self.open.pop()[0].text] != mark:
                raise self._error("this bracket closes none of its kind", glyph)
            self._emit("CLOSE", mark)
        elif mark == "|":
            self._emit("GIVEN", mark)
        elif mark in _MARKS:
            self._emit(_MARKS[mark], mark)
        else:
            shown = self.text[glyph.start : glyph.end]
            raise self._error(f"{shown!r} has no meaning here", glyph)

    def _bar(self, glyph: Glyph) -> str:
        """Tell the two ends of an absolute value, and a conditioning bar, apart."""
        if self._last() not in _OPERAND_ENDS or not self.open:
            return "(|"
        bracket, called = self.open[-1]
        if bracket.text == "(|":
            return "(|" if glyph.text == "(|" else "|)"
        end = argument_end(self.glyphs, self.glyphs.index(bracket))
        later = sum("|" in other.text for other in self.glyphs[self.index + 1 : end])
        return "|" if called and later % 2 == 0 else "(|"

    def _name(self, glyph: Glyph) -> None:
        word, word_start = whole_word(self.glyphs, self.index, self.text)
        called = self.open[-1][1] if self.open else None
        second = self._last() == "COMMA" and self._last(3) == "OPEN"
        for name, end in spellings(self.glyphs, self.index, self.text):
            whole = word_start == self.index and name == word
            if whole and called and second and name in called.keywords:
                return self._emit("KEYWORD", name, end)
            is_command = glyph.kind == "command" and end == self.index + 1
            if is_command and name in FUNCTIONS:
                return self._emit("FUNCTION", name, end)
            key = self.table.find(name)
            if key and (whole or (self._splits(word, end) and not is_command)):
                return self._declared(key, end)
            function = name if name in FUNCTIONS else name.lower()  # as in Exp[x]
            if whole and (function in FUNCTIONS or function == "sqrt"):
                return self._emit("SQRT" if function == "sqrt" else "FUNCTION", function, end)
            if name == "j" and self._last() == "NUMBER" and self.found[-1].end_pos == glyph.start:
                return self._emit("NAME", "imath", end)  # Python's 2j
            if key and is_command:
                return self._declared(key, end)
            dotted = self.table.find(name.removesuffix("ddot").removesuffix("dot"))
            if whole and dotted and "dot" in self.table.operators:
                self.found += [Token("DOT", "", glyph.start, end_pos=glyph.start)] * (
                    1 + name.endswith("ddot")
                )
                return self._declared(dotted, end)
        if glyph.kind == "command":
            raise self._error(f"the command \\{glyph.text[:40]} is not understood", glyph)
        raise unknown(word, self.table, self.text, self.glyphs[word_start].start)

    def _splits(self, word: str, end: int) -> bool:
        """Whether a name may end before its word does: ``kt`` is a product, ``k2`` is not."""
        last = self.glyphs[end - 1]
        following = self.glyphs[end] if end < len(self.glyphs) else None
        if following and following.start == last.end and last.kind == "letter":
            return following.kind != "number" and (following.kind != "letter" or may_split(word))
        return True

    def _declared(self, key: str, end: int) -> None:
        entry = self.table.entries[key]
        bracket = end
        if bracket < len(self.glyphs) and self.glyphs[bracket].text == "^":
            bracket = argument_end(self.glyphs, bracket + 1)
        opens = bracket < len(self.glyphs) and self.glyphs[bracket].text in ("(", "[", "\\{")
        if entry.call and opens and (not entry.value or self._holds_arguments(entry, bracket)):
            self.callee = (bracket, entry)
            self._emit("CALL", key, end)
        elif entry.value:
            self._emit("NAME", key, end)
        else:
            raise self._error(f"{key} needs its arguments in brackets", self.glyphs[self.index])

    def _holds_arguments(self, entry: Entry, bracket: int) -> bool:
        if self.glyphs[bracket].text != "(":
            return entry.square
        index, end = bracket + 1, argument_end(self.glyphs, bracket) - 1
        only_arguments = True
        if index < end and any(
            after == end for _, after in spellings(self.glyphs, index, self.text)
        ):
            return True  # nobody brackets a single factor
        if entry.path and self._is_time(index, end):
            return True
        while index < end:
            glyph = self.glyphs[index]
            if glyph.text in (",", ";"):
                return True
            if glyph.kind in ("letter", "word"):
                names = spellings(self.glyphs, index, self.text)
                known = ((self.table.find(name), after) for name, after in names)
                key, index = next((pair for pair in known if pair[0]), (None, index + 1))
                only_arguments &= key in self.table.times | entry.arguments
            else:
                after = argument_end(self.glyphs, index)
                only_arguments &= after == index + 1 and glyph.text != "^"
                index = after
        return only_arguments

    def _is_time(self, start: int, end: int) -> bool:
        """In plain text a product has its *. LaTeX needs a time outside all inner brackets."""
        outer, index = set(), start
        while index < end:
            names = (
                spellings(self.glyphs, index, self.text)
                if self.glyphs[index].kind != "mark"
                else []
            )
            known = ((self.table.find(name), after) for name, after in names)
            key, index = next((x for x in known if x[0]), (None, argument_end(self.glyphs, index)))
            outer |= {key} if key else set()
        if any(self.table.entries[key].path for key in outer):
            return False
        return "\\" not in self.text or bool(outer & self.table.times)


def _subscripts_first(found: list[Glyph]) -> list[Glyph]:
    """Turn ``x^2_0`` into ``x_0^2``, so that the name stands in one piece."""
    for index, glyph in enumerate(found):
        if glyph.text == "^" and index + 1 < len(found):
            middle = argument_end(found[index + 1 : index + 60], 0) + index + 1
            is_name = found[index + 1].kind in ("letter", "word")
            if middle < len(found) and found[middle].text == "_" and not is_name:
                end = argument_end(found, middle + 1)
                found[index:end] = found[middle:end] + found[index:middle]
    return found
