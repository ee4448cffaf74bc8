"""Put one claim to the test, and say how its derived side was found."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

from ousv_sym._errors import InputError
from ousv_sym.auditing.claims import Claim
from ousv_sym.auditing.diagnosis import Trial
from ousv_sym.auditing.findings import Finding
from ousv_sym.auditing.judging import Outcome, judge, worst
from ousv_sym.auditing.scope import Context, Scope, read_printed
from ousv_sym.auditing.source.relations import Relation
from ousv_sym.calculus.derive import derivation
from ousv_sym.calculus.quantities import Quantities
from ousv_sym.calculus.steps import Step
from ousv_sym.reading.formula import read
from ousv_sym.reading.printing import to_latex


def try_claim(context: Context, claim: Claim, relation: Relation) -> tuple[Trial, Outcome]:
    """Judge the relation in each case of ``when``; the trial is that of the worst."""
    # An equation such as y'' + y = 0 is all in its left side.
    on_left = bool(claim.equations) and relation.right == "0"
    text = relation.left if on_left else relation.right
    offset = 0 if on_left else len(relation.text) - len(text)
    scopes = [Scope(context, claim, when) for when in claim.when or ("",)]
    formulas = [read_printed(relation, partial(read, table=x.table()), text) for x in scopes]
    premises = tuple(scopes[0].used)
    outcomes = [
        judge(s, relation, formula.expr) for s, formula in zip(scopes, formulas, strict=True)
    ]
    index = outcomes.index(worst(outcomes))

    def judge_text(candidate: str) -> Outcome:
        found = []
        for scope in (scopes[index], *scopes[:index], *scopes[index + 1 :]):
            found.append(judge(scope, relation, read(candidate, scope.table()).expr))
            if not found[-1].comparison.holds:
                break
        return worst(found)

    scope, outcome = scopes[index], outcomes[index]
    return Trial(scope, scope.table(), formulas[index], offset, judge_text, premises), outcome


def explained(finding: Finding, trial: Trial, outcome: Outcome) -> Finding:
    """With the steps, and with a transform written in terms of its abbreviations."""
    scope = trial.scope
    steps = (*map(_step_texts, scope.quantities.steps()), *finding._evidence.steps)
    finding = replace(finding, _evidence=replace(finding._evidence, steps=steps))
    if scope.quantities.transforms and outcome.near is None and scope.claim.quantity:
        setting = scope.claim.setting
        with suppress(InputError):  # it uses the paper's notation, which derive does not know
            found = derivation(
                scope.claim.quantity, Quantities(setting.model, setting.start, scope.context.solved)
            )
            if found.expr == outcome.form:
                return with_derived(finding, found._latex(), found._text())
    return finding


def with_derived(finding: Finding, latex: str, text: str) -> Finding:
    return replace(finding, derived=latex, _evidence=replace(finding._evidence, derived_text=text))


@lru_cache(maxsize=1_000)
def _step_texts(step: Step) -> tuple[str, str]:
    return step.text, "" if step.equation is None else to_latex(step.equation)
