"""What the first pass searches: the vocabulary, its n-gram and the unknown-word models."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexlearn.acoustics.phone_loop import estimate_trigram
from lexlearn.acoustics.phones import PhoneSet
from lexlearn.config.discovery import DetectSettings, System
from lexlearn.decoder.graph import Graph, build_tree, pack_phones, union
from lexlearn.decoder.search import FILLED_PAUSE, SILENT, Grammar
from lexlearn.detect import classes as word_classes
from lexlearn.detect.networks import (
    build_network,
    commonest_units,
    initialism_network,
    merge_subwords,
)
from lexlearn.formats.arrays import Arrays, pack_strings, prefixed, under, unpack_strings
from lexlearn.ngram.automaton import Automaton, build_automaton
from lexlearn.ngram.model import BEGIN, END, NgramModel
from lexlearn.ngram.word_class import class_bigrams, rarest_words
from lexlearn.records import Floats, Ints, Pronunciation
from lexlearn.spelling.initialisms import Symbols
from lexlearn.spelling.joint import LETTERS, JointModel
from lexlearn.spelling.word_index import WordIndex

LAYOUT = 3  # of the arrays; a cached search space of another is built again
_PAUSES = (
    "AH",
    "AH M",
    "AA",
    "AA M",
    "ER",
    "ER M",
    "EH",
    "EH M",
    "M",
    "HH M",
    "AH HH AH",
    "M HH M",
)
_PAUSE_WORDS = {"uh", "um", "umm", "er", "erm", "hm", "hmm", "mm", "mhm"}
_SILENCE_COST, _PAUSE_COST = 1.0, 9.0
_UNKNOWN_SHARE = 0.02  # of running words; every system's cost is counted from here
_INITIALISM_SHARE = 0.15  # of unknown words; more finds more of them, and more false ones
_SUBWORDS = 500
_FUNCTION_WORDS = 200
_NETWORK_WORDS = 60_000  # a sample this large trains a network as well as the whole dictionary


@dataclass(frozen=True, kw_only=True)
class Sources:
    """What a search space is made from. Words are in lower case."""

    phones: PhoneSet
    model: NgramModel
    lexicon: Mapping[str, Sequence[Pronunciation]]
    background: WordIndex  # real words outside the vocabulary
    symbols: Symbols
    joint: Callable[[], JointModel]
    tags: Callable[[], Mapping[str, Collection[str]]]


@dataclass(frozen=True, kw_only=True, eq=False)
class SearchSpace:
    """A view of plain arrays, so that workers can share them through memory-mapped files."""

    arrays: Arrays

    @cached_property
    def words(self) -> list[str]:
        return unpack_strings(self.arrays["words"])

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    @cached_property
    def grammar(self) -> Grammar:
        lm = Automaton(**under("lm", self.arrays))
        begin, end = self.arrays["markers"].tolist()
        return Grammar(lm, self.arrays["into_class"], self.arrays["after_class"], begin, end)

    @cached_property
    def background(self) -> WordIndex:
        return WordIndex(under("background", self.arrays))

    @cached_property
    def known(self) -> WordIndex:
        return WordIndex(under("known", self.arrays))

    @cached_property
    def initialisms(self) -> Graph:
        """Its weights are log probabilities among initialisms."""
        return Graph(**under("initialisms", self.arrays))

    @cached_property
    def phonotactics(self) -> Floats:
        """A log trigram of the phones within words."""
        return self.arrays["phonotactics"]

    @cached_property
    def common_words(self) -> frozenset[str]:
        """The function words, taken to be the commonest."""
        unigrams = self.grammar.lm.logp[: len(self.words)]
        return frozenset(self.words[n] for n in np.argsort(-unigrams)[:_FUNCTION_WORDS])

    @property
    def known_arcs(self) -> int:
        """How many of the first arcs of each graph lead to known words and fillers."""
        return int(self.arrays["known_arcs"][0])

    def graph(self, system: System) -> Graph:
        return Graph(**under(system, self.arrays))


def build_space(sources: Sources, settings: DetectSettings) -> SearchSpace:
    model, phones = sources.model, sources.phones
    words = [word.lower() for word in model.words]
    unigram = model.levels[0].logp * np.float32(np.log(10))
    listed = [
        (n, sounds) for n, word in enumerate(words) for sounds in sources.lexicon.get(word, ())
    ]
    numbers = np.array([n for n, _ in listed])
    packed = pack_phones([phones.numbers(sounds) for _, sounds in listed])
    known = WordIndex.build([words[n] for n in numbers], packed, unigram[numbers])
    spoken = np.array([words[n] not in _PAUSE_WORDS for n in numbers])
    variants = -0.5 * np.log(np.bincount(numbers)[numbers])
    tree = build_tree(packed[spoken], numbers[spoken], unigram[numbers][spoken], variants[spoken])
    closed = union([_fillers(phones), tree])

    # Rare words are the likest to unknown ones, so the networks learn from the whole lexicon.
    dictionary = [(word, sounds[0]) for word, sounds in sources.lexicon.items() if sounds]
    dictionary = dictionary[:: len(dictionary) // _NETWORK_WORDS + 1]
    spelt = [word for word, _ in dictionary]
    sounds = [phones.numbers(pronunciation) for _, pronunciation in dictionary]
    rare = rarest_words(model, np.unique(numbers))
    builder = _NetworkBuilder(sources, settings, spelt, sounds, [rare])
    networks = {system: builder.networks(system) for system in settings.systems}
    tables = [class_bigrams(model, members) for members in builder.members]
    into = np.log([np.append(t.after_word / t.share, 1) * _UNKNOWN_SHARE for t in tables])
    arrays = {
        "words": pack_strings(words),
        "markers": np.array([model.index[BEGIN], model.index[END]]),
        "into_class": into.astype(np.float32),
        "after_class": np.log([table.of_word for table in tables]).astype(np.float32),
        "known_arcs": closed.first_arc[1:2],
        "phonotactics": np.log(estimate_trigram(sounds, len(phones))),
        **prefixed("lm", build_automaton(model)._asdict()),
        **prefixed("initialisms", _initialisms(sources, 0, 0.0, 0.0)._asdict()),
        **prefixed("known", known.arrays),
        **prefixed("background", sources.background.arrays),
    }
    shared = _background_tree(sources.background, len(words) + len(tables), settings)
    if settings.initialisms:
        cost = settings.oov_cost - float(np.log(_INITIALISM_SHARE))
        shared.append(_initialisms(sources, len(words), float(np.log(_UNKNOWN_SHARE)), cost))
    for system, graphs in networks.items():
        arrays |= prefixed(system, union([closed, *graphs, *(shared if graphs else ())])._asdict())
    return SearchSpace(arrays=arrays)


def _fillers(phones: PhoneSet) -> Graph:
    pauses = [phones.numbers(p) for text in _PAUSES if phones.covers(p := tuple(text.split()))]
    cost = -np.array([_SILENCE_COST, *[_PAUSE_COST] * len(pauses)])
    words = np.array([SILENT, *[FILLED_PAUSE] * len(pauses)])
    return build_tree(pack_phones([[0], *pauses]), words, cost, cost)


def _initialisms(sources: Sources, word: int, prior: float, cost: float) -> Graph:
    phones = sources.phones
    symbols = {symbol: phones.numbers(said) for symbol, said in sources.symbols.items()}
    if not any(map(str.isalpha, symbols)):
        return build_tree(pack_phones([]), *np.zeros((3, 0), int))
    plural = [phones.index[phone] for phone in ("Z", "S") if phone in phones.index]
    return initialism_network(symbols, plural, word=word, prior=prior, cost=cost)


def _background_tree(
    background: WordIndex, first_word: int, settings: DetectSettings
) -> list[Graph]:
    if not settings.background_words or not len(background):
        return []
    within = background.prior - settings.oov_cost
    rows = np.flatnonzero(background.packed[:, settings.shortest - 1])
    prior = within + np.log(_UNKNOWN_SHARE)
    return [build_tree(background.packed[rows], first_word + rows, prior[rows], within[rows])]


@dataclass(frozen=True)
class _NetworkBuilder:
    sources: Sources
    settings: DetectSettings
    spelt: list[str]
    sounds: list[list[int]]
    members: list[Ints]  # for each class, the n-gram's words that stand in for it; grows

    def networks(self, system: System) -> list[Graph]:
        phones = len(self.sources.phones)
        singles = [(phone,) for phone in range(phones)]
        if system == "phone":
            return [self._network(self.sounds, singles, self.settings.phone_order)]
        if system == "subword":
            units, sequences = merge_subwords(self.sounds, phones, _SUBWORDS)
            return [self._network(sequences, units, 2)]
        if system == "graphone":
            joint = self.sources.joint()
            paths = [path for w in self.spelt for _, path in joint.convert(w, LETTERS, 1).values()]
            units = [tuple(self.sources.phones.numbers(said)) for _, said in joint.graphones]
            units, sequences = commonest_units(paths, units, _SUBWORDS)
            return [self._network(sequences, units, 2)]
        if system in ("parallel", "words"):
            return []
        assigned = self._classes(system)
        graphs = []
        for word_class in np.unique(assigned):
            rows = np.flatnonzero(assigned == word_class)
            sounds, share = [self.sounds[row] for row in rows], len(rows) / len(assigned)
            graphs.append(self._network(sounds, singles, 3, self._entry(rows), share))
        return graphs

    def _classes(self, system: System) -> Ints:
        phones = len(self.sources.phones)
        if system == "auto-classes":
            assigned = word_classes.agglomerate(self.sounds, phones, len(word_classes.POS_CLASSES))
        else:
            tags = self.sources.tags()
            assigned = np.array([word_classes.pos_class(tags.get(word, ())) for word in self.spelt])
        if system == "pos-classes":
            return assigned
        return word_classes.cluster_by_perplexity(self.sounds, phones, assigned)[0]

    def _entry(self, rows: Ints) -> int:
        """The class's own entry in the word n-gram, if it is to have one."""
        model, wanted = self.sources.model, {self.spelt[row] for row in rows}
        listed = [n for n, word in enumerate(model.words) if word.lower() in wanted]
        if not self.settings.class_entries or not listed:
            return 0
        self.members.append(rarest_words(model, np.array(listed), 0.003))
        return len(self.members) - 1

    def _network(
        self,
        sequences: Sequence[Sequence[int]],
        units: Sequence[tuple[int, ...]],
        order: int,
        word_class: int = 0,
        share: float = 1.0,
    ) -> Graph:
        return build_network(
            sequences,
            units,
            order=order,
            word=len(self.sources.model.words) + word_class,
            prior=float(np.log(_UNKNOWN_SHARE)),
            cost=self.settings.oov_cost - float(np.log(share)),
            weight=self.settings.network_weight,
        )
