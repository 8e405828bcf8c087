"""Parts of speech, from NLTK's perceptron trained on text as a recognizer writes it."""

from __future__ import annotations

import gzip
import json
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from lexlearn.errors import InputError
from lexlearn.formats.text import read_lines, read_text

Tagged: TypeAlias = list[tuple[str, str]]

# Unknown words are of open classes. In a tie, the earlier tag wins.
OPEN_TAGS = ("NNP", "NN", "NNS", "NNPS", "JJ", "VBD", "VBG", "VBN", "VB", "VBZ", "VBP", "RB")
_RARE = 3
_DETERMINERS = {"a", "an", "the", "this", "some", "any", "my", "your", "his", "her", "our", "their"}
_ADJECTIVE_ENDINGS = (
    "ish",
    "ble",
    "ful",
    "ive",
    "ic",
    "al",
    "less",
    "ous",
    "ant",
    "ent",
    "ed",
    "y",
)
_COMMON_ENDINGS = ("ness", "tion", "sion", "ment", "ity", "ism", "ance", "ence", "ship", "ery")


def _masked(word: str) -> str:
    """Only the ending, which is all that the tagger can know of a word that it never saw."""
    return f"~{word[-3:]}"


def read_tagged(path: Path) -> list[Tagged]:
    """`word/TAG` sentences, in lower case, without punctuation and with clitics joined on."""
    sentences = []
    for number, line in read_lines(path):
        sentence: Tagged = []
        for token in line.split():
            word, _, tag = token.lower().replace("\u2019", "'").rpartition("/")
            if not word or not tag:
                raise InputError(path, f"expected word/TAG, not {token!r}", number)
            if sentence and (word == "n't" or (word[0] == "'" and word[1:].isalpha())):
                sentence[-1] = (sentence[-1][0] + word, f"{sentence[-1][1]}+{tag.upper()}")
            elif any(character.isalnum() for character in word):
                sentence.append((word, tag.upper()))
        sentences.append(sentence)
    return [sentence for sentence in sentences if sentence]


@dataclass(frozen=True)
class Tagger:
    perceptron: Any
    tags: dict[str, list[str]]  # every tag that each word had in training

    @classmethod
    def train(cls, sentences: Sequence[Tagged], rounds: int = 4) -> Tagger:
        from nltk.tag.perceptron import PerceptronTagger

        counts = Counter(word for sentence in sentences for word, _ in sentence)
        tags = defaultdict(set)
        for word, tag in (pair for sentence in sentences for pair in sentence):
            tags[word].add(tag)
        # Sentences with a rare word are seen again with it masked, as unknown words will be.
        masked = [
            [(_masked(word) if counts[word] <= _RARE else word, tag) for word, tag in sentence]
            for sentence in sentences
            if any(counts[word] <= _RARE for word, _ in sentence)
        ]
        random.seed(0)  # NLTK shuffles with the global generator
        perceptron = PerceptronTagger(load=False)
        perceptron.train([*sentences, *masked], nr_iter=rounds)
        return cls(perceptron, {word: sorted(found) for word, found in sorted(tags.items())})

    def save(self, path: Path) -> None:
        weights = {
            feature: kept
            for feature, by_tag in self.perceptron.model.weights.items()
            if (kept := {tag: round(w, 2) for tag, w in by_tag.items() if abs(w) > 0.3})
        }
        data = {
            "weights": weights,
            "certain": self.perceptron.tagdict,
            "classes": sorted(self.perceptron.classes),
            "tags": self.tags,
        }
        path.write_bytes(gzip.compress(json.dumps(data, sort_keys=True).encode(), mtime=0))

    @classmethod
    def load(cls, path: Path) -> Tagger:
        from nltk.tag.perceptron import PerceptronTagger

        perceptron = PerceptronTagger(load=False)
        try:
            data = json.loads(read_text(path))
            perceptron.model.weights, perceptron.tagdict = data["weights"], data["certain"]
            perceptron.classes = perceptron.model.classes = set(data["classes"])
            return cls(perceptron, data["tags"])
        except (ValueError, KeyError, TypeError):
            raise InputError(path, "not a file of `lexlearn train tagger`") from None

    def tag(self, words: Sequence[str]) -> list[str]:
        shown = [word if word in self.tags or word[0] == "~" else _masked(word) for word in words]
        return [tag for _, tag in self.perceptron.tag(shown)]

    def owning_share(self, afters: Sequence[Sequence[str]]) -> float:
        """How often a noun or an adjective follows, as it does a possessive and seldom a plural."""
        tags = [self.tag(["~'s", *after[:2]])[1] if after else "" for after in afters]
        return sum(tag.startswith(("NN", "JJ")) for tag in tags) / len(tags)

    def tag_unknown(self, spelling: str, before: Sequence[str], after: Sequence[str]) -> str:
        """The word's tag in one place; compound for a possessive, as in NNP+POS."""
        stem, before = spelling.lower().removesuffix("'s"), before[-4:]
        tag = self.tag([*before, _masked(stem), *after[:2]])[len(before)]
        tag = tag if tag in OPEN_TAGS else OPEN_TAGS[0]
        if tag == "JJ" and not stem.endswith(_ADJECTIVE_ENDINGS):
            tag = "NNP"
        if tag in ("NNS", "NNPS") and not re.search("[^isu]s$", stem):
            tag = tag.removesuffix("S")
        if (
            tag == "NN"
            and _DETERMINERS.isdisjoint(before[-2:])
            and not stem.endswith(_COMMON_ENDINGS)
        ):
            tag = "NNP"  # a bare singular noun is far more often a name
        if stem == spelling.lower():
            return tag
        return "NN+POS" if tag == "NN" and before[-1:] in (("a",), ("an",), ("the",)) else "NNP+POS"


def as_name(tag: str) -> str:
    return {"NN": "NNP", "JJ": "NNP", "VB": "NNP", "NNS": "NNPS", "NN+POS": "NNP+POS"}.get(tag, tag)


def vote_tag(tags: Iterable[str]) -> str:
    """Qin and Rudnicky, section 3.2, but ties are broken by `OPEN_TAGS` and not at random."""
    counts = Counter(tags)
    return min(counts, key=lambda tag: (-counts[tag], OPEN_TAGS.index(tag.partition("+")[0]), tag))
