"""Find the files that ship with survlib."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def bundled(name: str = "") -> Path:
    """A path under the book's root: inside the package in a wheel, and beside it in a checkout."""
    packed = PACKAGE / "_bundled"
    return (packed if packed.is_dir() else PACKAGE.parent) / name
