"""Average linkage (Qin and Rudnicky, eq. 1) that only ever looks at neighbouring clusters."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import product

import numpy as np

from lexlearn.records import Floats, Ints

SAMPLE = 12  # members that stand for a larger cluster
_HOPELESS = -4.0  # neighbours further apart than this are not followed through merges


def link(
    groups: Sequence[Sequence[int]],
    neighbours: Iterable[tuple[int, int]],
    closeness: Callable[[Ints, Ints], Floats],
    separate: Collection[int] = (),
) -> list[list[int]]:
    """Merge the closest two groups while their mean closeness is above zero.

    `neighbours` and `separate` hold positions in `groups`, and so do the clusters that come back.
    No cluster gets two `separate` groups.
    """
    members = {n: list(group) for n, group in enumerate(groups)}
    parts = {n: [n] for n in members}
    fixed = set(separate)
    near: dict[int, set[int]] = {n: set() for n in members}
    heap: list[tuple[float, int, int]] = []
    measured: dict[tuple[int, int], float] = {}

    def offer(links: list[tuple[int, int]]) -> None:
        links = [(a, b) for a, b in links if not (a in fixed and b in fixed)]
        crossed = [list(product(members[a], members[b])) for a, b in links]
        if wanted := [pair for pairs in crossed for pair in pairs if pair not in measured]:
            left, right = np.array(wanted).T.copy()
            for (i, j), value in zip(wanted, closeness(left, right).tolist(), strict=True):
                measured[i, j] = measured[j, i] = value
        for (a, b), pairs in zip(links, crossed, strict=True):
            mean = sum(measured[pair] for pair in pairs) / len(pairs)
            if mean > _HOPELESS:
                near[a].add(b)
                near[b].add(a)
            if mean > 0:
                heapq.heappush(heap, (-mean, a, b))

    offer(sorted({(min(pair), max(pair)) for pair in neighbours if pair[0] != pair[1]}))
    merged = len(groups)
    while heap:
        _, a, b = heapq.heappop(heap)
        if a not in members or b not in members:
            continue
        joined = members.pop(a) + members.pop(b)
        members[merged] = (
            [joined[n * len(joined) // SAMPLE] for n in range(SAMPLE)]
            if len(joined) > SAMPLE
            else joined
        )
        parts[merged], near[merged] = parts.pop(a) + parts.pop(b), set()
        if a in fixed or b in fixed:
            fixed.add(merged)
        offer([(other, merged) for other in sorted(near.pop(a) | near.pop(b)) if other in members])
        merged += 1
    return sorted(sorted(cluster) for cluster in parts.values())
