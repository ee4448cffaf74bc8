import pytest

from ousv_sym._errors import InputError
from ousv_sym.auditing.source.document import read_source
from ousv_sym.auditing.source.relations import split_relations


@pytest.fixture
def read(tmp_path):
    def read(text, **others):
        for name, content in {"main": text, **others}.items():
            (tmp_path / f"{name}.tex").write_text(content, encoding="utf-8")
        return read_source(tmp_path / "main.tex")

    return read


def texts(source):
    return [relation.text for display in source.displays for relation in display.relations]


@pytest.mark.parametrize(
    "name", ["equation", "eqnarray*", "align", "gather*", "multline", "displaymath", "flalign"]
)
def test_each_environment_is_a_display(read, name):
    assert texts(read(rf"$x=0$ \begin {{{name}}} a=b \end{{{name}}}")) == ["a=b"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$x$$y$ \$ $$a=b$$ \\[2pt] \[c=d\]", ["a=b", "c=d"]),
        (r"\begin{alignat*}{2} a&=b & c&=d \end{alignat*}", ["a=b", "c=d"]),
        (r"$$a=b \mbox{ if $t>0$}$$", ["a=b"]),
        (r"\newcommand{\f}[2][1]{#1+#2}$$\f{a}=\f[2]b$$", ["1+a=2+b"]),
        (r"\newcommand*\x{a}\renewcommand\x{b}\providecommand\x{c}$$\rho\x=1$$", [r"\rho b=1"]),
        (r"\def\x{a}$$\x=1$$\def\x{b}$$\x=2$$", ["a=1", "b=2"]),
        (r"\def\f(#1,#2){#2-#1}\def\g#1#2{#2#1}$$\f(a,b)=\g xyz$$", ["b-a=yxz"]),
        (r"\def\make#1{\def\f##1{#1+##1}}\make a$$\f b=1$$", ["a+b=1"]),
        (r"\DeclareMathOperator*{\V}{Var}$$\V X=1$$", [r"\operatorname{Var} X=1"]),
        (r"\DeclarePairedDelimiter\abs{|}{|}$$\abs*{x}=1$$", [r"\left|x\right|=1"]),
        (r"\def\be{\begin{equation}}\newcommand{\ee}{\end{equation}}\be a=b \ee", ["a=b"]),
        (r"\newenvironment{eq}{\[}{\]}\begin{eq}a=b\end{eq}", ["a=b"]),
        (r"\let\old\phi\let\phi=\varphi\def\f{\old}$$\phi=\f$$", [r"\varphi=\phi"]),
        (r"\def\e{\ensuremath{e}\xspace}$$\e=1$$", ["e=1"]),
        (r"\def\cite{\@ifnextchar[{\cite}{$}}\cite{x} $$a=b$$", ["a=b"]),
        ("% $$x=1$$\n$$a=5\\% %+x\n+\\beta%\nc$$", [r"a=5\% +\beta c"]),
        (r"\begin{verbatim}$$ %\end{verbatim}\verb|$$| \url{a%b} $$a=b$$", ["a=b"]),
        (r"\iffalse \ifx ab \else \fi $$x=1$$ \else $$a=b$$ \fi", ["a=b"]),
        (r"\newif\ifold \ifold $$x=1$$\fi \oldtrue \ifold $$a=b$$\else $$x=2$$\fi", ["a=b"]),
        (r"\input epsf $$x=1$$\begin{document}$$a=b$$\end{document}$$ \begin{comment}", ["a=b"]),
        ("It costs $5.\n\n$$a=b$$", ["a=b"]),
        ("", []),
    ],
)
def test_the_body_is_what_tex_would_print(read, text, expected):
    assert texts(read(text)) == expected


def test_an_unlabelled_display_is_placed_among_equation_labels(read):
    source = read(
        r"""$$a=0$$ \begin{align} a&=1\label{p}\\ a&=2\label{q} \end{align}
        $$a=3$$ \section{S}\label{s} \begin{figure}\label{f}\end{figure} $$a=4$$
        \begin{subequations}\label{r}\begin{equation} a=5 \end{equation}\end{subequations}"""
    )
    assert [(d.labels, d.after, d.offset, d.line) for d in source.displays] == [
        ((), None, 1, 1),
        (("p", "q"), None, 0, 1),
        ((), "q", 1, 2),
        ((), "q", 2, 2),
        (("r",), "q", 0, 3),
    ]
    assert source.displays[-1].relations[0].label == "r"


def test_an_input_file_keeps_its_own_lines(read):
    source = read(
        "\\input macros\n\\include{\\part}\n$$c=\\x$$",
        macros="\\def\\x{1}\\def\\part{one}\\endinput $$",
        one="\n\n\n$$a=\\x,\nb=2$$",
    )
    found = [(r.text, r.file.name, r.line) for d in source.displays for r in d.relations]
    assert found == [("a=1", "one.tex", 4), ("b=2", "one.tex", 5), ("c=1", "main.tex", 3)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1", "utf-16"])
def test_the_way_a_file_was_saved_changes_nothing(read, tmp_path, encoding):
    text = "Itô % é\n\n\\begin{equation}\na=b \\label{é}\n\\end{equation}\n"
    clean = read(text).displays
    (tmp_path / "main.tex").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_source(tmp_path / "main.tex").displays == clean


FIGURES = r"""\def\r{\rho} Let $\r = 0.1$.
\begin{equation} a=b \label{eq} \end{equation} Now $\r=0.2,$ and the decay is $20$ days.
\begin{table} \begin{tabular}{lc}
$\rho$ & -0.58 \\
$\rho_1$ & 0.05 $\mbox{day}^{-1}$ & $\theta$x \\ empty & \\ last & 18.9 \%
\end{tabular} \label{tab} \end{table} $z=1$"""


@pytest.mark.parametrize(
    ("anchor", "label", "expected"),
    [
        (r"$\rho=", None, ("0.1", 1)),
        (r"$ \r =", "eq", ("0.2", 2)),
        ("decay is", "eq", ("20", 2)),
        (r"$\rho$&", "tab", ("-0.58", 4)),
        (r"$\rho_1$ &", "tab", (r"0.05 \mbox{day}^{-1}", 5)),
        ("^{-1}$ &", "tab", (r"\theta x", 5)),
        ("last &", "tab", (r"18.9 \%", 5)),
        ("empty &", "tab", None),
        ("$z=", "tab", None),
        (r"$\rh", None, None),
        (r"$\rho=", "absent", None),
    ],
)
def test_a_figure_is_found_by_its_anchor(read, anchor, label, expected):
    found = read(FIGURES).find(anchor, label)
    assert (found and (found.right, found.line)) == expected


REFUSALS = {
    r"\def\a{\a}\a": "does it call itself",
    r"\def\a#1{\a{#1#1}}\a{" + "x" * 1000 + "}": "expand to over",
    r"\def\a{x\b}\def\b{\a}\a": "does it call itself",
    r"\newenvironment{e}{\begin{e}}{}\begin{e}": "does it call itself",
    r"\def\a#1{#1}\a{b": "lacks its closing }",
    r"\newcommand{\a}[x]{}": "0 to 9 arguments",
    r"\newcommand": "the file ends",
    r"\input{main}": "inputs itself",
    r"\input{absent}": "not a file",
    r"\iffalse": r"no \\fi",
    r"\begin{equation} a=b \begin{equation} c=d \end{equation}": "not closed",
    r"\begin{align} a=b \end{equation}": "not closed",
    r"\begin{table}\begin{center}\end{table}": "center.* not closed",
    r"\begin{verbatim}": "not closed",
    r"\[ f=\begin{cases} 1 \]": "cases.* not closed",
    r"a=b \end{equation}": "closes nothing",
    "$$a=b\n\n$$c=d$$": "not closed",
    "$$" + "{" * 10_000: "nested over",
    "$$" + "(" * 10_000 + "$$": "nested over",
    "$$a$$" * 5_001: "5,000 displays",
}


@pytest.mark.parametrize(("text", "cause"), REFUSALS.items(), ids=range(len(REFUSALS)))
def test_a_fault_is_refused_with_its_file_and_line(read, text, cause):
    with pytest.raises(InputError, match=rf"main\.tex, line 2: .*{cause}"):
        read("First line.\n" + text)


def test_files_are_limited_in_size_together(read):
    with pytest.raises(InputError, match="together are over the limit"):
        read(r"\input{big}\input{big}", big="%" * 1_500_000)


def test_the_paper(shared):
    source = read_source(shared / "paper" / "masoliver-perello-2002.tex")
    relations = [relation for display in source.displays for relation in display.relations]
    assert (len(source.displays), len(relations)) == (102, 128)
    assert [r.line for r in relations if r.label == "sigmapdfstat"] == [330]
    assert [r.condition for r in relations if r.label == "l"] == [r"\tau>0", r"\tau<0"]
    assert source.find(r"$1/\alpha$ &", "levestim").right == "19.6 days"
    for relation in relations:
        (again,) = split_relations(relation.text)
        assert (again.left, again.right, again.text) == (
            relation.left,
            relation.right,
            relation.text,
        )
