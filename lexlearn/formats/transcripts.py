"""What other recognizers wrote: CTM and six shapes of JSON, recognised by content."""

from __future__ import annotations

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from lexlearn.errors import InputError
from lexlearn.formats.lexicon import is_special
from lexlearn.formats.text import LONGEST_LINE, read_text
from lexlearn.records import UNKNOWN, Seconds, TimedWord, Transcript

_WORD = re.compile(r"(\d+(?:[.,:]\d+)+|[^\W_]+(?:['.&-][^\W_]+)*'?(?<!\d'))([^\w\s]*)")
_JSON_START = re.compile(r'^\s*(?=\{\s*["}]|\[\s*[{\]])', re.MULTILINE)
_SPACE = re.compile(r"\s*")
_LATEST: Seconds = 1e7
_TITLE_LINES = 3


def read_transcripts(path: Path) -> list[Transcript]:
    text = read_text(path)
    start = _JSON_START.search(text)
    if start and len(list(filter(str.strip, text[: start.start()].split("\n")))) <= _TITLE_LINES:
        return [
            Transcript(recording=None, words=_ordered(list(_json_words(path, text, start.end()))))
        ]
    return _read_ctm(path, text)


def _ordered(words: list[TimedWord]) -> tuple[TimedWord, ...]:
    return tuple(sorted(words, key=lambda word: word.start))


def _number(value: Any) -> float:
    number = float(value.replace(",", ".") if isinstance(value, str) else value)
    if not abs(number) < _LATEST:
        raise ValueError(f"{value!r} is out of range")
    return number


def _words(
    text: str, start: Any, end: Any, confidence: Any = None, channel: int = 0
) -> list[TimedWord]:
    """The words of a token or a phrase, with its time shared out by their lengths."""
    text = re.sub(r"\(\d+\)$", "", text.strip()).replace("\u2019", "'")
    if text.lower() in (UNKNOWN, "[unk]"):
        found = [(UNKNOWN, "")]
    else:
        found = [] if is_special(text) else _WORD.findall(text)
    start, end = max(_number(start), 0), _number(end)
    sure = None if confidence is None else min(max(_number(confidence), 0), 1)
    pace = max(end - start, 0) / max(sum(len(word) for word, _ in found), 1)
    words = []
    for word, trailing in found:
        end = start + pace * len(word)
        times = {"start": round(start, 3), "end": round(end, 3)}
        words.append(
            TimedWord(text=word, **times, confidence=sure, channel=channel, trailing=trailing)
        )
        start = end
    return words


def _read_ctm(path: Path, text: str) -> list[Transcript]:
    recordings: defaultdict[str, list[TimedWord]] = defaultdict(list)
    titles = 0
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > LONGEST_LINE:
            raise InputError(path, f"longer than the limit of {LONGEST_LINE:,} characters", number)
        if not (fields := line.split()) or fields[0].startswith((";;", "#")):
            continue
        try:
            name, channel, start, length, word, *rest = fields
            sure = rest[0] if rest and rest[0].upper() not in ("NA", "-") else None
            end = _number(start) + _number(length)
            words = _words(word, start, end, sure, int(channel.upper() in ("2", "B")))
        except ValueError:
            titles += 1
            if (
                recordings
                or titles > _TITLE_LINES
                or any(re.fullmatch(r"[\d.]+\.\d+", f) for f in fields[2:4])
            ):
                cause = (
                    "expected JSON, or CTM: recording, channel, start, duration, word, [confidence]"
                )
                raise InputError(path, cause, number) from None
        else:
            recordings[name] += words
    if not recordings:
        raise InputError(
            path, "not a transcript with word times: expected CTM or a recognizer's JSON"
        )
    return [Transcript(recording=name, words=_ordered(words)) for name, words in recordings.items()]


def _json_words(path: Path, text: str, at: int) -> Iterator[TimedWord]:
    """Vosk and PocketSphinx write one object after another."""
    decoder = json.JSONDecoder()
    while at < len(text):
        try:
            value, end = decoder.raw_decode(text, at)
            for document in value if isinstance(value, list) else [value]:
                for word in _document(document):
                    word.text.encode()  # JSON can spell half a surrogate pair
                    yield word
        except json.JSONDecodeError as error:
            raise InputError(path, f"not valid JSON: {error.msg}", error.lineno) from None
        except (
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            OverflowError,
            RecursionError,
        ) as error:
            cause = f"no field {error}" if isinstance(error, KeyError) else str(error)[:200]
            line = text.count("\n", 0, at) + 1
            raise InputError(
                path, f"not a recognizer's JSON that lexlearn reads: {cause}", line
            ) from None
        at = end + len(_SPACE.match(text, end)[0])  # type: ignore[index]


def _document(data: dict[str, Any]) -> Iterator[TimedWord]:
    if "segments" in data or ("start" in data and "text" in data):
        for segment in data.get("segments", [data]):
            yield from _whisper_segment(segment)
    elif "transcription" in data:
        for segment in data["transcription"]:
            yield from _whisper_cpp_segment(segment)
    elif "results" in data:
        yield from _aws(data["results"])
    elif "b" in data and "t" in data:
        for word in data.get("w", [data]):
            yield from _words(
                word["t"], word["b"], _number(word["b"]) + _number(word["d"]), word.get("p")
            )
    elif "alternatives" in data:
        for best in data["alternatives"][:1]:
            yield from _document(best)
    elif "result" in data:
        for word in data["result"]:
            yield from _words(word["word"], word["start"], word["end"], word.get("conf"))
    elif "partial" not in data and data.get("text") != "":
        raise ValueError("it has no words with times")


def _whisper_segment(segment: dict[str, Any]) -> Iterator[TimedWord]:
    if not (words := segment.get("words")):
        sure = math.exp(min(segment["avg_logprob"], 0)) if "avg_logprob" in segment else None
        yield from _words(segment["text"], segment["start"], segment["end"], sure)
        return
    end = segment.get("start", 0)
    for n, word in enumerate(words):
        # whisperX gives no times for words that it could not align.
        later = (w["start"] for w in words[n + 1 : n + 20] if w.get("start") is not None)
        timed = word.get("start") is not None and word.get("end") is not None
        start, end = (word["start"], word["end"]) if timed else (end, next(later, segment["end"]))
        yield from _words(word["word"], start, end, word.get("probability", word.get("score")))


def _whisper_cpp_segment(segment: dict[str, Any]) -> Iterator[TimedWord]:
    tokens = [
        token for token in segment.get("tokens", ()) if not token["text"].startswith(("[_", "<|"))
    ]
    if not tokens or not all("offsets" in token for token in tokens):
        span = segment["offsets"]
        yield from _words(segment["text"], span["from"] / 1000, span["to"] / 1000)
        return
    starts = [n for n, token in enumerate(tokens) if not n or token["text"].startswith(" ")]
    for first, last in zip(starts, [*starts[1:], len(tokens)], strict=True):
        spoken = [t for t in tokens[first:last] if any(map(str.isalnum, t["text"]))] or tokens[
            first:last
        ]
        yield from _words(
            "".join(token["text"] for token in tokens[first:last]),
            spoken[0]["offsets"]["from"] / 1000,
            spoken[-1]["offsets"]["to"] / 1000,
            min(token["p"] for token in spoken),
        )


def _aws(results: dict[str, Any]) -> list[TimedWord]:
    words: list[TimedWord] = []
    channels = results.get("channel_labels", {}).get("channels") or [results]
    for channel, holder in enumerate(channels):
        for item in holder["items"]:
            best = item["alternatives"][0]
            if "start_time" in item:
                words += _words(
                    best["content"],
                    item["start_time"],
                    item["end_time"],
                    best.get("confidence"),
                    channel,
                )
            elif words:
                words[-1] = replace(words[-1], trailing=best["content"])
    return words
