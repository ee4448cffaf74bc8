from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ousv_sym.auditing.reports.mathml import typeset
from ousv_sym.auditing.source.document import read_source


def tree(latex, edits=()):
    return fromstring(f"<p>{typeset(latex, edits)}</p>".replace("<wbr>", "").replace("<br>", "|"))


def visible(element):
    return "".join(element.itertext())


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"{a\over b}\nonumber\label{x}", "ab"),
        (r"\mbox{Var}[x]&=&{\cal L}_{\rm st} \\ -1", "Var[x]=ℒst−1"),
        (r"\left.f\right|_{0}\sim\Biggl\{x\Biggr\}", "f|0∼{x}"),
        (r"a<b \text{<i>}", "a<b<i>"),
        (r"\mathit{tail\_rate}(t)", "tail_rate(t)"),
        (r"\begin{aligned}&a \\[2mm] &b=1 \\ \end{aligned}", "a|b=1"),
        (r"$$\begin{pmatrix}1&2\\3&4\end{pmatrix}$$", "(1234)"),
        ("5\\% % a comment\n+1", "5%+1"),
    ],
)
def test_old_latex_is_typeset(latex, expected):
    formula = tree(latex)
    assert formula[0].tag == "math"
    assert visible(formula) == expected


@pytest.mark.parametrize(
    "source",
    ["k^2/(2*alpha)", "theta", r"\href{page}{x}", r"\def\a{\a\a}\a", r"\left( x", "{" * 5_000],
    ids=range(6),
)
def test_what_cannot_be_typeset_is_shown_as_it_is(source):
    assert [(element.tag, element.text) for element in tree(source)] == [("code", source)]


@pytest.mark.parametrize(
    ("before", "edit", "after", "expected"),
    [
        ("a", "-", "b", "−"),
        ("(a)", "^2", "b", "2"),
        ("e^", r"\alpha", "", "α"),
        (r"\frac1", "2", "x", "2"),
        (r"\frac{1", "3}{k", "}", "3k"),
        ("a", r"+\left(b\right)", "", "+b"),
        ("a", "", "b", ""),
    ],
)
def test_an_edit_is_marked_even_if_it_is_no_group(before, edit, after, expected):
    latex = before + edit + after
    formula = tree(latex, ((len(before), len(before + edit)),))
    assert "".join(map(visible, formula.iterfind(".//*[@class='edit']"))) == expected
    assert visible(formula) == visible(tree(latex))


def test_a_line_may_break_between_terms_but_not_inside_small_brackets():
    assert list(map(visible, tree("a=-b+(c-d)"))) == ["a", "=−b", "+(c−d)"]


PIECES = r"""a 2 - ^ _ { } { } & \\ < > " \left( \right) \frac \over \text{<b>} \text \mbox \color
\begin{matrix} \end{matrix} \hspace \big \fbox \operatorname &#x0003C; \mathbf \sqrt [ ]"""


@given(st.lists(st.sampled_from(PIECES.split()), max_size=10).map(" ".join))
def test_any_input_gives_mathml_or_code_and_nothing_else(latex):
    assert all(e.tag in ("p", "code", "none") or e.tag[0] == "m" for e in tree(latex).iter())


def test_every_relation_of_the_paper_is_typeset_and_can_be_marked(shared):
    source = read_source(shared / "paper" / "masoliver-perello-2002.tex")
    for latex in (relation.text for display in source.displays for relation in display.relations):
        assert "\\" not in visible(tree(latex))
        assert visible(tree(latex, ((0, len(latex)),))) == visible(tree(latex))
