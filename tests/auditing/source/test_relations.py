import pytest
from hypothesis import given
from hypothesis import strategies as st

from ousv_sym._errors import InputError
from ousv_sym.auditing.source.relations import split_relations


def shown(latex):
    return [r.text + (f" | {r.condition}" if r.condition else "") for r in split_relations(latex)]


def assert_reads_back(relation):
    (again,) = split_relations(relation.text)
    assert (again.left, again.sign, again.right) == (relation.left, relation.sign, relation.right)
    assert again.text == relation.text
    assert relation.text.endswith(relation.right)


SPLITS = {
    # Several relations
    r"a=1, \qquad b=2.": ["a=1", "b=2"],
    r"a=1,b=2": ["a=1", "b=2"],
    r"a=1 \quad\mbox{and}\quad b=2;": ["a=1", "b=2"],
    r"a=1 \quad {\rm and} \quad b=2": ["a=1", "b=2"],
    r"a=1 \text{, where } b=2": ["a=1", "b=2"],
    r"a&=1 & b&=2 \\ -c&=3": ["a=1", "b=2", "-c=3"],
    r"a>0, \quad b>0": ["a>0", "b>0"],
    r"2a=2 \implies a=1": ["2a=2", "a=1"],
    r"\left\{\begin{aligned} a&=1 \\ b&=2 \end{aligned}\right.": ["a=1", "b=2"],
    r"\begin{cases} a=1, & t>0 \\ b=2 \end{cases}": ["a=1 | t>0", "b=2"],
    r"\begin{array}{rcl} a&=&1 \\ b&=&2 \end{array}": ["a=1", "b=2"],
    # Rows that continue
    r"a&=&b \nonumber\\ &&\qquad +c": ["a=b +c"],
    r"a+b \\ -c \\[2mm] = d": ["a+b -c = d"],
    r"\lefteqn{a=} \\ && b": ["a= b"],
    r"a=\Bigl[b \\ +c\Bigr]": [r"a=\Bigl[b +c\Bigr]"],
    r"a=\left(b\right. \\ &\left. +c\right)": [r"a=\left(b +c\right)"],
    r"\begin{split} a &= b \\ &\quad \times c \end{split}": [r"a = b \times c"],
    r"\boxed{a=b}": ["a=b"],
    # Chains
    "a=b=c": ["a=b", "a=c"],
    r"a &= b \\ &= c": ["a = b", "a = c"],
    r"0\le a<b": [r"0\le a", "a<b"],
    "a=b<c=d": ["a=b", "b<c", "c=d"],
    r"a=b\approx c=d": ["a=b", r"a\approx c", "c=d"],
    # What splits nothing
    r"\lim_{t\rightarrow0} f(t,u)=P(X>0)": [r"\lim_{t\rightarrow0} f(t,u)=P(X>0)"],
    r"a=\left.f\right|_{x=0}+\left<b\right>": [r"a=\left.f\right|_{x=0}+\left<b\right>"],
    r"<a^2>=<a>^2+1": ["<a^2> =<a>^2+1"],
    r"M=\begin{pmatrix}1&0\\0&1\end{pmatrix}": [r"M=\begin{pmatrix}1&0\\0&1\end{pmatrix}"],
    r"\mbox{iffy level}=a_{\rm if}": [r"\mbox{iffy level}=a_{\rm if}"],
    # Qualifiers
    r"a\sim b \qquad (\mbox{for } t\ll 1),": [r"a\sim b | t\ll 1"],
    r"a\sim b\ (t\to0)": [r"a\sim b | t\to0"],
    r"a=b, \quad t\in[0,1)": [r"a=b | t\in[0,1)"],
    r"a=b \text{ if $t>0$ and $u>0$.}": ["a=b | t>0, u>0"],
    r"a=b \quad\forall n=1,2": ["a=b | n=1, 2"],
    r"a=1, b=2 \quad(t>0), \quad c=3 \quad(t<0)": ["a=1 | t>0", "b=2 | t>0", "c=3 | t<0"],
    # Branches
    r"f=\begin{cases}1,&\text{if }x>0\\0&\text{otherwise.}\end{cases}": [
        "f=1 | x>0",
        "f=0 | otherwise",
    ],
    r"f=2\left\{\begin{array}{ll}a+b&x>0\\0&x<0\\ \end{array}\right.": [
        r"f=2\left(a+b\right) | x>0",
        r"f=2\left(0\right) | x<0",
    ],
    # Found by fuzzing: punctuation as a script, and next to a sign
    "u_,=v^<": ["u_,=v^<"],
    r"x^\,=1": [r"x^\,=1"],
    r"a\le;2=b": [r"a\le 2", "2=b"],
    r"\quad , \\": [],
}


@pytest.mark.parametrize(("latex", "expected"), SPLITS.items())
def test_a_display_comes_apart(latex, expected):
    assert shown(latex) == expected
    for relation in split_relations(latex):
        assert_reads_back(relation)


@pytest.mark.parametrize(
    ("printed", "sign"),
    [
        (":=", "equiv"),
        (r"\stackrel{\rm def}{=}", "equiv"),
        (r"\simeq", "sim"),
        (r"\leqslant", "<="),
        ("≥", ">="),
        (r"\gg", "gg"),
        (r"\rightarrow", "to"),
    ],
)
def test_a_sign_is_normalised_and_the_text_keeps_it(printed, sign):
    (relation,) = split_relations(f"a {printed} b")
    assert (relation.left, relation.sign, relation.right) == ("a", sign, "b")
    assert relation.text == f"a {printed} b"


@pytest.mark.parametrize("latex", ["a+b", r"a\neq b", r"a\not= b"])
def test_anything_else_is_a_bare_expression(latex):
    (relation,) = split_relations(latex)
    assert (relation.left, relation.sign, relation.right) == ("", "", latex)


def test_a_relation_has_the_label_and_the_line_of_its_row():
    latex = "a&=1\\label{x}\\\\\nb&=2\\nonumber\\\\\n&=3\\label{y}\\\\\nc&=4"
    found = [(r.label, r.line) for r in split_relations(latex)]
    assert found == [("x", 1), ("y", 2), ("y", 3), (None, 4)]


PIECES = r"a \beta 2 + - = < \le \sim , . & \\ \quad (a,b) x^2 \frac{a=b}{c} \mbox{and} \mbox{if}"


@given(st.lists(st.sampled_from([*PIECES.split(), " ", r"\ "]), max_size=12))
def test_every_relation_reads_back_as_itself(pieces):
    for relation in split_relations(" ".join(pieces)):
        assert_reads_back(relation)


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        ("(" * 10_000, "nested over 100"),
        ("a+" * 20_000, "longer than"),
        ("a=" * 300, "more than 200 relations"),
        (r"f=\begin{cases}1", "not closed"),
    ],
    ids=["nesting", "length", "relations", "unclosed"],
)
def test_too_much_is_refused(latex, cause):
    with pytest.raises(InputError, match=cause):
        split_relations(latex)
