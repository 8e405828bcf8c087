"""Keeping a running PocketSphinx decoder on the current release."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any


class ReleaseFollower:
    """Call `refresh` between utterances; it costs one look at a link unless there is news.

    >>> follower = ReleaseFollower("/var/lib/lexlearn", decoder)  # doctest: +SKIP
    >>> follower.refresh()  # doctest: +SKIP
    True
    """

    def __init__(self, home: str | os.PathLike[str], decoder: Any) -> None:
        self._link = Path(home) / "releases" / "current"
        self._decoder = decoder
        self.release: Path | None = None
        """The folder of the release that the decoder has, once it has one."""

    def refresh(self) -> bool:
        """Load the current release if the decoder has another. Returns whether it did."""
        current = self._link.resolve()  # once, so that both files are of one release
        if current == self.release or not current.is_dir():
            return False
        config = self._decoder.config
        config["dict"] = str(current / "pocketsphinx" / "lexicon.dict")
        config["lm"] = str(current / "pocketsphinx" / "lm.bin")
        self._decoder.reinit(config)
        self.release = current
        return True
