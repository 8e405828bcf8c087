"""Cutting dictionary entries into graphones: pairs of letters and the phones that they spell."""

from __future__ import annotations

import importlib.util
import json
import random
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from lexlearn.errors import LexlearnError
from lexlearn.records import Pronunciation

Graphone: TypeAlias = tuple[str, Pronunciation]

_SAMPLE = 8000  # entries that Sequitur trains on; it is slow, and low orders need few


def segment(
    entries: Sequence[tuple[str, Pronunciation]], sequitur_model: Path | None = None
) -> list[list[Graphone]]:
    """Train a low-order Sequitur model, or take the given one, and segment what it can."""
    if importlib.util.find_spec("sequitur") is None:
        raise LexlearnError("training needs Sequitur: install lexlearn with its `train` extra")
    # Every letter and phone must be in the sample, however rare it is.
    covering = {symbol: entry for entry in entries for symbol in (*entry[0], *entry[1])}
    sample = random.Random(0).sample(list(entries), min(_SAMPLE, len(entries)))
    request = {
        "sample": [*sample, *covering.values()],
        "entries": entries,
        "model": str(sequitur_model or ""),
    }
    child = subprocess.run(
        [sys.executable, "-P", str(Path(__file__).with_name("sequitur_child.py"))],
        input=json.dumps(request),
        capture_output=True,
        text=True,
        check=False,
    )
    if child.returncode:
        cause = (child.stderr.strip().splitlines() or [f"exit status {child.returncode}"])[-1]
        raise LexlearnError(f"Sequitur failed on {sequitur_model or 'the lexicon'}: {cause}")
    return [merged for joint in json.loads(child.stdout) if joint and (merged := _merge(joint))]


def _merge(joint: list[list[list[str]]]) -> list[Graphone]:
    """Attach silent letters and unspelt phones to the graphone before them (at first, after).

    Then every graphone uses up input in both directions, which keeps the search simple.
    """
    merged: list[Graphone] = []
    for letters, phones in joint:
        if merged and not (letters and phones and all(merged[-1])):
            merged[-1] = (merged[-1][0] + "".join(letters), (*merged[-1][1], *phones))
        else:
            merged.append(("".join(letters), tuple(phones)))
    return merged if all(merged[-1]) else []
