"""Do slips get caught and mended? Change one token of a right formula of the paper, and audit it.

    python benchmarks/mutations.py [COUNT]

The changes are made on the LaTeX by regular expressions, with no knowledge of the repair search.
"""

import random
import re
import sys
import time
from collections import Counter
from dataclasses import dataclass, replace

import sympy as sp

from ousv_sym import InputError
from ousv_sym._bundle import bundled
from ousv_sym.auditing.audit import DEFAULT_PAPER
from ousv_sym.auditing.claims import read_claims
from ousv_sym.auditing.examiner import Examiner
from ousv_sym.auditing.forms import evaluable, reduced
from ousv_sym.auditing.locating import alike
from ousv_sym.auditing.scope import Context, Scope
from ousv_sym.reading.formula import read

SYMBOLS = [r"\alpha", r"\theta", r"\rho", r"\nu", "k", "t"]
TOKEN = re.compile(r"\\[A-Za-z]+|\^\d|(?<!_)\d|[-+]|(?<![A-Za-z])[kt](?![A-Za-z'])")


@dataclass(frozen=True)
class Result:
    claim: str
    mutant: str
    verdict: str
    restored: bool  # the correction has the value of the original
    same_text: bool


def replacements(token):
    if token in "+-":
        return ["-" if token == "+" else "+"]
    if token.isdigit():
        return [digit for digit in "1234568" if digit != token] + [""]
    if token[0] == "^":
        return [f"^{digit}" for digit in "234" if digit != token[1]] + [""]
    if token in (r"\sinh", r"\cosh"):
        return [r"\cosh" if token == r"\sinh" else r"\sinh"]
    if token in (*SYMBOLS, r"\omega", r"\eta", r"\zeta", r"\tau"):
        return [f" {other} " for other in SYMBOLS if other != token] + [" ", f"{token}^2"]
    return []


def mutants(text):
    for token in TOKEN.finditer(text):
        for new in replacements(token[0]):
            yield text[: token.start()] + new + text[token.end() :]


def value(scope, text):
    """At one fixed point, by SymPy's own arithmetic."""
    (expr,) = reduced(scope.quantities, read(text, scope.table()).expr)
    expr = evaluable(scope.quantities, expr)
    point = {x: sp.Float(random.Random(x.name).uniform(0.3, 0.9), 30) for x in expr.free_symbols}
    return complex(expr.xreplace(point).evalf(30))


def differ(a, b):
    return abs(a - b) > 1e-12 * max(abs(a), abs(b))


def run(count, seed=2002, only=None):
    paper = read_claims(bundled(*DEFAULT_PAPER))
    context = Context(paper, {claim.id: claim.printed for claim in paper.claims})
    examiner = Examiner(context)
    # An approximation may change beyond the orders that it keeps, and still hold.
    claims = [
        claim
        for claim in paper.claims
        if (only is None or claim.id in only)
        and claim.kind in ("", "expansion")
        and not (claim.compare or claim.order or "O}" in claim.printed.right)
        and examiner.finding(claim).holds
    ]
    pool = [(claim, text) for claim in claims for text in mutants(claim.printed.right)]
    random.Random(seed).shuffle(pool)
    results = []
    for claim, text in pool:
        original, scope = claim.printed, Scope(context, claim, next(iter(claim.when), ""))
        try:
            right = value(scope, original.right)
            if not differ(right, value(scope, text)):
                continue
        except (InputError, TypeError, ZeroDivisionError):  # the change left no formula
            continue
        left = original.text.removesuffix(original.right)
        relations = {**context.relations, claim.id: replace(original, right=text, text=left + text)}
        finding = Examiner(replace(context, relations=relations)).finding(claim)
        mended = finding.correction and finding.correction.removeprefix(left)
        restored = bool(mended) and not differ(right, value(scope, mended))
        results.append(
            Result(claim.id, text, finding.verdict, restored, alike(mended, original.right))
        )
        print(len(results), end="\r", file=sys.stderr)
        if len(results) == count:
            break
    return results


if __name__ == "__main__":
    began = time.perf_counter()
    results = run(int(sys.argv[1]) if sys.argv[1:] else 600)
    for result in results:
        if result.verdict != "refuted" or not result.restored:
            print(f"{result.verdict}, not mended: {result.claim}: {result.mutant}")
    formulas = len({result.claim for result in results})
    print(f"{len(results)} changes to {formulas} formulas in {time.perf_counter() - began:.0f} s")
    print("verdicts:", dict(Counter(result.verdict for result in results)))
    print(f"correction equal in value: {sum(x.restored for x in results) / len(results):.1%}")
    print(f"correction equal in text:  {sum(x.same_text for x in results) / len(results):.1%}")
