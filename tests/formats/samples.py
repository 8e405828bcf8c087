"""One short utterance as each recognizer writes it."""

import json

_SAID = [("Call", 0.5, 1.0, 0.9), ("Müller", 1.0, 1.5, 0.4)]


def _json(value):
    return json.dumps(value, indent=1, ensure_ascii=False) + "\n"


def _each(*keys):
    return [dict(zip(keys, word, strict=True)) for word in _SAID]


def _token(text, start, end, p):
    return {"text": text, "offsets": {"from": start, "to": end}, "p": p}


_WHISPER = [w | {"word": f" {w['word']},"} for w in _each("word", "start", "end", "probability")]
_TOKENS = [
    ("[_BEG_]", 0, 0, 1),
    (" Call", 500, 1000, 0.9),
    (" Mü", 1000, 1200, 0.4),
    ("ller", 1200, 1500, 0.8),
    (".", 1500, 1900, 0.1),
]
_SPHINX = [
    {"b": 0, "d": 0.5, "p": 1, "t": "<sil>"},
    *({"b": s, "d": e - s, "p": p, "t": f"{t}(2)"} for t, s, e, p in _SAID),
]
_AWS = [
    *(
        {
            "start_time": str(s),
            "end_time": str(e),
            "alternatives": [{"confidence": str(p), "content": t}],
        }
        for t, s, e, p in _SAID
    ),
    {"alternatives": [{"confidence": "0.0", "content": "."}]},
    {"start_time": "2", "end_time": "3", "alternatives": [{"confidence": "1.0", "content": "***"}]},
]

EXPECTED = _SAID
TRANSCRIPTS = {
    "ctm": ";; comment\ncall A 0.5 0.5 Call 0.9\ncall A 1.0 0.5 Müller 0.4\ncall A 2 1 [noise] 1\n",
    "vosk": _json({"partial": "call"})
    + _json({"result": _each("word", "start", "end", "conf"), "text": "x"})
    + _json({"text": ""}),
    "whisper": _json({"segments": [{"start": 0, "end": 2, "text": "x", "words": _WHISPER}]}),
    "whisperx": _json(
        {"segments": [{"start": 0, "end": 2, "words": _each("word", "start", "end", "score")}]}
    ),
    "whisper.cpp": _json(
        {"transcription": [{"text": "x", "tokens": [_token(*token) for token in _TOKENS]}]}
    ),
    "pocketsphinx": json.dumps({"b": 0, "d": 2, "p": 1, "t": "x", "w": _SPHINX}, ensure_ascii=False)
    + "\n",
    "aws": _json({"results": {"items": _AWS}}),
}
