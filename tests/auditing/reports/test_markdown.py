import pytest
from markdown_it import MarkdownIt

from ousv_sym.auditing.reports.render import render


def tokens(audit):
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    for block in parser.parse(render(audit, "markdown")):
        yield from [block, *(block.children or [])]


def test_the_sheet_numbers_the_failures_and_says_what_to_edit(audit):
    sheet = render(audit, "markdown")
    assert [line for line in sheet.splitlines() if line.startswith("###")] == [
        "### 1. `density` (The model, label pst, line 12)",
        "### 2. `t>1` (The model, line 9)",
        "### 3. `hard` (Cumulants)",
    ]
    assert r"`(\sigma-\theta)/k^2}` becomes `(\sigma-\theta)^2/k^2}`" in sheet
    assert "printed `0.2821`, derived `0.5642`" in sheet


def test_latex_in_a_note_is_code(audit_saying):
    note = r"The paper's '2' is right: multiply '\sigma(t')' by \omega^2."
    expected = r"The paper's '2' is right: multiply `\sigma(t')` by `\omega^2`."
    assert expected in render(audit_saying(note), "markdown").splitlines()


def test_formulas_are_in_commands_that_viewers_know(audit):
    printed = next(token for token in tokens(audit) if token.info == "math")
    assert printed.content.startswith(r"p_{\mathrm{st}}(\sigma)={1\over 2\sqrt")


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script> <!-- &amp;",
        "![a](b.png) [a](b) <mailto:a> *a* _b_ ~~c~~ \\",
        "`a` ```\n```\n# b\n\n<b>",
        "1. a",
        "- a",
        "> a",
        "    a",
        "===",
    ],
)
def test_text_from_a_file_stays_text(audit_saying, text):
    def structure(text):
        return [token.type for token in tokens(audit_saying(text)) if token.type != "text"]

    assert structure(text) == structure("plain")


def test_a_formula_that_links_is_not_handed_to_the_typesetter(audit_saying):
    fences = [t.info for t in tokens(audit_saying(r"\href{page}{x}")) if t.type == "fence"]
    assert set(fences) == {""}
