"""Song, Shim and Kim's confidence measures, on posteriors in place of quantised cepstra.

A frame's observation is its vector of phone posteriors, and a phone's code vector is the corner of
the simplex at which it is certain. A large distance means a doubtful word.
"""

from __future__ import annotations

import numpy as np

from lexlearn.records import Floats, Ints

_GARBAGE = 5  # N, as in the paper


def code_distances(posteriors: Floats) -> Floats:
    """The Euclidean distance from each frame to each code vector."""
    squares = (posteriors**2).sum(axis=1, keepdims=True) - 2 * posteriors + 1
    distances: Floats = np.sqrt(np.maximum(squares, 0))
    return distances


def method_a(distances: Floats, aligned: Ints) -> float:
    """Eq. 2: the mean distance to the aligned phone's code vector."""
    return float(distances[np.arange(len(aligned)), aligned].mean())


def method_b(distances: Floats, aligned: Ints) -> float:
    """Eq. 3: the same, over the mean distance to the 2nd to N+1th nearest (on-line garbage)."""
    garbage = np.sort(distances, axis=1)[:, 1 : _GARBAGE + 1].mean()
    return method_a(distances, aligned) / float(garbage)
