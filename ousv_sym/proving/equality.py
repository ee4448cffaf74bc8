"""Are two formulas equal? A proof, a counterexample, or an honest "cannot tell"."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import sympy as sp

from ousv_sym.algebra.balls import NotEvaluable, Point, Re, is_sharp, refinements
from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.algebra.domains import Domains, sign, symbol_in
from ousv_sym.algebra.rational import is_zero, logarithm
from ousv_sym.algebra.series import Approach, NoExpansion, limit
from ousv_sym.proving.space import Gap, Space, point_text

PROOF_SECONDS = 10
SEARCH_SECONDS = 20
POINTS = 60
_SAFEGUARD_POINTS = 6
_AGREEING_BITS = 140  # over 40 digits
_ENOUGH_POINTS = 20


@dataclass(frozen=True)
class Comparison:
    """``reason`` is the argument for the verdict. ``off_branch`` is where a proved formula fails
    with principal logarithms."""

    verdict: Literal["proved", "numerical", "refuted", "undecided"]
    reason: str
    gap: Gap | None = None
    off_branch: Gap | None = None

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "numerical")


@dataclass
class _Survey:
    agreed: int = 0
    unclear: int = 0
    gap: Gap | None = None


def compare(printed: sp.Expr, derived: sp.Expr, space: Space | Domains) -> Comparison:
    """Judge ``printed = derived`` on the whole space."""
    space = space if isinstance(space, Space) else Space(space)
    symbols = printed.free_symbols | derived.free_symbols
    try:
        with time_limit(SEARCH_SECONDS, "the evaluation"):
            first = _survey(printed, derived, space.points(symbols, _SAFEGUARD_POINTS), 1_100)
        proof, obstacle = _prove(printed, derived, space, first.gap is not None)
        if proof == "exact" and first.gap:
            at = point_text(first.gap.point)
            return Comparison("undecided", f"The sides simplify alike, yet differ at {at}.")
        if proof == "exact" and first.agreed + first.unclear:
            return Comparison("proved", "The difference reduces exactly to zero.")
        whole = first
        if not first.gap:
            with time_limit(SEARCH_SECONDS, "the evaluation"):
                bits = 1_100 if proof else 17_000
                whole = _survey(printed, derived, space.points(symbols, POINTS), bits, not proof)
    except NotEvaluable as error:
        return Comparison("undecided", f"There is no way to evaluate {error}.")
    except OverBudget as error:
        return Comparison("undecided", f"No verdict, since {error}.")
    if proof == "continued" and whole.gap and _turns_on_real_axis(printed, space):
        proof = None
    if proof == "continued" and _agree_near_start(printed, derived, space):
        reason = f"Both sides have the same derivative in {space.along}, and the same value at 0."
        return Comparison("proved", reason, off_branch=whole.gap)
    if whole.gap:
        return Comparison("refuted", "The two sides differ at an admissible point.", whole.gap)
    enough = _ENOUGH_POINTS if symbols else 1
    if whole.agreed >= max(enough, 4 * whole.unclear):
        agreement = f"the sides agree to 40 digits at {whole.agreed} points"
        return Comparison("numerical", f"There is no proof ({obstacle}), but {agreement}.")
    return Comparison(
        "undecided", f"There is no proof ({obstacle}), and too few points could be evaluated."
    )


def _survey(
    printed: sp.Expr, derived: sp.Expr, points: Iterable[Point], bits: int, deep: bool = False
) -> _Survey:
    """Look for a gap. A ``deep`` look goes on past 40 digits at the first few points."""
    survey = _Survey()
    for index, point in enumerate(points):
        agrees = defined = False
        for a, b in refinements((printed, derived), point, bits):
            defined = a.is_finite() and b.is_finite()
            if defined and not a.overlaps(b):
                survey.gap = Gap(point, a, b)
                if all(is_sharp(x, 40) or 0 in x for x in (a, b)):
                    return survey
            agrees = is_sharp(a, _AGREEING_BITS) and is_sharp(b, _AGREEING_BITS)
            if agrees and not (deep and index < 3):
                break
        if survey.gap:
            return survey
        survey.agreed += agrees
        survey.unclear += not agrees and (defined or deep)
    return survey


def _prove(
    printed: sp.Expr, derived: sp.Expr, space: Space, differs: bool
) -> tuple[Literal["exact", "continued"] | None, str]:
    """The kind of proof, or what stood in its way."""
    is_product = _has_nested_exponential(derived) and printed != 0
    difference = logarithm(printed) - logarithm(derived) if is_product else printed - derived
    try:
        with time_limit(PROOF_SECONDS, "the proof"):
            if not differs and is_zero(_with_signs(difference, space)):
                return "exact", ""
            along = space.along
            if along is not None and difference.has(along) and _is_multivalued(difference, along):
                continued = not differs or _agree_near_start(printed, derived, space)
                if continued and is_zero(difference.diff(along)):
                    return ("continued" if _same_start(printed, derived, along) else None), ""
            if is_product and not differs and is_zero(printed - derived):
                return "exact", ""
    except OverBudget as error:
        return None, str(error)
    except (ZeroDivisionError, NoExpansion):
        return None, "a side is undefined"
    return None, "the difference does not reduce to zero"


def _with_signs(expr: sp.Expr, space: Space) -> sp.Expr:
    """A narrowed domain may fix a sign that its symbol does not know."""
    unsigned = (x for x in expr.free_symbols if x.is_nonnegative is None and x in space.domains)
    return expr.xreplace({x: symbol_in(x.name, space.domains[x]) for x in unsigned})


def _has_nested_exponential(expr: sp.Expr) -> bool:
    factors = (factor.as_base_exp()[1] for factor in sp.Mul.make_args(expr))
    return any(exponent.has(sp.exp, sp.log) for exponent in factors)


def _is_multivalued(expr: sp.Expr, along: sp.Symbol) -> bool:
    functions = expr.atoms(sp.log, sp.atan, sp.atanh, sp.acosh, sp.asinh)
    return any(function.has(along) for function in functions)


def _turns_on_real_axis(printed: sp.Expr, space: Space) -> bool:
    """A root or logarithm of a real function that passes zero jumps too, but at no branch cut."""
    roots = [x.base for x in printed.atoms(sp.Pow) if not x.exp.is_Integer]
    arguments = [*roots, *(x.args[0] for x in printed.atoms(sp.log, sp.Abs))]
    real = (x for x in arguments if x.has(space.along) and Re(x) == x)
    return any(sign(x, space.domains) != ">0" for x in real)


def _same_start(printed: sp.Expr, derived: sp.Expr, along: sp.Symbol) -> bool:
    difference = (printed - derived).xreplace({along: sp.S.Zero})
    try:
        return is_zero(difference)
    except ZeroDivisionError:
        return is_zero(limit(printed - derived, Approach(along))[0])


def _agree_near_start(printed: sp.Expr, derived: sp.Expr, space: Space) -> bool:
    """The safeguard of a continued proof: no logarithm has yet had time to reach its cut."""
    symbols = printed.free_symbols | derived.free_symbols
    early = ({**point, space.along: sp.Rational(1, 1000)} for point in space.points(symbols, 3))
    survey = _survey(printed, derived, early, 1_100)
    return survey.agreed > 0 and not survey.gap


def weakest(comparisons: Iterable[Comparison]) -> Comparison:
    """The verdict on several statements together; the first of equals, unless one left a branch."""
    ranks = ("refuted", "undecided", "numerical", "proved")
    return min(comparisons, key=lambda x: (ranks.index(x.verdict), x.off_branch is None))
