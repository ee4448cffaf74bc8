"""`ousv lessons`: the course, as notebooks."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from ousv_sym._bundle import bundled
from ousv_sym._errors import InputError
from ousv_sym._files import write_atomic

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def lessons(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it does not exist.")],
) -> None:
    """Write a short course in stochastic calculus as notebooks.

    The solutions go to DIR/solutions. A file that is already there is left as it is.
    """
    # Report at the end, so that a closed pipe cannot leave half a course.
    print("\n".join(_write_course(folder)))


def _write_course(folder: Path) -> Iterator[str]:
    course = bundled("derivations")
    for script in (*sorted(course.glob("[0-9]*.py")), *sorted(course.glob("solutions/*.py"))):
        target = folder / script.relative_to(course).with_suffix(".ipynb")
        if os.path.lexists(target):
            yield f"kept  {target} (already there)"
            continue
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {target.parent}: {error.strerror}") from None
        write_atomic(target, _notebook(script))
        yield f"wrote {target}"


def _notebook(script: Path) -> str:
    import jupytext

    notebook = jupytext.reads(script.read_text(encoding="utf-8"), fmt="py:percent")
    notebook.metadata = {"kernelspec": _KERNEL}
    notebook.cells = [c for c in notebook.cells if "script-only" not in c.metadata.get("tags", ())]
    return f"{jupytext.writes(notebook, fmt='ipynb')}\n"
