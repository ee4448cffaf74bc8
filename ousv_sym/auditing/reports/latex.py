"""Prepare a formula as printed, often in the LaTeX of the 1990s, for today's typesetters."""

import re

from ousv_sym.auditing.findings import Spans
from ousv_sym.auditing.reports.outline import printable
from ousv_sym.auditing.source.environments import ALIGNMENTS, DISPLAYS
from ousv_sym.reading.names import GREEK, VARIANTS

_END = "(?![A-Za-z])"
_GROUP = r"\{[^{}]*\}"
# Commands that link, load, style or program. A formula that has one is shown as its source.
_ACTIVE = re.compile(
    r"\\(?:href|url|style|class|cssId|data|html[A-Za-z]*|require|unicode|bbox|mmlToken|input"
    r"|include[a-z]*|[egx]?def|let|(?:re)?new[a-z]+|providecommand|Declare[A-Za-z]+|csname"
    rf"|catcode|write|read|open[a-z]+){_END}|\^\^"
)
_PLAIN_TEXT = re.compile(r"(?<![\^{])\*|(?<![A-Za-z])(?:exp|log|sqrt|sinh|cosh)\(")
_MODERN = (
    (r"^\s*(?:\$+|\\[\[(])|(?:(?<!\\)\$+|\\[\])])\s*$", " "),
    (rf"\\(?:nonumber|notag|displaystyle){_END}|\\(?:label|tag\*?)\s*{_GROUP}", " "),
    (rf"\\[mh]box{_END}", r"\\text"),
    (r"\\mathit(?=\{[A-Za-z\\_]{3,}\})", r"\\text"),  # a word, which MathML would space out
    (r"\{\s*\\(rm|cal|bf|it)\s+([A-Za-z0-9]+)\s*\}", r"{\\math\1{\2}}"),
)
_ENVIRONMENTS = "|".join(map(re.escape, sorted({*ALIGNMENTS, *DISPLAYS})))
_ALIGNMENT = re.compile(rf"\\(?:begin|end)\{{(?:{_ENVIRONMENTS})\}}")
_ROW = re.compile(r"\\\\(?:\[[-\d.]+\s*[a-z]{2}\])?")
_FUNCTIONS = {"exp", "ln", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "coth"}
_VISIBLE = {f"\\{name}" for name in (*GREEK, *VARIANTS, *_FUNCTIONS, "pm", "mp", "times", "cdot")}
_TOKEN = re.compile(
    rf"""
      \\(?:left|right|middle|[bB]igg?[lrm]?){_END}\s*(?:\\[A-Za-z]+|\\?.)
    | \\(?:begin|end|label|tag|[mh]box|text[a-z]*|operatorname|math[a-z]+)\s*{_GROUP}
    | \{{\s*\\(?:rm|cal|bf|it)\s[^{{}}]*\}}
    | \\[A-Za-z]+ | \\?.
    """,
    re.VERBOSE,
)


def can_typeset(formula: str) -> bool:
    """False for plain text such as ``k^2/(2*alpha)``, and for LaTeX that does more than print."""
    if "\\" in formula:
        return not _ACTIVE.search(formula)
    return not (_PLAIN_TEXT.search(formula) or GREEK & set(re.findall("[A-Za-z]+", formula)))


def modernised(latex: str) -> str:
    """The same formula on one line, in commands that KaTeX, MathJax and MathML all know."""
    latex = printable(re.sub(r"(?<!\\)%[^\n]*\n", " ", latex))
    for old, new in _MODERN:
        latex = re.sub(old, new, latex)
    if r"\begin" not in latex:
        latex = re.sub(r"(\\.)|&", lambda match: match[1] or " ", _ROW.sub(" ", latex))
    return latex.strip()


def rows(latex: str) -> list[str]:
    """The lines of a formula, without the alignment around them, which latex2mathml lacks."""
    inner, count = _ALIGNMENT.subn(" ", latex)
    return _ROW.split(inner) if count and r"\begin" not in inner else [inner]


def marked(latex: str, edits: Spans, command: str) -> str:
    """Wrap `command` round each symbol inside the edits.

    An edit need not be a whole group (it may be ``^2``, or ``}{``), but a symbol always is.
    """

    def wrap(token: re.Match[str]) -> str:
        text = token[0]
        visible = text in _VISIBLE or (len(text) == 1 and (text.isalnum() or text in "+-/.()<>="))
        inside = any(start < token.end() and token.start() < end > start for start, end in edits)
        return f"{{{command}{{{text}}}}}" if visible and inside else text

    return _TOKEN.sub(wrap, latex)


def excerpt(latex: str, span: tuple[int, int], reach: int = 5) -> str:
    """An edit with the few tokens around it that let a reader find it in the source."""
    bounds = [0, *(token.end() for token in _TOKEN.finditer(latex))]
    start = min([bound for bound in bounds if bound <= span[0]][-reach - 1 :])
    end = max([bound for bound in bounds if bound >= span[1]][: reach + 1], default=len(latex))
    return latex[start:end].strip()
