import json
import re

import pytest

from ousv_sym._errors import InputError
from ousv_sym.auditing.findings import Audit, Finding
from ousv_sym.auditing.reports.render import render
from ousv_sym.auditing.reports.text import render_finding

ANSI = re.compile(r"\x1b\[[\d;]*m")


def in_order(text, *pieces):
    return re.search(".*".join(map(re.escape, pieces)), text, re.DOTALL)


def test_the_table_has_a_row_for_each_finding(audit):
    table = render(audit, "text", 100, False).partition("Errata")[0]
    rows = [line.split()[:2] for line in table.splitlines() if line.startswith("  ")]
    assert rows == [[finding.verdict, finding.id] for finding in audit]


def test_origins_come_first_and_are_counted_apart(audit):
    density = audit["density"]
    assert in_order(
        render(audit, "text", 120, False),
        *("Errata\n", "density (The model, label pst, line 12)", density.printed),
        *(density.correction, density._evidence.derived_text, "at alpha=1, k=1", "0.2821"),
        *("0.5642", "no finite integral", "Consequences\n", "caused by   density"),
        *("coefficient of t^-1", "Undecided\n", "ran out of time", "Notes\n", "Overflows"),
        *("no claim\n", "pst+1 (line 140)", "x=y", "1 origin of error and 1 consequence."),
    )


def test_carets_stand_under_the_edit(audit):
    lines = render(audit, "text", 120, False).splitlines()
    marked = [
        "".join(char for char, mark in zip(lines[n - 1], line, strict=False) if mark == "^")
        for n, line in enumerate(lines)
        if set(line) == {" ", "^"}
    ]
    assert marked == ["2", "^2"]


@pytest.mark.parametrize("width", [24, 40, 59, 60, 80, 200])
def test_any_width_is_kept_to_and_loses_nothing(audit, width):
    text = render(audit, "text", width, False)
    assert max(map(len, text.splitlines())) <= width
    assert text.isascii()
    assert " \n" not in text
    assert "".join(audit["t>1"].printed.split()) in "".join(text.split())


def test_colour_changes_nothing_else(audit):
    plain, coloured = (render(audit, "text", 80, colour) for colour in (False, True))
    assert plain == ANSI.sub("", coloured) != coloured


def test_a_file_cannot_steer_the_terminal(audit_saying):
    text = render(audit_saying("a\x1b[2J\r\n[red]\u202eb"), "text", 80, False)
    assert text.replace("\n", "").isprintable()
    assert "[red]" in text


def test_a_check_shows_its_reading_before_the_verdict(audit):
    density = audit["density"]
    assert in_order(
        render_finding(density, 120, False),
        *(density._evidence.reading, "refuted", "0.2821", density.correction, "no finite"),
    )
    lines = render_finding(Finding("x", "proved", "a+b", derived="b+a"), 80, False).splitlines()
    assert lines == ["read as     a+b", "verdict     proved: holds by an exact symbolic argument"]


def test_each_abbreviation_keeps_its_line():
    finding = Finding("x", "refuted", "a", derived="1/D\n  where D = 2")
    assert render_finding(finding).endswith("derived     1/D\n              where D = 2\n")


def test_json_has_the_fields_of_each_finding(audit):
    report = json.loads(render(audit, "json", 80, True))
    assert (report["format"], report["summary"]["origins"]) == (1, 1)
    assert report["findings"][2] == {
        "id": "t>1",
        "label": None,
        "line": 9,
        "verdict": "refuted",
        "printed": audit["t>1"].printed,
        "derived": "0",
        "correction": None,
        "witness": {
            "at": {},
            "printed": "2*alpha",
            "derived": "0",
            "compared": "coefficient of t^-1",
        },
        "cause": "density",
        "notes": [],
    }
    assert report["unclaimed"] == [{"id": "pst+1", "label": None, "line": 140, "printed": "x=y"}]


@pytest.mark.parametrize("format", ["text", "markdown", "html"])
def test_an_empty_audit_says_so(format):
    assert "0 findings." in render(Audit("", ()), format)


def test_an_unknown_format_is_refused(audit):
    with pytest.raises(InputError, match="unknown format 'pdf'"):
        render(audit, "pdf")


def test_results_are_short_at_the_prompt_and_whole_in_print(audit):
    assert repr(audit["density"]) == "<Finding density: refuted>"
    assert repr(Audit("T", audit.findings[:2])) == "<Audit 'T': 1 proved, 1 definition>"
    assert "0.2821" in str(audit["density"])
    assert "0.2821" in str(audit)
