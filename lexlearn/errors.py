"""Errors that a user can act on. The fronts show them without a traceback."""

from __future__ import annotations

from pathlib import Path


class LexlearnError(Exception):
    """The base of every error that lexlearn raises on purpose."""


class InputError(LexlearnError):
    """A file that cannot be used. The message names the file, the line and the cause."""

    def __init__(self, path: Path | str, cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path, self.cause, self.line = path, cause, line

    def __str__(self) -> str:
        where = f"{self.path}, line {self.line}" if self.line else self.path
        return f"{where}: {self.cause}"


class UsageError(LexlearnError):
    """A request that makes no sense as it was put: a bad value, phone or spelling."""


class NotFoundError(LexlearnError):
    """No word, release or recording has that name."""


class ConflictError(LexlearnError):
    """Someone else changed it first, or is running the same job."""
