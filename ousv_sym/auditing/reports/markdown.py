"""An errata sheet to send to a paper's authors."""

import re
from collections.abc import Iterator

from ousv_sym import __version__
from ousv_sym.auditing.findings import Audit, Finding, Unclaimed
from ousv_sym.auditing.reports import outline
from ousv_sym.auditing.reports.latex import can_typeset, excerpt, modernised
from ousv_sym.auditing.reports.outline import printable

_METHOD = (
    "Each formula was compared with a result derived from the model's stochastic differential"
    f" equations, by ousv-sym {__version__}. An error comes with a witness, so that it can be"
    " confirmed independently: admissible values and both results, or the first coefficient"
    " that differs."
)
# Markup anywhere in a line, and what would turn a bare address into a link.
_MARKUP = re.compile(r"[\\`*\[\]<$|~#&]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def render_sheet(audit: Audit) -> str:
    """Errors with their corrections first; what holds is only counted."""
    return "\n\n".join(_blocks(audit)) + "\n"


def _blocks(audit: Audit) -> Iterator[str]:
    yield f"# Errata: {_text(audit.title)}"
    yield _METHOD
    yield " ".join(outline.summary(audit))
    number = 0
    for part in outline.failures(audit):
        yield f"## {part.heading}"
        yield part.lead
        for finding in part.findings:
            number += 1
            yield f"### {number}. {_name(finding)}"
            yield from _failure(audit, finding)
    if remarked := outline.remarked(audit):
        yield "## Notes"
        yield "These are not errors."
        yield "\n".join(f"- {_name(f)}: {' '.join(map(_note, f.notes))}" for f in remarked)
    if audit.unclaimed:
        yield "## Displayed, but with no claim"
        yield "\n".join(f"- {_name(item)}: {_code(item.printed)}" for item in audit.unclaimed)


def _failure(audit: Audit, finding: Finding) -> Iterator[str]:
    evidence, witness = finding._evidence, finding.witness
    if evidence.subject:
        yield f"About: {_text(evidence.subject)}"
    if finding.cause:
        yield f"Follows from {_code(finding.cause)}."
    yield from _formula("Printed", finding.printed)
    if finding.correction:
        yield from _formula("Should read", finding.correction)
        changes = [
            f"{_code(excerpt(finding.printed, old))} becomes"
            f" {_code(excerpt(finding.correction, new))}"
            for old, new in zip(evidence.printed_edits, evidence.correction_edits, strict=False)
        ]
        if changes:
            yield f"In the source, {', and '.join(changes)}."
    if finding.derived:
        yield from _formula("Derived", finding.derived)
    if witness:
        where = f", {_text(witness.where)}" if witness.where else ""
        yield f"Witness{where}: printed {_code(witness.printed)}, derived {_code(witness.derived)}."
    yield from map(_note, finding.notes)
    if heirs := outline.heirs(audit, finding):
        yield f"This also affects {', '.join(map(_code, heirs))}."


def _name(item: Finding | Unclaimed) -> str:
    place = outline.place(item)
    return _code(item.id) + (f" ({_text(place)})" if place else "")


def _formula(caption: str, latex: str) -> Iterator[str]:
    """A fenced block: unlike $$, it is inert in a viewer that knows no mathematics."""
    kind, content = ("math", modernised(latex)) if can_typeset(latex) else ("", printable(latex))
    fence = _fence(content, 3)
    yield f"{caption}:"
    yield f"{fence}{kind}\n{content}\n{fence}"


def _code(text: str) -> str:
    text = printable(text).strip() or " "
    fence, pad = _fence(text, 1), " " * ("`" in text)
    return f"{fence}{pad}{text}{pad}{fence}"


def _fence(content: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", content))])


def _text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def _note(note: str) -> str:
    """A paragraph, which must not begin like a list or a quotation."""
    pieces = outline.pieces(note)
    line = "".join(_text(words) + (source and _code(source)) for words, source in pieces).strip()
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=>]))", r"\1\\", line)
