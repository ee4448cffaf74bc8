"""One spelling for each name: ``\\sigma_{0}``, ``sigma_0`` and ``σ₀`` are all ``sigma0``."""

import re

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = frozenset(f"{_SMALL} upsilon phi chi psi omega ell {_CAPITAL}".split())
# A paper may use both shapes of a letter for different things; one stands in for a missing other.
VARIANTS = {f"var{name}": name for name in ("epsilon", "theta", "kappa", "rho", "sigma", "phi")}
ACCENTS = {
    "bar": "bar",
    "overline": "bar",
    "hat": "hat",
    "widehat": "hat",
    "tilde": "tilde",
    "widetilde": "tilde",
    "dot": "dot",
    "ddot": "ddot",
}
IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*")


def canonical(name: str) -> str:
    """The key under which a name is declared and looked up."""
    return re.sub(r"_(?=\d)", "", name)


def unused(taken: set[str], *names: str) -> str:
    """The first of ``names`` that is free, or else a numbered one. It is taken from then on."""
    numbered = (f"{names[0]}{n}" for n in range(1, len(taken) + 2))
    name = next(name for name in (*names, *numbered) if name not in taken)
    taken.add(name)
    return name


def name_latex(name: str) -> str:
    """LaTeX that reads back as the name."""
    parts = re.fullmatch(r"(.+?)(?:_(.+?)|(\d+))?((?:'|star)*)", name)
    if parts is None:
        return name
    base, word, digits, marks = parts.groups()
    subscript = word or digits
    return (
        _base_latex(base)
        + (f"_{{{_base_latex(subscript)}}}" if subscript else "")
        + marks.replace("star", "^{*}")
    )


def _base_latex(base: str) -> str:
    if base in GREEK or base in VARIANTS:
        return f"\\{base}"
    if len(base) == 1 or base.isdigit():
        return base
    for prefix in ("d", "Delta"):
        if base.startswith(prefix) and _is_letter(base.removeprefix(prefix)):
            return f"{_base_latex(prefix)}{' ' * (prefix != 'd')}{_base_latex(base[len(prefix) :])}"
    for accent in ("bar", "hat", "tilde", "ddot", "dot"):
        if base.endswith(accent) and _is_letter(base.removesuffix(accent)):
            return f"\\{accent}{{{_base_latex(base.removesuffix(accent))}}}"
    return "\\mathit{" + base.replace("_", "\\_") + "}"


def _is_letter(text: str) -> bool:
    return len(text) == 1 or text in GREEK
