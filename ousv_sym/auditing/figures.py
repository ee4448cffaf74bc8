"""Findings on rounded figures."""

from dataclasses import replace

from ousv_sym._errors import InputError
from ousv_sym.algebra.balls import to_complex
from ousv_sym.auditing.diagnosis import witness
from ousv_sym.auditing.findings import Finding
from ousv_sym.auditing.forms import reduced
from ousv_sym.auditing.scope import Scope, read_printed
from ousv_sym.auditing.source.relations import Relation
from ousv_sym.proving.rounding import MAX_INPUTS, compare_figure, corner_range, read_figure
from ousv_sym.reading.printing import to_latex, to_text


def judge_figure(finding: Finding, scope: Scope, relation: Relation, quantity: str) -> Finding:
    """Recompute the figure from inputs that are each an interval."""
    if relation.sign not in ("=", "sim", "equiv", ""):
        raise InputError("a figure needs the sign =, or one for 'about'")
    figure = read_printed(relation, read_figure)
    (derived,) = reduced(scope.quantities, scope.value("quantity", quantity))
    inputs = {x: scope.domains.get(x) for x in sorted(derived.free_symbols, key=str)}
    unbounded = [
        x.name for x, domain in inputs.items() if not (domain and domain.measure.is_finite)
    ]
    if unbounded or len(inputs) > MAX_INPUTS:
        raise InputError(
            f"a figure must follow from at most {MAX_INPUTS} figures or bounded symbols"
            + (f", but it depends on {', '.join(unbounded)}" if unbounded else "")
        )
    comparison = compare_figure(figure, derived, inputs)
    finding = replace(
        finding,
        verdict=comparison.verdict,
        derived=to_latex(derived),
        notes=finding.notes + (comparison.reason,) * (comparison.verdict != "proved"),
        _evidence=replace(
            finding._evidence, derived_text=to_text(derived), steps=((comparison.reason, ""),)
        ),
    )
    if not comparison.gap:
        return finding
    if ends := corner_range(derived, inputs):
        note = f"Over the rounding of its inputs it runs from {ends[0]:.4g} to {ends[1]:.4g}."
        finding = replace(finding, notes=(*finding.notes, note))
    finding = replace(finding, witness=witness(comparison.gap))
    value = to_complex(derived, comparison.gap.point)
    if value is None or value.imag:
        return finding
    start, end = (len(relation.text) - len(relation.right) + at for at in figure.digits)
    digits = figure.spelling(value.real)
    spans = {"printed_edits": ((start, end),), "correction_edits": ((start, start + len(digits)),)}
    return replace(
        finding,
        correction=finding.printed[:start] + digits + finding.printed[end:],
        _evidence=replace(finding._evidence, **spans),  # type: ignore[arg-type]
    )
