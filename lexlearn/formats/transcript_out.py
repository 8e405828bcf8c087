"""Writing a transcript."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Literal, TypeAlias

from lexlearn.records import TimedWord

TranscriptFormat: TypeAlias = Literal["text", "ctm", "json"]
ENDINGS: dict[TranscriptFormat, str] = {"text": ".txt", "ctm": ".ctm", "json": ".json"}


def format_transcript(name: str, words: Sequence[TimedWord], shape: TranscriptFormat) -> str:
    """`json` has Whisper's shape, with the whole recording as one segment."""
    text = " ".join(word.text + word.trailing for word in words)
    if shape == "text":
        return text + "\n"
    if shape == "ctm":
        return "".join(
            f"{'_'.join(name.split())} {w.channel + 1} {w.start:.2f} {w.end - w.start:.2f} "
            f"{w.text.replace(' ', '_')}"
            + ("\n" if w.confidence is None else f" {w.confidence:.2f}\n")
            for w in words
        )
    timed = [
        {
            "word": f" {w.text}{w.trailing}",
            "start": w.start,
            "end": w.end,
            "probability": w.confidence,
        }
        for w in words
    ]
    segments = (
        [{"start": words[0].start, "end": words[-1].end, "text": text, "words": timed}]
        if words
        else []
    )
    return json.dumps({"text": text, "segments": segments}, ensure_ascii=False) + "\n"
