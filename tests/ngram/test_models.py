import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexlearn.ngram.automaton import build_automaton, step
from lexlearn.ngram.estimate import estimate
from lexlearn.ngram.model import Level, NgramModel, unigram_level
from lexlearn.ngram.word_class import class_bigrams

SENTENCES = st.lists(st.lists(st.integers(0, 3), max_size=6), min_size=1, max_size=20)


def plain_logp(model, gram):
    """Back-off as the ARPA format defines it."""
    table = {
        tuple(g): (p, b)
        for level in model.levels
        for g, p, b in zip(*(c.tolist() for c in level), strict=True)
    }
    gram, total = tuple(gram)[-len(model.levels) :], 0
    while gram not in table:
        total, gram = total + table.get(gram[:-1], (0, 0))[1], gram[1:]
    return total + table[gram][0]


def sums(model):
    words = range(len(model.words))
    grams = np.array(list(itertools.product(words, repeat=len(model.levels))))
    return (10.0 ** model.logp(grams)).reshape(-1, len(words)).sum(axis=1)


@given(SENTENCES, st.integers(1, 4))
def test_an_estimated_model_sums_to_one_after_every_history(sentences, order):
    assert sums(estimate(sentences, "abcd", order)) == pytest.approx(1, abs=1e-4)


@given(SENTENCES, st.integers(1, 4), st.lists(st.integers(0, 3), max_size=8))
def test_the_automaton_scores_a_sentence_as_plain_back_off_does(sentences, order, sentence):
    model = estimate(sentences, "abcd", order)
    automaton, words, state, total = build_automaton(model), [4, *sentence, 5], 4, 0
    for word in words[1:]:
        logp, state = step(automaton, state, word)
        total += logp
    expected = sum(plain_logp(model, words[: n + 1]) for n in range(1, len(words)))
    assert total / np.log(10) == pytest.approx(expected, abs=1e-3)


@given(SENTENCES)
def test_normalising_mends_a_model_that_does_not_sum_to_one(sentences):
    model = estimate(sentences, "abcd", 3)
    spoilt = [
        level._replace(logp=level.logp - 0.1 * k, backoff=level.backoff + 0.3)
        for k, level in enumerate(model.levels, 1)
    ]
    assert sums(NgramModel.from_levels(model.words, spoilt).normalised()) == pytest.approx(
        1, abs=1e-3
    )


def test_a_pruned_prefix_is_filled_in_without_changing_its_probability():
    def level(gram, logp):
        return Level(np.array([gram]), np.array([logp], "f4"), np.zeros(1, "f4"))

    unigrams = unigram_level(np.array([-1.0, -2.0, -3.0]))._replace(backoff=np.full(3, -0.5, "f4"))
    model = NgramModel.from_levels("abc", [unigrams, level([2, 2], -0.3), level([0, 1, 2], -0.1)])
    assert model.logp(np.array([[0, 1, 2], [2, 0, 1], [1, 1, 2]])) == pytest.approx(
        [-0.1, -2.5, -3.5]
    )


@given(SENTENCES)
def test_class_bigrams_equal_sums_over_the_members(sentences):
    model = estimate(sentences, "abcd", 2)
    share, after_word, of_word = class_bigrams(model, np.array([1, 2]))

    def chance(*gram):
        return 10 ** plain_logp(model, gram)

    assert share == pytest.approx(chance(1) + chance(2), rel=1e-4)
    assert after_word[0] == pytest.approx(chance(0, 1) + chance(0, 2), rel=1e-4)
    assert of_word[3] == pytest.approx(
        sum(chance(m) * chance(m, 3) for m in (1, 2)) / share, rel=1e-4
    )
