"""Entry point: gather the commands, and turn bad input into one message and exit 2."""

import codecs
import gc
import io
import os
import sys
import unicodedata
from typing import Annotated

import typer

from ousv_sym import __version__
from ousv_sym._errors import InputError
from ousv_sym.cli.audit import audit
from ousv_sym.cli.check import check
from ousv_sym.cli.derive import derive
from ousv_sym.cli.fit import fit
from ousv_sym.cli.generate import generate
from ousv_sym.cli.lessons import lessons
from ousv_sym.cli.simulate import simulate

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# A formula may begin with a minus sign, and must not be taken for an option, such as -h.
_TAKES_FORMULAS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}
app.command()(audit)
app.command(context_settings=_TAKES_FORMULAS)(derive)
app.command(context_settings=_TAKES_FORMULAS)(check)
app.command()(generate)
app.command()(fit)
app.command()(simulate)
app.command()(lessons)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ousv-sym {__version__}")
        raise typer.Exit


@app.callback()
def _ousv(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Derive formulas from SDEs, check printed ones against them, and generate NumPy code."""


def _plain(error: UnicodeError) -> tuple[str, int]:
    """Spell what the terminal's encoding lacks: Itô as Ito, and σ as sigma."""
    assert isinstance(error, UnicodeEncodeError)
    char = error.object[error.start]
    letter = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
    name = unicodedata.name(char, "?").lower().rpartition("letter ")[2]
    return letter or {"±": "+-", "−": "-"}.get(char, name), error.start + 1


def main(arguments: list[str] | None = None) -> None:
    # SymPy reads this when it is imported; its default of 1,000 costs an audit a sixth of its time.
    os.environ.setdefault("SYMPY_CACHE_SIZE", "100000")
    gc.set_threshold(100_000)  # algebra makes many small objects, and few cycles
    codecs.register_error("ousv_plain", _plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ousv_plain")
    try:
        app(args=arguments, prog_name="ousv")
    except InputError as error:
        print(f"ousv: error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again at its last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
