"""Match claims with the relations of a .tex file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from ousv_sym.auditing.claims import Claim, Place
from ousv_sym.auditing.findings import Unclaimed
from ousv_sym.auditing.source.document import Source
from ousv_sym.auditing.source.relations import Relation

_SPACING = re.compile(r"\\[,;:! ]|\\(?:q?quad|left|right|[Bb]igg?[lr]?)(?![A-Za-z])|[\s&~{}]")


@lru_cache(maxsize=20_000)
def _essence(latex: str | None) -> str:
    return _SPACING.sub("", latex or "")


def alike(a: str | None, b: str | None) -> bool:
    """Whether two pieces of LaTeX differ in spacing, sizes and braces alone."""
    return _essence(a) == _essence(b)


def locate(
    claims: Sequence[Claim], source: Source
) -> tuple[dict[str, Relation], tuple[Unclaimed, ...]]:
    """The relation of each claim that has one, and the relations that have no claim."""
    places = dict(_places(source))
    moved = {claim.place: place for claim in claims if (place := _by_text(claim, places))}
    for claim in claims:  # a label may have been renamed, or a display moved past one
        free = {place: x for place, x in places.items() if place not in moved.values()}
        if claim.place not in moved and (place := _by_text(claim, free, anywhere=True)):
            moved[claim.place] = place
    found: dict[str, Relation] = {}
    claimed = set()
    shifts: dict[str | None, int] = {}
    for claim in claims:
        place = claim.place
        if place.find is not None:
            found |= _in_text(claim, source)
            continue
        if place in moved:
            if moved[place].after == place.after:
                shifts[place.after] = moved[place].display - place.display
            place = moved[place]
        elif place.display:  # an edited display has moved as far as the one before it
            place = replace(place, display=place.display + shifts.get(place.after, 0))
        if place in places and (claim.place in moved or place not in moved.values()):
            found[claim.id] = places[place]
            claimed.add(place)
    unclaimed = (
        Unclaimed(name_of(place), relation.label, relation.line, relation.text)
        for place, relation in places.items()
        if place not in claimed
    )
    return found, tuple(unclaimed)


def _places(source: Source) -> Iterator[tuple[Place, Relation]]:
    parts: dict[Place, int] = {}
    for display in source.displays:
        for relation in display.relations:
            label = relation.label or next(iter(display.labels), None)
            place = Place(label) if label else Place(None, display.after, display.offset)
            parts[place] = parts.get(place, 0) + 1
            yield replace(place, part=parts[place]), relation


def _by_text(claim: Claim, places: dict[Place, Relation], anywhere: bool = False) -> Place | None:
    """The nearest place that holds the transcription; by the same label, unless ``anywhere``."""
    own, printed = claim.place, claim.printed
    same = [
        place
        for place, relation in places.items()
        if (anywhere or (place.label, place.after) == (own.label, own.after))
        and own.find is None
        and printed is not None
        and alike(relation.text, printed.text)
        and alike(relation.condition, printed.condition)
    ]
    distance = {x: (abs(x.display - own.display), abs(x.part - own.part)) for x in same}
    return min(same, key=distance.__getitem__, default=None)


def _in_text(claim: Claim, source: Source) -> dict[str, Relation]:
    """A table's cell or a formula in the text is the right side alone."""
    place, printed = claim.place, claim.printed
    found = source.find(place.find or "", place.label or place.after)
    if found and printed:
        text = printed.text.removesuffix(printed.right) + found.right
        found = replace(found, left=printed.left, sign=printed.sign, text=text)
    return {claim.id: found} if found else {}


def name_of(place: Place) -> str:
    if place.find is not None:
        return f"the text '{place.find}'"
    display = place.label or f"display {place.display} after {place.after or 'the start'}"
    return display + (f", part {place.part}" if place.part > 1 else "")
