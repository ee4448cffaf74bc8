"""Find the data folders that ship with the package."""

from pathlib import Path


def bundled(*parts: str) -> Path:
    """A path under ``derivations``, ``paper_checks`` or ``codegen``, in a wheel or a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "_bundled"
    return (installed if installed.is_dir() else package.parent).joinpath(*parts)
