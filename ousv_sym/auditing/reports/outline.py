"""What every report says, whatever it looks like: its parts, their order and their wording."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import groupby

from ousv_sym.auditing.findings import VERDICTS, Audit, Finding, Unclaimed, Verdict

MEANINGS: dict[Verdict, str] = {
    "proved": "holds by an exact symbolic argument",
    "numerical": "has no proof, but agrees to 40 digits across the parameter domain",
    "refuted": "differs from the derived result",
    "definition": "defines, assumes or quotes: there is nothing to check",
    "undecided": "could be neither confirmed nor refuted, and does not count as a pass",
}

# LaTeX inside a sentence: in quotes, where a prime does not end it, or as a bare word.
_SOURCE = re.compile(r"(?<!\w)'((?=[^']*\\)(?:[^']|'(?=[\w)}']))+)'|(?<!\S)(\\[A-Za-z]\S*[^\s.,;])")


@dataclass(frozen=True)
class Part:
    """Findings that a report sets out in full, under one heading."""

    heading: str
    lead: str
    findings: tuple[Finding, ...]


def failures(audit: Audit) -> list[Part]:
    """Origins, then consequences, then what is undecided; empty parts are left out."""
    refuted = [finding for finding in audit if finding.verdict == "refuted"]
    parts = [
        Part(
            "Errata",
            "Each of these errors arises where it is printed.",
            tuple(finding for finding in refuted if finding.cause is None),
        ),
        Part(
            "Consequences",
            "Each of these inherits its error from another formula.",
            tuple(finding for finding in refuted if finding.cause is not None),
        ),
        Part(
            "Undecided",
            "These could be neither confirmed nor refuted.",
            tuple(finding for finding in audit if finding.verdict == "undecided"),
        ),
    ]
    return [part for part in parts if part.findings]


def remarked(audit: Audit) -> list[Finding]:
    """The findings with notes that `failures` does not cover."""
    return [f for f in audit if f.notes and f.verdict not in ("refuted", "undecided")]


def sections(audit: Audit) -> list[tuple[str, list[Finding]]]:
    """The findings in their order, in runs of one section of the paper."""
    return [(name, list(run)) for name, run in groupby(audit, lambda f: f._evidence.section)]


def heirs(audit: Audit, finding: Finding) -> list[str]:
    """The ids of the findings that inherit this one's error."""
    return [other.id for other in audit if other.cause == finding.id]


def place(item: Finding | Unclaimed) -> str:
    """Where to look in the paper, beyond what the id says."""
    section = item._evidence.section if isinstance(item, Finding) else ""
    label = f"label {item.label}" if item.label and item.label != item.id else ""
    line = f"line {item.line}" if item.line else ""
    return ", ".join(filter(None, [section, label, line]))


def summary(audit: Audit) -> list[str]:
    """The counts, in sentences."""
    counts = audit.summary
    verdicts = ", ".join(
        _counted(counts[verdict], verdict, "s" * (verdict == "definition"))
        for verdict in VERDICTS
        if counts[verdict]
    )
    sentences = [_counted(len(audit), "finding") + (f": {verdicts}." if verdicts else ".")]
    if counts["refuted"]:
        origins = _counted(counts["origins"], "origin")
        consequences = _counted(counts["consequences"], "consequence")
        sentences.append(f"Refuted: {origins} of error and {consequences}.")
    if audit.unclaimed:
        sentences.append(
            f"Not checked: {_counted(len(audit.unclaimed), 'relation')} with no claim."
        )
    return sentences


def pieces(note: str) -> list[tuple[str, str]]:
    """A note as pairs: some words, and the LaTeX source that they go on to quote, if any."""
    parts = [*_SOURCE.split(note), "", ""]
    return [(parts[n], parts[n + 1] or parts[n + 2] or "") for n in range(0, len(parts), 3)]


def printable(text: str) -> str:
    """One line of the same length, with nothing that steers a terminal or reorders text."""
    return "".join(
        " " if char.isspace() else "?" if unicodedata.category(char) in ("Cc", "Cf", "Cs") else char
        for char in text
    )


def _counted(number: int, noun: str, ending: str = "s") -> str:
    return f"{number} {noun}{ending * (number != 1)}"
