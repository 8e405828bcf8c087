"""Aggregates for the statistics. None of them reads the candidates' rows."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import func, select

from lexlearn.records import Row
from lexlearn.store.database import Session
from lexlearn.store.tables import CandidateRow, DayRow, RecordingRow, WordDayRow, WordRow
from lexlearn.store.words import WordFilter

_DAY_TOTALS = ("recordings", "seconds", "spoken", "detected", "expected_oov")


def days(session: Session, wanted: WordFilter) -> list[Row]:
    totals = [func.sum(getattr(DayRow, name)).label(name) for name in _DAY_TOTALS]
    query = select(DayRow.day, *totals).where(*wanted.on_days(DayRow)).group_by(DayRow.day)
    return list(map(dict, session.execute(query.order_by(DayRow.day)).mappings()))


def sources(session: Session) -> Sequence[str]:
    return session.scalars(select(DayRow.source).distinct().order_by(DayRow.source)).all()


def word_counts(session: Session, wanted: WordFilter) -> Sequence[tuple[int, str, int]]:
    """Each word's id and status, and its instances within the dates and the source."""
    count: Any = WordRow.count
    if within := wanted.on_days(WordDayRow):
        count = select(func.sum(WordDayRow.count)).where(WordDayRow.word_id == WordRow.id, *within)
        count = func.coalesce(count.scalar_subquery(), 0)
    query = select(WordRow.id, WordRow.status, count).where(*wanted.on_words())
    return session.connection().execute(query).all()


def period_counts(session: Session, wanted: WordFilter, since: date, until: date) -> dict[int, int]:
    within = WordFilter(source=wanted.source, since=since, until=until).on_days(WordDayRow)
    query = select(WordDayRow.word_id, func.sum(WordDayRow.count)).where(*within)
    return dict(session.connection().execute(query.group_by(WordDayRow.word_id)).all())


def first_heard_since(session: Session, since: date) -> set[int]:
    return set(session.scalars(select(WordRow.id).where(WordRow.first_day >= since)))


def likely_singles(session: Session, wanted: WordFilter, least_score: float) -> int:
    query = select(func.count()).where(
        CandidateRow.word_id.is_(None), CandidateRow.own_score >= least_score
    )
    if within := wanted.on_days(RecordingRow):
        query = query.where(CandidateRow.recording_id.in_(select(RecordingRow.id).where(*within)))
    return session.scalar(query) or 0
