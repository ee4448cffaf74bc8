"""What an audit or a check returns."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

Verdict = Literal["proved", "numerical", "refuted", "definition", "undecided"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
Spans = tuple[tuple[int, int], ...]
REPORT_FORMAT = 1


@dataclass(frozen=True)
class Witness:
    """Admissible values at which the printed and the derived form differ, with both results.

    ``at`` maps plain symbol names to exact decimals. ``compared`` says in words what the two
    results are, where they are not the formula's value: "coefficient of t^-1".
    """

    at: Mapping[str, str]
    printed: str
    derived: str
    compared: str | None = None

    @property
    def where(self) -> str:
        """What was compared, and at which values."""
        point = ", ".join(f"{name}={value}" for name, value in self.at.items())
        return ", ".join(filter(None, [self.compared, point and f"at {point}"]))

    def __str__(self) -> str:
        lead = f"{self.where}: " if self.where else ""
        return f"{lead}printed {self.printed}, derived {self.derived}"


@dataclass(frozen=True)
class Curve:
    """Both forms along one variable, for a plot. NaN marks a point with no real value."""

    variable: str
    x: tuple[float, ...]
    printed: tuple[float, ...]
    derived: tuple[float, ...]
    caption: str
    log_x: bool = False


@dataclass(frozen=True)
class Evidence:
    """What reports show of a finding beyond its stored fields."""

    section: str = ""
    subject: str = ""  # the quantity, or a few plain words on what is claimed
    reading: str | None = None  # plain text: how the printed form was understood
    derived_text: str | None = None  # the derived form as plain text, for a terminal
    printed_edits: Spans = ()  # spans of `printed` that the repair changes
    correction_edits: Spans = ()  # their spans in `correction`
    steps: tuple[tuple[str, str], ...] = ()  # (plain sentence, LaTeX or "")
    curve: Curve | None = None


@dataclass(frozen=True)
class Finding:
    """The verdict on one printed relation. `printed`, `derived` and `correction` are LaTeX."""

    id: str
    verdict: Verdict
    printed: str
    label: str | None = None
    line: int | None = None
    derived: str | None = None
    correction: str | None = None
    witness: Witness | None = None
    cause: str | None = None
    notes: tuple[str, ...] = ()
    _evidence: Evidence = Evidence()

    def __repr__(self) -> str:
        return f"<Finding {self.id}: {self.verdict}>"

    def __str__(self) -> str:
        from ousv_sym.auditing.reports.text import render_finding

        return render_finding(self).rstrip("\n")

    def _repr_html_(self) -> str:
        from ousv_sym.auditing.reports.html import render_cell

        return render_cell(self)

    @property
    def holds(self) -> bool:
        """True for `proved` and `numerical` only."""
        return self.verdict in ("proved", "numerical")

    def to_dict(self) -> dict[str, Any]:
        """The finding as it stands in a JSON report."""
        witness = self.witness
        return {
            "id": self.id,
            "label": self.label,
            "line": self.line,
            "verdict": self.verdict,
            "printed": self.printed,
            "derived": self.derived,
            "correction": self.correction,
            "witness": witness and {**vars(witness), "at": dict(witness.at)},
            "cause": self.cause,
            "notes": list(self.notes),
        }


@dataclass(frozen=True)
class Unclaimed:
    """A relation displayed in the .tex file that no claim covers."""

    id: str
    label: str | None
    line: int
    printed: str


@dataclass(frozen=True)
class Audit:
    """The findings on one paper, in the order of its claims; index it by id or by position."""

    title: str
    findings: tuple[Finding, ...]
    unclaimed: tuple[Unclaimed, ...] = ()

    def __repr__(self) -> str:
        counts = (f"{self.summary[name]} {name}" for name in VERDICTS if self.summary[name])
        return f"<Audit {self.title!r}: {', '.join(counts) or 'no findings'}>"

    def __str__(self) -> str:
        from ousv_sym.auditing.reports.text import render_audit

        return render_audit(self).rstrip("\n")

    def _repr_html_(self) -> str:
        from ousv_sym.auditing.reports.html import render_cell

        return render_cell(self)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __len__(self) -> int:
        return len(self.findings)

    def __getitem__(self, key: str | int) -> Finding:
        if isinstance(key, int):
            return self.findings[key]
        return {finding.id: finding for finding in self.findings}[key]

    @property
    def holds(self) -> bool:
        """True when no claim is refuted or undecided."""
        return all(finding.holds or finding.verdict == "definition" for finding in self.findings)

    @property
    def summary(self) -> dict[str, int]:
        """Counts by verdict, with the refuted ones split into origins and consequences."""
        counts = Counter(finding.verdict for finding in self.findings)
        consequences = sum(f.verdict == "refuted" and f.cause is not None for f in self.findings)
        return {
            **{verdict: counts[verdict] for verdict in VERDICTS},
            "origins": counts["refuted"] - consequences,
            "consequences": consequences,
        }

    def to_dict(self) -> dict[str, Any]:
        """The JSON report."""
        return {
            "format": REPORT_FORMAT,
            "title": self.title,
            "summary": self.summary,
            "findings": [finding.to_dict() for finding in self.findings],
            "unclaimed": [vars(display) for display in self.unclaimed],
        }
