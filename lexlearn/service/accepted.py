"""Approved and published words, with what releases and exports need to know of their use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from lexlearn.records import ExportFormat, NewWord, Status
from lexlearn.service.home import Home, pronunciations_of
from lexlearn.store import candidates, recordings, words
from lexlearn.store.database import Session
from lexlearn.store.tables import WordRow

if TYPE_CHECKING:
    from lexlearn.formats.exports.target import Export

_CONTEXTS = 100


def accepted_rows(session: Session) -> Iterable[WordRow]:
    return words.with_status(session, Status.APPROVED, Status.PUBLISHED)


def is_released(row: WordRow, released: Mapping[int, NewWord]) -> bool:
    """Whether the release has the word just as the reviewer wants it."""
    return row.id in released and _as_decided(row).same_as(released[row.id])


def _as_decided(row: WordRow) -> NewWord:
    return NewWord(
        id=row.id, spelling=row.spelling, pronunciations=pronunciations_of(row), pos=row.pos
    )


def new_words(session: Session, rows: Iterable[WordRow]) -> list[NewWord]:
    spoken, uses, found = recordings.words_spoken(session), words.uses(session), []
    for row in rows:
        instances = candidates.instances(session, row.id, _CONTEXTS)
        count = row.count + uses.get(row.id, 0)
        found.append(
            replace(
                _as_decided(row),
                count=count,
                rate=count / max(spoken, 1),
                contexts=tuple(
                    (tuple(i.before.split()), tuple(i.after.split())) for i in instances
                ),
                heard=tuple(instance.written or instance.heard for instance in instances),
            )
        )
    return found


def export_words(home: Home, name: ExportFormat) -> Export:
    from lexlearn.formats.exports import export
    from lexlearn.formats.exports.target import Target

    with home.database.read() as session:
        rows = list(accepted_rows(session))
        held = [(row.spelling, f"held back: {row.held}") for row in rows if row.held]
        listed = new_words(session, [row for row in rows if not row.held])
    result = export(name, listed, Target(lambda: home.toolkit().lexicon()))
    result.dropped += held
    return result
