"""The cloud services, which take a spelling or a respelling."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from anyascii import anyascii
from num2words import num2words

from lexlearn.formats.arpabet import respelling
from lexlearn.formats.exports.target import Budget, Export, Target, UnfitError
from lexlearn.records import NewWord, Row

_AWS_PIECE = re.compile(r"[A-Z]{2,}(?![a-z])|[A-Z]?[a-z]+(?:'[a-z]+)*|[A-Z]|\d|[&+#@]")
_SYMBOLS = {"&": "and", "+": "plus", "#": "sharp", "@": "at"}


def aws(words: Sequence[NewWord], _: Target) -> Export:
    """`DynamoDB2` is the phrase `Dynamo-D.B.-two`."""
    header = "Phrase\tSoundsLike\tIPA\tDisplayAs\n"
    budget = Budget(50_000 - len(header), "50 KB")

    def spoken(piece: str) -> str:
        if piece.isupper() and len(piece) <= 3:
            return "".join(f"{letter}." for letter in piece)
        return str(num2words(int(piece))) if piece.isdigit() else _SYMBOLS.get(piece, piece)

    def row(word: NewWord) -> str:
        phrase = "-".join(map(spoken, _AWS_PIECE.findall(anyascii(word.spelling))))
        line = f"{phrase}\t\t\t{word.spelling}\n"
        if not phrase or len(line) > 256:
            raise UnfitError("an entry needs English letters, and at most 256 characters")
        budget.spend(len(line.encode()))
        return line

    export = Export()
    export.files["vocabulary.txt"] = header + "".join(export.entries(words, row))
    return export


def _respellings(word: NewWord) -> list[str]:
    found = [text for phones in word.pronunciations if (text := respelling(phones, " "))]
    if not found:
        raise UnfitError("its phones are not ARPAbet, so they cannot be respelt")
    return list(dict.fromkeys(found))


def azure(words: Sequence[NewWord], _: Target) -> Export:
    budget = Budget(1_000_000 - 3, "1 MB")

    def rows(word: NewWord) -> str:
        lines = "".join(f"{word.spelling}\t{text}\n" for text in _respellings(word))
        budget.spend(len(lines.encode()))
        return lines

    export = Export()
    export.files["pronunciation.txt"] = "\ufeff" + "".join(export.entries(words, rows))
    return export


def google(words: Sequence[NewWord], _: Target) -> Export:
    budget = Budget(1200, "1,200 phrases")

    def phrase(word: NewWord) -> Row:
        if "$" in word.spelling:
            raise UnfitError("Google reads $ as the start of a class")
        budget.spend(1)
        return {"value": word.spelling, "boost": max(10 + 4 * word.weight, 1)}

    export = Export()
    export.files["phrase-set.json"] = _json({"phrases": list(export.entries(words, phrase))})
    return export


def watson(words: Sequence[NewWord], _: Target) -> Export:
    def entry(word: NewWord) -> Row:
        if not (sounds := [text for text in _respellings(word) if len(text) <= 40]):
            raise UnfitError("its respelling is past the limit of 40 characters")
        return {
            "word": word.spelling.replace(" ", "_"),
            "sounds_like": sounds[:5],
            "display_as": word.spelling,
        }

    export = Export()
    export.files["words.json"] = _json({"words": list(export.entries(words, entry))})
    return export


def _json(data: Row) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"
