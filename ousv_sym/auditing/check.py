"""Check one formula against a derived quantity."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from ousv_sym._errors import InputError, located
from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.auditing.claims import Claim, Paper, Setting
from ousv_sym.auditing.diagnosis import Trial, described
from ousv_sym.auditing.examiner import CLAIM_SECONDS
from ousv_sym.auditing.findings import Evidence, Finding
from ousv_sym.auditing.judging import Outcome, judge_sides
from ousv_sym.auditing.mending import mend_definition, repaired
from ousv_sym.auditing.scope import Context, Scope
from ousv_sym.auditing.source.relations import split_relations
from ousv_sym.calculus.derive import Derivation, derivation
from ousv_sym.calculus.model import DT, TIME
from ousv_sym.calculus.model_file import ModelSource, load_model
from ousv_sym.reading.definitions import Definition, definition, split_equation, with_definitions
from ousv_sym.reading.formula import Formula, read
from ousv_sym.reading.glyphs import glyphs
from ousv_sym.reading.names import canonical, name_latex
from ousv_sym.reading.restating import as_latex, as_text, reading_notes
from ousv_sym.reading.table import Table

_HINT = "Define it with --where 'name = ...'"
_SIGN = re.compile(
    r"[=<>≡≈≤≥≠]|\\(?:equiv|approx|simeq|sim|coloneqq|[lg]eq?|neq?|text|mbox|q?quad)"
)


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
    finding = Finding("check", "undecided", formula, _evidence=Evidence(subject=quantity))
    try:
        with time_limit(CLAIM_SECONDS, "the check"):
            return _checked(finding, scope, truth, list(_definitions(where)))
    except OverBudget as error:
        return replace(finding, notes=(f"No verdict: {error}.",))


def _checked(
    finding: Finding, scope: Scope, truth: Derivation, definitions: list[Definition]
) -> Finding:
    symbols = _table(scope, truth)
    table = with_definitions(symbols, definitions)
    for item in definitions:  # a fault in a definition is reported even if it goes unused
        if meaning := table.entries[item.name].value:
            meaning()
    truth = _at_constants(truth, table, definitions)

    def judge(text: str, names: Table = table) -> Outcome:
        return judge_sides(scope, read(text, names).expr, truth.expr, "=")

    with located("formula"):
        printed, offset, notes = _right_side(finding.printed)
        typed = read(printed[offset:], table)
    finding = replace(finding, printed=printed)
    formula = _in_latex(typed, table)
    if formula is not typed:
        offset, finding = 0, replace(finding, printed=formula.text)
    trial, outcome = Trial(scope, table, formula, offset, judge), judge(typed.text)
    bodies = {x: read(x.body, table) for x in definitions if table.entries[x.name].value}
    notes += [note for part in (typed, *bodies.values()) for note in reading_notes(part)]
    finding = described(replace(finding, notes=tuple(notes)), trial, outcome)
    shown = replace(truth, conditions=())  # the notes state them
    evidence = replace(finding._evidence, derived_text=shown._text(), reading=as_text(typed.tree))
    finding = replace(finding, derived=shown._latex(), _evidence=evidence)
    if finding.verdict != "refuted":
        return finding
    if bodies and (single := repaired(finding, trial, outcome, most=1)).correction:
        return single
    named = {item.name: _in_latex(body, table) for item, body in bodies.items()}
    for name, body, told in mend_definition(trial, outcome, named) if named else ():
        edited = [replace(x, body=body) if x.name == name else x for x in definitions]
        with suppress(InputError):
            if judge(typed.text, with_definitions(symbols, edited)).comparison.holds:
                note = f"The slip is in the definition of {name}. To mend it, {told}."
                correction = f"{name_latex(name)} = {body}"
                return replace(finding, correction=correction, notes=(note, *finding.notes))
    return repaired(finding, trial, outcome)


def _in_latex(formula: Formula, table: Table) -> Formula:
    """Corrections are given in LaTeX, so plain text is turned into it first."""
    if re.search(r"[\\{]", formula.text):
        return formula
    with suppress(InputError):
        if (converted := read(as_latex(formula.tree), table)).expr == formula.expr:
            return converted
    return formula


def _right_side(formula: str) -> tuple[str, int, list[str]]:
    """The relation, where its right side begins, and notes on all that goes unchecked."""
    glyphs(formula)  # refuses what is too long
    if not _SIGN.search(formula):
        return formula, 0, []
    relations = list(split_relations(formula))
    if len(relations) == 2 and not relations[0].sign:  # a bare formula, and then its condition
        relations = [replace(relations[0], condition=relations[1].text)]
    if len({(relation.left, relation.condition) for relation in relations}) != 1:
        raise InputError("it holds several relations; give one, and define the rest with --where")
    if "!=" in formula or any(x.sign not in ("=", "equiv", "sim", "") for x in relations):
        raise InputError("only an equality can be checked here; a claims file takes bounds too")
    *earlier, last = relations
    notes = [f"The left side '{last.left}' is taken to be the quantity."] * bool(last.left)
    notes += [f"The member '{x.right}' of the chain was not checked." for x in earlier]
    if last.condition:
        notes.append(f"The condition '{last.condition}' was left out: it must hold everywhere.")
    if last.sign == "sim":
        notes.append("It was checked as an exact equality; a claims file takes approximations too.")
    return last.text, len(last.text) - len(last.right), notes


def _at_constants(truth: Derivation, table: Table, definitions: list[Definition]) -> Derivation:
    """``--where 'u = -1'`` sets a symbol of the quantity, and so holds for both sides."""
    own = {canonical(x.name) for x in truth.expr.free_symbols}
    values = {x.name: read(x.body, table).expr for x in definitions if x.name in own}
    with located("--where"):
        return truth._substituted({name: x for name, x in values.items() if x.is_number})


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
