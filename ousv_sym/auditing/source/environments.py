"""The LaTeX environments that matter to the reader, by what they do."""


def _starred(names: str) -> frozenset[str]:
    return frozenset(name + star for name in names.split() for star in ("", "*"))


DISPLAYS = _starred(
    "equation eqnarray align alignat xalignat flalign gather multline displaymath dmath"
    " IEEEeqnarray"
)
# Inside a display, these only arrange rows.
ALIGNMENTS = _starred("split aligned alignedat gathered multlined")
CASES = _starred("cases dcases")
# These are followed by a count or a description of their columns.
WITH_COLUMNS = _starred("alignat xalignat alignedat array IEEEeqnarray")
FLOATS = _starred("table figure sidewaystable sidewaysfigure wraptable wrapfigure longtable")
TABULARS = _starred("tabular tabularx tabulary longtable")
