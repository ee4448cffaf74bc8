"""A paper's .tex source: its displays in order, and the figures in its tables and text."""

import os
import re
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from pathlib import Path

from ousv_sym._errors import located
from ousv_sym.auditing.source.atoms import read_atoms, trimmed, written
from ousv_sym.auditing.source.environments import FLOATS, TABULARS, WITH_COLUMNS
from ousv_sym.auditing.source.expansion import Body, read_body
from ousv_sym.auditing.source.layout import Layout, Span, read_layout
from ousv_sym.auditing.source.limits import MAX_DISPLAY
from ousv_sym.auditing.source.relations import Relation, read_display

_COLUMNS = re.compile(r" *\{[^{}]*\}")
_CELL_MARK = re.compile(r"(?P<end>&|\\\\|\\tabularnewline|\\hline|\\bottomrule)|\\.")
_MATH_MARK = re.compile(r"\$|\\[()]|(\\.)")


@dataclass(frozen=True)
class Display:
    """A displayed formula. One with no label is the `offset`-th such after the label `after`."""

    labels: tuple[str, ...]
    after: str | None
    offset: int
    line: int
    relations: tuple[Relation, ...]
    file: Path


@dataclass(frozen=True)
class Source:
    """The mathematics of one document."""

    displays: tuple[Display, ...]
    _body: Body = field(repr=False)
    _layout: Layout = field(repr=False)

    def find(self, anchor: str, label: str | None = None) -> Relation | None:
        """What follows `anchor` in the table or figure with `label`, or after any other label.

        That is the rest of the formula in which the anchor ends; or else the rest of the table
        cell; or else the next formula. White space in the anchor is ignored.
        """
        region, wanted = self._region(label), self._body.expand(anchor).strip()
        if region is None or not wanted:
            return None
        pattern = r"\s*".join(map(re.escape, "".join(wanted.split())))
        if re.search(r"\\[A-Za-z]+$", wanted):
            pattern += "(?![A-Za-z])"
        match = re.compile(pattern).search(self._body.text, *region)
        extent = self._extent(match.end(), region[1]) if match else None
        if extent is None:
            return None
        latex = self._body.text[extent[0] : extent[1]][:MAX_DISPLAY]
        place = self._body.place(extent[0] + len(latex) - len(latex.lstrip()))
        with located(str(place)):
            # An empty label parts a command from the letters after it, and then disappears.
            atoms, _ = read_atoms(_MATH_MARK.sub(lambda m: m[1] or r"\label{}", latex))
        text = written(trimmed(atoms))
        return Relation("", "", text, text, None, label, place.line, place.file) if text else None

    def _region(self, label: str | None) -> tuple[int, int] | None:
        end = len(self._body.text)
        if label is None:
            return 0, end
        for display, span in zip(self.displays, self._layout.displays, strict=True):
            if label in display.labels:
                return span.end, end
        if (offset := self._layout.labels.get(label)) is None:
            return None
        around = self._around(offset, FLOATS)
        return (around.start, around.end) if around else (offset, end)

    def _around(self, offset: int, names: frozenset[str]) -> Span | None:
        spans = self._layout.environments
        return next((span for span in spans if span.name in names and span.holds(offset)), None)

    def _extent(self, start: int, limit: int) -> tuple[int, int] | None:
        formulas = sorted((*self._layout.inline, *self._layout.displays), key=lambda s: s.start)
        formula = next((span for span in formulas if start <= span.end <= limit), None)
        if formula and formula.holds(start):
            return start, formula.end
        if table := self._around(start, TABULARS):
            marks = _CELL_MARK.finditer(self._body.text, start, table.end)
            return start, next((mark.start() for mark in marks if mark["end"]), table.end)
        return (formula.start, formula.end) if formula else None


def read_source(path: str | os.PathLike[str]) -> Source:
    """Read a .tex file, with the files that it inputs."""
    body = read_body(Path(path))
    layout = read_layout(body)
    shared = _shared_labels(layout)
    displays: list[Display] = []
    after, offset = None, 0
    for span in layout.displays:
        relations, labels = _read(body, span)
        if outer := shared.get(span):
            labels = (outer, *labels)
            relations = tuple(replace(r, label=r.label or outer) for r in relations)
        offset = 0 if labels else offset + 1
        place = body.place(span.opening)
        displays.append(Display(labels, after, offset, place.line, relations, place.file))
        after = labels[-1] if labels else after
    return Source(tuple(displays), body, layout)


def _read(body: Body, span: Span) -> tuple[tuple[Relation, ...], tuple[str, ...]]:
    columns = _COLUMNS.match(body.text, span.start) if span.name in WITH_COLUMNS else None
    start = columns.end() if columns else span.start
    with located(str(body.place(span.opening))):
        return read_display(body.text[start : span.end], lambda at: body.place(start + at)[:2])


def _shared_labels(layout: Layout) -> dict[Span, str]:
    """The label of each `subequations`, which goes to the first display in it."""
    labels = sorted((offset, label) for label, offset in layout.labels.items())
    shared = {}
    for group in (span for span in layout.environments if span.name == "subequations"):
        index = bisect_left(labels, (group.start, ""))
        first = bisect_left(layout.displays, group.start, key=lambda span: span.start)
        for (offset, label), span in zip(
            labels[index : index + 1], layout.displays[first : first + 1], strict=False
        ):
            if group.holds(offset) and group.holds(span.start):
                shared[span] = label
    return shared
