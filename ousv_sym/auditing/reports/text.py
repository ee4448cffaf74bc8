"""Reports for a terminal. All that is added to the findings' own text is ASCII."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from rich.color import ColorSystem
from rich.style import Style

from ousv_sym.auditing.findings import Audit, Finding, Spans, Verdict, Witness
from ousv_sym.auditing.reports import outline
from ousv_sym.auditing.reports.outline import printable

_STYLES: dict[Verdict, str] = {
    "proved": "green",
    "numerical": "cyan",
    "refuted": "bold red",
    "definition": "dim",
    "undecided": "bold yellow",
}
_NARROWEST = 24
_LABEL = len("correction  ")
_LONGEST_ID = 28  # a longer one pushes its own row along, rather than widening the whole table
# Where a formula may be cut, with what it costs: before a term, or else between factors.
_BREAKS = (
    (re.compile(r"(?<=[^-+=({\[^_*/])(?<![0-9][eE])(?=[-+=])"), 0),
    (re.compile(r"(?<=[*/)}\] ])(?![*^_ )}\]])"), 1.5),
    (re.compile(r"(?=\\)"), 3),
)


def render_audit(audit: Audit, width: int = 100, colour: bool = False) -> str:
    """The table of verdicts, each failure in full, notes, unclaimed displays and the summary."""
    page = _Page(max(width, _NARROWEST), colour)
    blocks = [page.heading(audit.title, "="), *_table(page, audit)]
    for part in outline.failures(audit):
        blocks.append(page.heading(part.heading))
        blocks += [list(_failure(page, audit, finding)) for finding in part.findings]
    if remarked := outline.remarked(audit):
        blocks.append(page.heading("Notes"))
        for finding in remarked:
            notes = [line for note in finding.notes for line in page.field("note", note)]
            blocks.append(page.title(finding.id, outline.place(finding)) + notes)
    if audit.unclaimed:
        blocks.append(page.heading("Displayed, but with no claim"))
        for item in audit.unclaimed:
            title = page.title(item.id, outline.place(item))
            blocks.append(title + page.formula("printed", item.printed))
    summary = [line for sentence in outline.summary(audit) for line in page.prose(sentence)]
    blocks += [page.heading("Summary"), summary]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def render_finding(finding: Finding, width: int = 100, colour: bool = False) -> str:
    """One check: how the formula was read, the verdict, the witness, the correction, notes."""
    page, evidence = _Page(max(width, _NARROWEST), colour, margin=0), finding._evidence
    verdict = page.field("verdict", f"{finding.verdict}: {outline.MEANINGS[finding.verdict]}")
    painted = page.paint(finding.verdict, _STYLES[finding.verdict])
    lines = [
        *page.formula("quantity", evidence.subject),
        *page.formula("read as", evidence.reading or finding.printed),
        *(line.replace(f"{finding.verdict}:", f"{painted}:", 1) for line in verdict),
        *_witness(page, finding.witness),
        *page.formula("correction", finding.correction, evidence.correction_edits, "green"),
        *page.formula("derived", None if finding.holds else _derived(finding)),
        *(line for note in finding.notes for line in page.field("note", note)),
    ]
    return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class _Page:
    """Lays text out in lines of at most `width` characters."""

    width: int
    colour: bool
    margin: int = 2

    def paint(self, text: str, style: str) -> str:
        system = ColorSystem.STANDARD if self.colour else None
        return Style.parse(style).render(text, color_system=system)

    def prose(self, text: str, indent: int = 0) -> list[str]:
        lines = textwrap.wrap(printable(text), self.width - indent, break_on_hyphens=False)
        return [" " * indent + line for line in lines]

    def heading(self, text: str, rule: str = "-") -> list[str]:
        lines = self.prose(text)
        underline = [rule * max(map(len, lines))] if lines else []
        return [self.paint(line, "bold") for line in lines] + underline

    def title(self, name: str, place: str) -> list[str]:
        lines = self.prose(f"{name} ({place})" if place else name)
        return [self.paint(line, "bold") for line in lines]

    def field(self, label: str, *paragraphs: str) -> list[str]:
        lines = [line for text in paragraphs for line in self.prose(text, self._indent)]
        return self._labelled(label, lines)

    def formula(
        self, label: str, text: str | None, edits: Spans = (), style: str = "red"
    ) -> list[str]:
        """A formula with carets under its edits, which show without colour too."""
        text, lines = "\n".join(map(printable, (text or "").split("\n"))), []
        marked = {index for start, end in edits for index in range(start, end)}
        for start, end in _cuts(text, self.width - self._indent):
            lines.append(" " * self._indent + text[start:end].rstrip())
            carets = "".join("^" if index in marked else " " for index in range(start, end))
            if carets := carets.rstrip():
                lines.append(" " * self._indent + self.paint(carets, f"bold {style}"))
        return self._labelled(label, lines)

    @property
    def _is_narrow(self) -> bool:
        return self.width < 60

    @property
    def _indent(self) -> int:
        return self.margin + (2 if self._is_narrow else _LABEL)

    def _labelled(self, label: str, lines: list[str]) -> list[str]:
        head = " " * self.margin + self.paint(label, "dim")
        if not lines or self._is_narrow:
            return lines and [head, *lines]
        return [head + lines[0][self.margin + len(label) :], *lines[1:]]


def _cuts(text: str, width: int) -> Iterator[tuple[int, int]]:
    """The extent of each line of a formula, cut as far outside its brackets as may be."""
    depths = list(accumulate(((char in "([{") - (char in ")]}") for char in text), initial=0))
    for line in re.finditer(".+", text):
        start = line.start()
        while (limit := start + width) < line.end():
            places = range(limit, start + width // 2, -1)
            costs = {
                at: depths[at] + cost
                for kind, cost in _BREAKS[::-1]
                for at in places
                if kind.match(text, at)
            }
            end = min(costs, key=lambda at: (costs[at], -at), default=limit)
            yield start, end
            start = end
        yield start, line.end()


def _table(page: _Page, audit: Audit) -> Iterator[list[str]]:
    """A block of rows for each section of the paper. Columns that do not fit are left out."""
    ids = max((len(f.id) for f in audit if len(f.id) <= _LONGEST_ID), default=0)
    digits = max((len(str(f.line)) for f in audit if f.line), default=0)
    for section, findings in outline.sections(audit):
        rows = [page.paint(line, "bold") for line in page.prose(section)]
        for finding in findings:
            verdict = f"  {finding.verdict:<12}"
            rest = printable(finding.id).ljust(ids)
            if digits and len(verdict) + len(rest) + len("  line ") + digits <= page.width:
                rest += f"  line {finding.line:<{digits}}" if finding.line else " " * (digits + 7)
            room = page.width - len(verdict) - len(rest) - 2
            if room >= 16:
                rest += "  " + _clipped(_gist(finding), room)
            first, *more = page.prose(rest, len(verdict)) or [""]
            painted = page.paint(verdict, _STYLES[finding.verdict])
            rows += [painted + first[len(verdict) :], *more]
        yield rows


def _gist(finding: Finding) -> str:
    if finding.cause:
        return f"follows from {finding.cause}"
    return finding._evidence.subject or finding.printed


def _clipped(text: str, room: int) -> str:
    return text if len(text) <= room else text[: room - 3].rstrip() + "..."


def _failure(page: _Page, audit: Audit, finding: Finding) -> Iterator[str]:
    evidence = finding._evidence
    yield from page.title(finding.id, outline.place(finding))
    yield from page.field("about", evidence.subject)
    yield from page.field("caused by", finding.cause or "")
    yield from page.formula("printed", finding.printed, evidence.printed_edits)
    yield from page.formula("correction", finding.correction, evidence.correction_edits, "green")
    yield from page.formula("derived", _derived(finding))
    yield from _witness(page, finding.witness)
    for note in finding.notes:
        yield from page.field("note", note)
    yield from page.field("affects", ", ".join(outline.heirs(audit, finding)))


def _derived(finding: Finding) -> str | None:
    return finding._evidence.derived_text or finding.derived


def _witness(page: _Page, witness: Witness | None) -> list[str]:
    if witness is None:
        return []
    values = f"printed: {witness.printed}", f"derived: {witness.derived}"
    return page.field("witness", witness.where, *values)
