"""Pronunciation lexicons: CMUdict, PocketSphinx, Kaldi, Montreal Forced Aligner, or bare words."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from lexlearn.errors import InputError
from lexlearn.formats.text import read_lines
from lexlearn.records import Pronunciation

_VARIANT = re.compile(r"(?<=.)\((\d{1,4})\)$")
_NUMBER = re.compile(r"(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
_STRESSED = re.compile(r"([A-Za-z]+)[012]")
_SPECIAL = re.compile(r"<.*>|\[.*\]|\+\+.*\+\+|!sil|#\d+|\{.*\}", re.IGNORECASE)
_COLUMN_TITLES = {
    *("word", "words", "term", "entry", "spelling", "grapheme", "orthography", "phone", "phones"),
    *("phoneme", "phonemes", "pron", "pronunciation", "transcription", "prob", "probability"),
}
_STYLE_LINES = 200
LONGEST_PRONUNCIATION = 100


class Entry(NamedTuple):
    """One line, as it came: case and stress are kept for writing it back."""

    word: str
    phones: Pronunciation
    numbers: tuple[str, ...] = ()  # the probability, and MFA's silence figures
    line: int = 0


@cache
def plain_phone(phone: str) -> str:
    """`ah0` and `AH1` are both `AH`. Phones outside ASCII are left as they are."""
    stressed = _STRESSED.fullmatch(phone)
    phone = stressed[1] if stressed else phone
    return phone.upper() if phone.isascii() else phone


def is_special(word: str) -> bool:
    """Whether this is a marker such as `<unk>` or `[noise]`, and not a word."""
    return not word[:1].isalpha() and bool(_SPECIAL.fullmatch(word))


@dataclass(frozen=True)
class Lexicon:
    path: Path
    entries: tuple[Entry, ...]
    separator: str = " "  # after the word
    first_variant: int = 0  # the number in `word(2)` for a second pronunciation; 0 if unmarked

    @cached_property
    def pronunciations(self) -> dict[str, list[Pronunciation]]:
        """By lower-case word, without stress. A word from a bare list has none."""
        found: dict[str, list[Pronunciation]] = {}
        for entry in self.entries:
            if not is_special(entry.word):
                variants = found.setdefault(entry.word.lower(), [])
                if (
                    entry.phones
                    and (plain := tuple(map(plain_phone, entry.phones))) not in variants
                ):
                    variants.append(plain)
        return found

    @cached_property
    def phones(self) -> Counter[str]:
        """How often each phone is used, as written."""
        return Counter(p for e in self.entries if not is_special(e.word) for p in e.phones)

    @cached_property
    def upper_case(self) -> bool:
        return sum(entry.word.isupper() for entry in self.entries) > len(self.entries) / 2

    def check_phones(self, covered: Collection[str]) -> None:
        foreign = {phone for phone in self.phones if plain_phone(phone) not in covered}
        for entry in self.entries if foreign else ():
            if not is_special(entry.word) and (bad := [p for p in entry.phones if p in foreign]):
                raise InputError(
                    self.path,
                    f"the phone model has no phone {bad[0]!r} (in {entry.word!r}). Correct the "
                    "line or, for another phone set, make a model with `lexlearn train phones`",
                    entry.line,
                )


def read_lexicon(path: Path) -> Lexicon:
    style: Counter[str | int] = Counter()
    entries = list(_entries(path, style))
    with_phones = sum(bool(entry.phones) for entry in entries)
    entries = _without_titles(entries, bare=with_phones <= len(entries) / 2)
    if not entries:
        raise InputError(path, "holds no words")
    if with_phones > len(entries) / 2:
        for entry in entries:
            if not entry.phones:
                raise InputError(path, f"{entry.word!r} has no phones", entry.line)
    separator = max((" ", "  ", "\t"), key=style.__getitem__)
    return Lexicon(
        path, tuple(entries), separator, min((n for n in style if isinstance(n, int)), default=0)
    )


def _entries(path: Path, style: Counter[str | int]) -> Iterator[Entry]:
    """`style` gathers the separators and the variant numbers that are met."""
    for number, line in read_lines(path):
        if "#" in line:
            line = re.sub(r"(^\s*#(\s|#|$)|\s#).*", "", line)
        fields = line.split()
        if not fields or fields[0].startswith(";;"):
            continue
        word, *rest = fields
        numbers = []
        while len(rest) > 1 and not rest[0][0].isalpha() and _NUMBER.fullmatch(rest[0]):
            numbers.append(rest.pop(0).replace(",", "."))
        if len(rest) > LONGEST_PRONUNCIATION:
            raise InputError(path, f"more than the limit of {LONGEST_PRONUNCIATION} phones", number)
        if number < _STYLE_LINES:
            style["\t" if "\t" in line else "  " if line.startswith(f"{word}  ") else " "] += 1
        if word[-1] == ")" and (variant := _VARIANT.search(word)):
            word = word[: variant.start()]
            style[int(variant[1])] += 1
        yield Entry(word, tuple(rest), tuple(numbers), number)


def _without_titles(entries: list[Entry], *, bare: bool) -> list[Entry]:
    """Drop up to three opening lines that are prose or column names."""
    used = {plain_phone(phone) for entry in entries[3:] for phone in entry.phones}
    for _ in range(min(3, len(entries) - 1)):
        word, phones, *_ = entries[0]
        strange = [p for p in phones if len(p) > 3 and plain_phone(p) not in used]
        names = all(field.lower() in _COLUMN_TITLES for field in (word, *phones))
        if not (names or bare == bool(phones) or (strange and not is_special(word))):
            break
        entries = entries[1:]
    return entries


def sphinx_lines(pronunciations: Iterable[tuple[str, Pronunciation]]) -> Iterator[str]:
    """`word PH PH`, with each `word(2)` after its base and no repeats."""
    variants: defaultdict[str, dict[Pronunciation, None]] = defaultdict(dict)
    for word, phones in pronunciations:
        variants[word][phones] = None
    for word, found in variants.items():
        for n, phones in enumerate(found, 1):
            yield f"{word}{f'({n})' if n > 1 else ''} {' '.join(phones)}\n"
