"""The errors that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the place and the cause; the command line exits with 2."""


class NoClosedForm(InputError):
    """A sound request that the engine cannot solve. An audit leaves such a claim undecided."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put ``place`` (a file, a line, a key) in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def quoted(text: str, longest: int = 60) -> str:
    """A user's text as it was typed, for a message of one line."""
    line = "".join(char if char.isprintable() else "?" for char in " ".join(text.split()))
    return f"'{line if len(line) <= longest else line[: longest - 3] + '...'}'"
