import itertools
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

from lexlearn.cluster import distances
from lexlearn.cluster.linkage import link

PHONES = st.lists(st.integers(0, 3), min_size=1, max_size=8)


@given(PHONES, PHONES)
def test_phonetic_distance_without_confusions_is_edit_distance(a, b):
    found = distances.phonetic_distance(np.array(a), np.array(b), np.zeros((4, 4), "f4"))
    assert found == pytest.approx(Levenshtein.distance(a, b) / (len(a) + len(b)))


def test_confusable_phones_are_closer():
    confusion = np.array([[0, 0.75], [0.75, 0]], "f4")
    assert distances.phonetic_distance(np.array([0, 0]), np.array([0, 1]), confusion) == 0.25 / 4


@pytest.mark.parametrize("lengths", [(1, 1), (3, 9), (20, 14), (120, 90)])
def test_dtw_equals_the_plain_recursion(lengths):
    rng = np.random.default_rng(0)
    a, b = (
        distances.unit_vectors(rng.dirichlet(np.full(40, 0.02), n).astype("f4")) for n in lengths
    )

    @cache
    def plain(i, j):
        if min(i, j) < 0:
            return 0 if i == j else np.inf
        return -np.log(float(a[i] @ b[j])) + min(
            plain(i - 1, j - 1), plain(i - 1, j), plain(i, j - 1)
        )

    assert distances.acoustic_distance(a, b) == pytest.approx(
        plain(len(a) - 1, len(b) - 1) / sum(lengths), rel=1e-4
    )


def test_context_distances_on_the_papers_table_2():
    assert distances.local_distance(np.array([1, 2, 3, 4]), np.array([5, 6, 3, 5])) == 0.75
    assert distances.local_distance(np.full(4, -1), np.full(4, -1)) == 1
    found = distances.global_distance(np.array([7, 8, 3, -1]), np.array([7, 8, 3, 6]))
    assert found == pytest.approx(-np.log(3 / np.sqrt(3 * 4)))


@pytest.mark.parametrize("seed", range(8))
def test_linkage_equals_scipys_average_linkage(seed):
    condensed = pdist(np.random.default_rng(seed).normal(size=(20, 2)))
    apart = squareform(condensed)
    found = link(
        [[n] for n in range(20)], itertools.combinations(range(20), 2), lambda a, b: 1 - apart[a, b]
    )
    labels = fcluster(linkage(condensed, "average"), 1, "distance")
    assert found == sorted(np.flatnonzero(labels == label).tolist() for label in set(labels))


def test_separate_groups_never_meet_even_through_a_third():
    found = link(
        [[0], [1], [2]], [(0, 1), (1, 2), (0, 2)], lambda a, b: 1.0 + (a + b == 3), separate=[0, 2]
    )
    assert found == [[0], [1, 2]]
