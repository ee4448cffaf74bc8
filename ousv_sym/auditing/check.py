"""Check one formula against a derived quantity."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ousv_sym._errors import InputError, located
from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.auditing.claims import Claim, Paper, Setting
from ousv_sym.auditing.diagnosis import Trial, described, repaired
from ousv_sym.auditing.examiner import CLAIM_SECONDS
from ousv_sym.auditing.findings import Evidence, Finding
from ousv_sym.auditing.judging import Outcome, judge_sides
from ousv_sym.auditing.scope import Context, Scope
from ousv_sym.auditing.source.relations import split_relations
from ousv_sym.calculus.derive import Derivation, derivation
from ousv_sym.calculus.model import DT, TIME
from ousv_sym.calculus.model_file import ModelSource, load_model
from ousv_sym.reading.definitions import Definition, definition, split_equation, with_definitions
from ousv_sym.reading.formula import read
from ousv_sym.reading.glyphs import glyphs
from ousv_sym.reading.restating import as_latex, as_text, reading_notes
from ousv_sym.reading.table import Table

_HINT = "Define it with --where 'name = ...'"
_SIGN = re.compile(r"=|≡|≈|\\(?:equiv|approx|simeq|sim|coloneqq)(?![A-Za-z])")


def check(
    quantity: str,
    formula: str,
    where: Iterable[str] | Mapping[str, str] = (),
    model: ModelSource = "ousv",
    start: str = "stationary",
) -> Finding:
    """Is ``formula``, in LaTeX or plain text, equal to the quantity that the SDEs give?

    ``where`` defines further names, as ``"d = ..."`` or ``{"d": "..."}``.
    """
    setting = Setting(load_model(model), str(start))
    scope = Scope(Context(Paper("", setting), {}), Claim("check", "check", setting))
    truth = derivation(quantity, scope.quantities)
    definitions = list(_definitions(where))
    table = with_definitions(_table(scope, truth), definitions)
    finding = Finding("check", "undecided", formula, _evidence=Evidence(subject=quantity))
    try:
        with time_limit(CLAIM_SECONDS, "the check"):
            for item in definitions:  # a fault in a definition is reported even if it goes unused
                if not item.parameters:
                    read(item.name, table)
            return _checked(finding, scope, table, truth)
    except OverBudget as error:
        return replace(finding, notes=(f"No verdict: {error}.",))


def _checked(finding: Finding, scope: Scope, table: Table, truth: Derivation) -> Finding:
    def judge(text: str) -> Outcome:
        return judge_sides(scope, read(text, table).expr, truth.expr, "=")

    with located("formula"):
        offset = _right_side(finding.printed)
        typed = read(finding.printed[offset:], table)
    notes = reading_notes(typed)
    if not re.search(r"[\\{]", finding.printed):  # plain text: corrections are given in LaTeX
        offset, finding = 0, replace(finding, printed=as_latex(typed.tree))
    trial = Trial(scope, table, read(finding.printed[offset:], table), offset, judge)
    outcome = judge(trial.formula.text)
    finding = described(replace(finding, notes=tuple(notes)), trial, outcome)
    shown = replace(truth, conditions=())  # the notes state them
    evidence = replace(finding._evidence, derived_text=shown._text(), reading=as_text(typed.tree))
    finding = replace(finding, derived=shown._latex(), _evidence=evidence)
    return repaired(finding, trial, outcome) if finding.verdict == "refuted" else finding


def _right_side(formula: str) -> int:
    """Where the formula proper begins, after any left side."""
    glyphs(formula)  # refuses what is too long
    signs = list(
        _SIGN.finditer(re.sub(r"\\(?:label|tag)\s*\{[^{}]*\}", lambda x: " " * len(x[0]), formula))
    )
    if len(signs) > 1 and len({relation.left for relation in split_relations(formula)}) > 1:
        raise InputError("it holds several relations; give one, and define the rest with --where")
    return signs[-1].end() if signs else 0


def _definitions(where: Iterable[str] | Mapping[str, str]) -> Iterable[Definition]:
    if isinstance(where, Mapping):
        where = [f"{head} = {body}" for head, body in where.items()]
    for text in [where] if isinstance(where, str) else where:
        place = f"--where {text[:40]!r}"
        with located(place):
            head, body = split_equation(text)
        yield definition(head, body.strip(), place)


def _table(scope: Scope, truth: Derivation) -> Table:
    """The model's parameters and the quantity's variables, and nothing that could be mistaken."""
    quantities = scope.quantities
    is_given = quantities.process is quantities.given
    starts = [x for x in quantities.start_symbols.values() if is_given or truth.expr.has(x)]
    used = read(truth.quantity, quantities.table()).values.values()
    own = [x for x in (*quantities.lags, DT) if any(value.has(x) for value in used)]
    own += [found.variable for found in quantities.transforms.values()]
    symbols = [*quantities.model.parameters, *starts, *truth.variables, *own, TIME]
    unset = [x.name for x in quantities.start_symbols.values() if x not in starts]
    hint = _HINT + (f"; {', '.join(unset)} needs --start given" if unset else "")
    return Table(times=frozenset([TIME.name]), hint=hint).with_symbols(symbols)
