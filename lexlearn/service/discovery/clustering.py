"""Joining waiting candidates to each other, to old single ones and to words.

In a round, every batch is linked against the same state of the store, so the result does not depend
on the number of workers. Where two batches claim one candidate the first wins, and the other's
cluster is looked at again in the next round. A word is named by the negative of its id.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from lexlearn.cluster.linkage import SAMPLE
from lexlearn.cluster.neighbours import pronunciation_tree
from lexlearn.detect.candidates import CLUSTERED_FROM
from lexlearn.service.discovery.clustering_tasks import (
    Cluster,
    LinkTask,
    NeighbourTask,
    link_task,
    neighbour_task,
)
from lexlearn.service.workspace.fan_out import Stage, shared
from lexlearn.service.workspace.row_mapping import RowReader
from lexlearn.store import candidates, words
from lexlearn.store.database import Session, chunks
from lexlearn.store.tables import WordRow

BATCH = 500  # candidates in a task; fewer share the work more evenly, and clash more often


def cluster_waiting(stage: Stage) -> None:
    while neighbours := _find_neighbours(stage):
        while neighbours:
            deferred = _link_round(stage, neighbours)
            neighbours = {n: found for n, found in neighbours.items() if n in deferred}


def _find_neighbours(stage: Stage) -> dict[int, list[int]]:
    """Of all that wait, in the order of their phones, which puts alike ones in one batch."""
    toolkit = stage.toolkit
    with stage.database.read() as session:
        if not (waiting := dict(candidates.waiting_phones(session))):
            return {}
        loose = candidates.loose_phones(session, CLUSTERED_FROM)
        listed = chain(
            ((-word_id, phones) for word_id, phones in words.pronunciations(session)),
            (row for row in loose if row[0] not in waiting),
            waiting.items(),
        )
        built = pronunciation_tree(listed, toolkit.phones)
        reader = RowReader(session, toolkit.phones)

    def prepare(ids: Sequence[int]) -> NeighbourTask:
        with stage.database.read() as session:
            rows = candidates.stored(session, ids, evidence=False)
        return NeighbourTask(rows=rows, tree=tree, recipe=toolkit.recipe, reader=reader)

    batches = list(chunks(sorted(waiting, key=lambda n: (waiting[n], n)), BATCH))
    with shared(built._asdict(), stage.cache) as tree:
        found = stage.fan_out("Finding neighbours", neighbour_task, prepare, batches)
        return {n: near for some in found for n, near in some.items()}


def _link_round(stage: Stage, neighbours: Mapping[int, Sequence[int]]) -> set[int]:
    """Returns the candidates that are still waiting."""
    with stage.database.read() as session:
        reader, settled = RowReader(session, stage.toolkit.phones), words.settled_ids(session)
        apart = frozenset(settled | words.linked_ids(session))

    def prepare(ids: Sequence[int]) -> LinkTask:
        with stage.database.read() as session:
            pairs = _as_they_are_now(session, {n: neighbours[n] for n in ids})
            names = set(chain.from_iterable(pairs))
            versions = words.versions(session, (-name for name in names if name < 0))
            members = {
                name: candidates.best_ids(session, -name, SAMPLE) if name < 0 else [name]
                for name in names
            }
            wanted = sorted(set(chain.from_iterable(members.values())))
            rows = candidates.stored(session, wanted, evidence=False)
        pinned = {row.id for row in rows if row.pinned and row.word_id is None}
        return LinkTask(
            members=members,
            neighbours=[pair for pair in pairs if pair[1] not in pinned],
            versions=versions,
            apart=apart.intersection(versions),
            rows=rows,
            settings=stage.settings.cluster,
            recipe=stage.toolkit.recipe,
            reader=reader,
        )

    batches, this_round = list(chunks(neighbours, BATCH)), _Round(apart)
    linked = list(stage.fan_out("Clustering", link_task, prepare, batches))
    for batch, clusters in zip(batches, linked, strict=True):
        with stage.database.write() as session:
            this_round.store(session, clusters, batch)
    return this_round.deferred


def _as_they_are_now(
    session: Session, neighbours: Mapping[int, Sequence[int]]
) -> list[tuple[int, int]]:
    """Since they were found, candidates have joined words, and words have merged or gone."""
    names = {*neighbours, *chain.from_iterable(neighbours.values())}
    owners = candidates.word_ids(session, (name for name in names if name > 0))
    now = {n: -word_id if word_id else n for n, word_id in owners.items()}
    heirs = words.heirs(session, (-name for name in names if name < 0))
    now |= {-word_id: -heir for word_id, heir in heirs.items()}
    return [
        (n, now[other])
        for n, found in neighbours.items()
        for other in (found if now.get(n) == n else ())
        if other in now and other != n
    ]


@dataclass
class _Round:
    apart: Collection[int]
    deferred: set[int] = field(default_factory=set)
    # Each word that this round has changed: its version as it was read, and as it was left.
    _changed: dict[int, tuple[int, int]] = field(default_factory=dict)

    def store(self, session: Session, clusters: Sequence[Cluster], batch: Sequence[int]) -> None:
        """A cluster stays waiting if a reviewer or another batch has overtaken it."""
        known = words.by_id(session, (n for cluster in clusters for n in cluster.versions))
        free = candidates.free_phones(session, (n for c in clusters for n in c.candidates))
        settled, done, changed, targets = words.settled_ids(session), set(batch), [], []
        read = {n: version for cluster in clusters for n, version in cluster.versions.items()}
        for cluster in clusters:
            stands = all(self._stands(known.get(n), seen) for n, seen in cluster.versions.items())
            if not stands or not free.keys() >= set(cluster.candidates):
                self.deferred |= done.intersection(cluster.candidates)
                continue
            merging = [known[n] for n in sorted(cluster.versions)]
            merging.sort(key=lambda word: (word.id not in settled, word.id not in self.apart))
            # Until it is learned, a member's phones let later candidates find a new word.
            target = next(iter(merging), None) or WordRow(
                pronunciation=free[cluster.candidates[0]], unsearched=True
            )
            session.add(target)
            for word in merging[1:]:
                words.absorb(session, word, target)
            changed += [target, *merging[1:]]
            targets.append((target, cluster.candidates))
        session.flush()
        joined = [{"id": n, "word_id": word.id} for word, ids in targets for n in ids]
        candidates.change_all(session, joined)
        candidates.settle(session, done - self.deferred)
        words.recount(session, changed)
        self._changed |= {w.id: (read[w.id], w.version) for w in changed if w.id in read}

    def _stands(self, word: WordRow | None, seen: int) -> bool:
        if word is None or word.merged_into:
            return False
        return word.version == seen or self._changed.get(word.id) == (seen, word.version)
