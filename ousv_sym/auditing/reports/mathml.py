"""LaTeX to MathML that browsers draw well, and in which the formula's text stays text.

latex2mathml passes markup and links through, so only known elements and attributes are kept
of its tree, and the text is escaped here.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from ousv_sym.auditing.findings import Spans
from ousv_sym.auditing.reports.latex import can_typeset, marked, modernised, rows

_ATTRIBUTES = re.compile(
    "accent|accentunder|class|columnalign|displaystyle|fence|form|linethickness|[lr]space"
    "|mathvariant|m(?:in|ax)size|movablelimits|scriptlevel|stretchy|width"
)
_OPENING, _CLOSING = frozenset("([{⟨"), frozenset(")]}⟩")
_SIGNS = frozenset("+−±∓")
_RELATIONS = frozenset("=≡∼≃≈<>≤≥≪≫→")
_TIGHT = frozenset("/|′")
_START = Element("mo")  # stands before the first element of a row
_LONGEST = 20_000  # characters; a longer formula is no more readable typeset


@lru_cache(maxsize=1024)
def typeset(latex: str, edits: Spans = ()) -> Markup:
    """A formula as a run of <math> elements, between which a line may break.

    Symbols inside `edits` get the class "edit". What cannot be typeset is shown as its source.
    """
    source = Markup("<code>{}</code>").format(latex)
    if len(latex) > _LONGEST or not can_typeset(latex):
        return source
    try:
        lines = filter(None, map(modernised, rows(marked(latex, edits, r"\class{edit}"))))
        return Markup("<br>".join(map(_line, lines)))
    except Exception:  # latex2mathml's errors have no common base, and some are plain slips
        return source


def _line(latex: str) -> str:
    (row,) = convert_to_element(latex, display="block")
    _clean(row)
    return "<wbr>".join(map(_written, _terms(row)))


def _clean(element: Element) -> None:
    element.attrib = {k: v for k, v in element.attrib.items() if _ATTRIBUTES.fullmatch(k)}
    if element.text:
        text = re.sub(r"&#x([0-9A-F]{1,5});", lambda code: chr(int(code[1], 16)), element.text)
        text = {r"\{": "{", r"\}": "}", r"\|": "‖"}.get(text, text).replace(r"\_", "_")
        if element.tag == "mi" and text in {"~", *_SIGNS, *_RELATIONS}:  # "~" is its \sim
            element.tag, text = "mo", text.replace("~", "∼")
        elif text == ".":  # of a number whose digits are marked one by one
            element.tag = "mn"
        elif element.tag == "mi" and "Α" <= text <= "Ω":
            element.attrib.setdefault("mathvariant", "normal")
        element.text = "".join(_styled(char, element.get("mathvariant")) for char in text)
    for child in element:
        _clean(child)
    element[:] = map(_unwrapped, element)
    if element.tag in ("mrow", "mstyle", "msqrt", "mtd"):
        _space(element)


def _styled(char: str, variant: str | None) -> str:
    """Browsers ignore mathvariant, so a script or bold letter needs its own character."""
    if variant in (None, "normal") or not (char.isascii() and char.isalpha()):
        return char
    name = f"{variant} {'capital' if char.isupper() else 'small'} {char}"
    for candidate in (f"mathematical {name}", name):
        try:
            return unicodedata.lookup(candidate)
        except KeyError:
            continue
    return char


def _unwrapped(element: Element) -> Element:
    """A row of one symbol is that symbol, so that marking a sign leaves its spacing alone."""
    if element.tag != "mrow" or len(element) != 1 or len(element[0]):
        return element
    element[0].attrib.update(element.attrib)
    return element[0]


def _space(row: Element) -> None:
    """Give a flat row TeX's spacing: a tight leading minus, a gap around the name of a function."""
    spaced = []
    for before, element in pairwise([_START, *row]):
        opens = before is _START or (before.tag == "mo" and before.text in _OPENING | _RELATIONS)
        if element.text in _SIGNS and opens:
            element.set("form", "prefix")
        if (
            (_is_function(before) and _is_operand(element))
            or (_is_function(element) and (_is_operand(before) or before.tag == "mrow"))
            or before.tag == element.tag == "mfrac"
        ):
            spaced.append(Element("mspace", width="0.167em"))
        spaced.append(element)
    row[:] = spaced
    for element in row:
        if element.tag == "mo" and (element.text in _TIGHT or _is_function(element)):
            element.attrib.update(lspace="0", rspace="0")


def _is_function(element: Element) -> bool:
    text = element.text or ""
    return element.tag in ("mi", "mo") and len(text) > 1 and text.isalpha()


def _is_operand(element: Element) -> bool:
    return element.tag not in ("mo", "mrow", "mspace")


def _terms(row: Element) -> list[list[Element]]:
    """Browsers do not break a formula, so cut it before each sign outside small brackets."""
    terms: list[list[Element]] = [[]]
    depth = 0
    for element in row:
        if element.tag == "mo" and terms[-1]:
            is_cut = element.text in _SIGNS | _RELATIONS and element.get("form") != "prefix"
            if is_cut and depth <= 0:
                element.set("form", "infix")
                terms.append([])
        if element.tag == "mo" and "minsize" not in element.attrib:
            depth += (element.text in _OPENING) - (element.text in _CLOSING)
        terms[-1].append(element)
    return terms


def _written(term: list[Element]) -> str:
    math = Element("math", displaystyle="true")
    math.extend(term)
    return tostring(math, encoding="unicode", short_empty_elements=False)
