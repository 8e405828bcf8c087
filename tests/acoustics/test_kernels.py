"""Each kernel against a sum or a maximum over every path."""

import itertools

import numpy as np
import pytest

from lexlearn.acoustics.phone_loop import (
    best_columns,
    estimate_trigram,
    loop_occupancy,
    phone_posteriors,
)
from lexlearn.acoustics.transcript_graph import align, build_graph, graph_occupancy

FRAMES, PHONES = 5, 3
SEEDS = pytest.mark.parametrize("seed", range(4))


def paths(scores):
    """Each valid run of columns, with the phones that it begins and its score."""
    for columns in itertools.product(range(2 * PHONES), repeat=FRAMES):
        if all(b % 2 == 0 or a // 2 == b // 2 for a, b in itertools.pairwise((0, *columns))):
            yield (
                columns,
                [c // 2 for c in columns if c % 2 == 0],
                scores[range(FRAMES), columns].sum(),
            )


def posteriors(weighted):
    total, occupancy = (
        np.logaddexp.reduce([score for _, score in weighted]),
        np.zeros((FRAMES, 2 * PHONES)),
    )
    for columns, score in weighted:
        occupancy[range(FRAMES), columns] += np.exp(score - total)
    return total, occupancy


@SEEDS
def test_the_phone_loop(seed):
    rng = np.random.default_rng(seed)
    scores = rng.normal(size=(FRAMES, 2 * PHONES)).astype("f4")
    trigram = estimate_trigram(rng.integers(1, PHONES, (9, 4)).tolist(), PHONES)
    assert trigram.sum(axis=2) == pytest.approx(1, abs=1e-5)
    weighted = [
        (
            columns,
            score + sum(np.log(trigram[tuple([0, 0, *said][n : n + 3])]) for n in range(len(said))),
        )
        for columns, said, score in paths(scores)
    ]
    for found, expected in zip(loop_occupancy(scores, trigram), posteriors(weighted), strict=True):
        assert found == pytest.approx(expected, abs=1e-4)
    assert (
        tuple(best_columns(scores, np.log(trigram))[1])
        == max(weighted, key=lambda pair: pair[1])[0]
    )


@SEEDS
def test_phone_posteriors_are_of_whole_paths(seed):
    scores = np.random.default_rng(seed).normal(0, 3, (FRAMES, 2 * PHONES)).astype("f4")
    weighted = [
        (columns, 0.7 * scores[range(FRAMES), columns].sum() - np.log(PHONES) * (begun + opens))
        for columns in itertools.product(range(2 * PHONES), repeat=FRAMES)
        for begun, opens in [(sum(c % 2 == 0 for c in columns), columns[0] % 2)]
        if all(b % 2 == 0 or a // 2 == b // 2 for a, b in itertools.pairwise(columns))
    ]
    expected = posteriors(weighted)[1].reshape(FRAMES, PHONES, 2).sum(axis=2)
    assert phone_posteriors(scores) == pytest.approx(expected, abs=1e-4)


@SEEDS
def test_the_transcript_graph(seed):
    scores = np.random.default_rng(seed).normal(size=(FRAMES, 2 * PHONES)).astype("f4")
    graph = build_graph([[[1], [1, 2]], [[2]]])
    allowed = {
        (*first, *gap, 2, *end): 0.5 * (0.12 if gap else 0.88) * (0.9 if end else 0.1)
        for first, gap, end in itertools.product([(1,), (1, 2)], [(), (0,)], [(), (0,)])
    }
    weighted = [
        (c, score + np.log(allowed[tuple(said)]))
        for c, said, score in paths(scores)
        if tuple(said) in allowed
    ]
    total, targets = graph_occupancy(scores, graph)
    assert total == pytest.approx(posteriors(weighted)[0], abs=1e-4)
    assert targets[:, : 2 * PHONES] == pytest.approx(posteriors(weighted)[1], abs=1e-4)
    best, score = max(weighted, key=lambda pair: pair[1])
    assert align(scores, graph)[0] == pytest.approx(score, abs=1e-4)
    assert graph.phone[align(scores, graph)[1]].tolist() == [column // 2 for column in best]


def test_a_transcript_that_is_too_long_has_no_path():
    assert graph_occupancy(np.zeros((2, 6), "f4"), build_graph([[[1, 2, 1]]]))[0] < -1e29
