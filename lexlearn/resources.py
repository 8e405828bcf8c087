"""Files that come with lexlearn and with PocketSphinx."""

from __future__ import annotations

import importlib.util
from pathlib import Path

from lexlearn.errors import LexlearnError

_PACKAGE = Path(__file__).parent


def packaged(name: str) -> Path:
    """`migrations` and `jobs` lie inside an installed package, and beside it in a checkout."""
    return _PACKAGE / name if (_PACKAGE / name).exists() else _PACKAGE.parent / name


def stock(name: str) -> Path:
    """A file of PocketSphinx's English model, found without loading its library."""
    spec = importlib.util.find_spec("pocketsphinx")
    if spec is None or spec.origin is None:
        raise LexlearnError("PocketSphinx is not installed")
    return Path(spec.origin).parent / "model" / "en-us" / name
