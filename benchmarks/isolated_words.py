"""Song, Shim and Kim's own task: isolated words, a small vocabulary, and discrete HMMs.

The words are cut out of dev-clean by their times. As in the paper there are 25 in the vocabulary
and 24 outside it, 12 MFCCs, 64 code vectors and three states a phone. The test speakers are new.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.fft import dct

from benchmarks.common import Corpus, arguments, report
from lexlearn.acoustics.codebook import Codebook, fit_codebook
from lexlearn.acoustics.features import MeanNormalisedMel
from lexlearn.compiled import kernel
from lexlearn.detect.rejection import method_a, method_b
from lexlearn.formats.audio import AudioFile
from lexlearn.records import Floats, Ints
from lexlearn.service.workspace.vocabulary import stock_lexicon

_WORDS, _ACTIVE = 49, 25
_MIN_PHONES, _STATES_PER_PHONE, _CEPSTRA = 5, 3, 12
_FOLDS, _PASSES, _UNSEEN = 5, 5, 0.05
_TRIALS = 12  # divisions of the speakers into folds; one alone is off by several points
_FALSE_REJECTION = 0.04  # the paper's operating point


class Token(NamedTuple):
    word: str
    speaker: int
    cepstra: Floats


def cut_tokens(corpus: Corpus, words: Sequence[str]) -> Iterator[Token]:
    mel, speakers = MeanNormalisedMel(), sorted({stem.split("-")[0] for stem in corpus.reference})
    for file in corpus.files:
        if said := [word for word in corpus.reference[file.stem] if word.text in words]:
            logs = mel.normalise(mel.power(AudioFile(file).samples()))
            cepstra = dct(logs, norm="ortho")[:, 1 : _CEPSTRA + 1]
            for word in said:
                frames = cepstra[round(100 * word.start) : round(100 * word.end)]
                yield Token(word.text, speakers.index(file.stem.split("-")[0]), frames)


@kernel
def viterbi(emitted: Floats) -> tuple[float, Ints]:
    """Left to right, through frames by states. A state may be skipped."""
    frames, states = emitted.shape
    best, moves = np.full(states, -1e9), np.zeros((frames, states), np.int64)
    best[0] = emitted[0, 0]
    for t in range(1, frames):
        for state in range(states - 1, -1, -1):
            for move in range(1, min(state, 2) + 1):
                if best[state - move] > best[state - moves[t, state]]:
                    moves[t, state] = move
            best[state] = best[state - moves[t, state]] + emitted[t, state]
    path = np.full(frames, states - 1)
    for t in range(frames - 1, 0, -1):
        path[t - 1] = path[t] - moves[t, path[t]]
    return best[-1], path


def train_word(sequences: Sequence[Ints], states: int, codes: int) -> Floats:
    """Log emission probabilities, states by codes."""
    paths: list[Ints] = [np.arange(len(codes_)) * states // len(codes_) for codes_ in sequences]
    for _ in range(_PASSES):
        counts = np.full((states, codes), _UNSEEN)
        np.add.at(counts, (np.concatenate(paths), np.concatenate(sequences)), 1)
        model: Floats = np.log(counts / counts.sum(axis=1, keepdims=True))
        paths = [viterbi(model.T[sequence])[1] for sequence in sequences]
    return model


def doubts(
    token: Token, models: Mapping[str, Floats], codebook: Codebook
) -> tuple[str, list[float]]:
    """The recognised word, and each measure's doubt of it."""
    distances = codebook.distances(token.cepstra)
    decoded = {word: viterbi(m.T[distances.argmin(axis=1)]) for word, m in models.items()}
    first, second = sorted(decoded, key=lambda word: -decoded[word][0])[:2]
    codes = models[first].argmax(axis=1)[decoded[first][1]]
    ratio = decoded[first][0] - decoded[second][0]
    return first, [-ratio, method_a(distances, codes), method_b(distances, codes)]


def trial(tokens: Sequence[Token], states: Mapping[str, int], fold_of: Ints) -> list[float]:
    """The word error, and each measure's share of the outside tokens that it rejects.

    `states` is by word of the vocabulary, and `fold_of` by speaker."""
    measured, wrong = defaultdict(list), 0
    for fold in range(_FOLDS):
        known = [t for t in tokens if fold_of[t.speaker] != fold and t.word in states]
        frames = np.concatenate([token.cepstra for token in known])
        codebook, models = fit_codebook(frames, np.zeros(len(frames), int), 1), {}
        for word, count in states.items():
            coded = [codebook.distances(t.cepstra).argmin(axis=1) for t in known if t.word == word]
            models[word] = train_word(coded, count, len(codebook.vectors))
        for token in (t for t in tokens if fold_of[t.speaker] == fold):
            recognised, values = doubts(token, models, codebook)
            measured[token.word in states].append(values)
            wrong += token.word in states and recognised != token.word
    inside, outside = np.array(measured[True]), np.array(measured[False])
    rejected = (outside > np.quantile(inside, 1 - _FALSE_REJECTION, axis=0)).mean(axis=0)
    return [wrong / len(inside), *rejected]


def main() -> None:
    options = arguments(__doc__).parse_args()
    corpus, lexicon = Corpus("full", options.shared, options.work), stock_lexicon().pronunciations
    counts = Counter(word.text for words in corpus.reference.values() for word in words)
    words = [w for w, _ in counts.most_common() if len(lexicon.get(w, [()])[0]) >= _MIN_PHONES]
    words = words[:_WORDS]
    tokens, rng = list(cut_tokens(corpus, words)), np.random.default_rng(0)
    states = {word: _STATES_PER_PHONE * len(lexicon[word][0]) for word in words[::2][:_ACTIVE]}
    speakers = 1 + max(token.speaker for token in tokens)
    trials = [trial(tokens, states, rng.permutation(speakers) % _FOLDS) for _ in range(_TRIALS)]
    names = ("word error", "likelihood-ratio", "method-a", "method-b")
    for name, figures in zip(names, np.transpose(trials), strict=True):
        report(f"isolated words, {name}", mean=figures.mean(), deviation=figures.std(ddof=1))


if __name__ == "__main__":
    main()
