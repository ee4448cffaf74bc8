"""How much the reader accepts. Each limit is far above what a paper needs."""

MAX_BYTES = 2_000_000  # a file together with all that it inputs
MAX_INPUTS = 1_000
MAX_MACRO_DEPTH = 100
MAX_EXPANSION = 1_000_000  # characters that macros may produce, in all
MAX_NESTING = 100  # brackets, groups and environments
MAX_DISPLAY = 20_000  # characters in one display
MAX_DISPLAYS = 5_000
MAX_DISPLAYED = 500_000  # characters in all displays
MAX_RELATIONS = 200  # in one display
