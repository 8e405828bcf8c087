"""Detecting candidates in new recordings and storing them, one recording to a transaction."""

from __future__ import annotations

import hashlib
import logging
import shutil
from contextlib import closing
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from lexlearn.errors import InputError
from lexlearn.records import UNKNOWN, Row, Seconds, TimedWord
from lexlearn.service.ingest.files import Stamp, digest_of, printable, stamp_of
from lexlearn.service.ingest.inputs import Gathered, Input
from lexlearn.service.ingest.worker import Heard, Task, listen, read_spool, warm_up
from lexlearn.service.workspace import clips
from lexlearn.service.workspace.home import Home
from lexlearn.service.workspace.progress import Progress
from lexlearn.service.workspace.row_mapping import register_model
from lexlearn.service.workspace.workers import Crash, run_tasks
from lexlearn.store import candidates, recordings
from lexlearn.store.database import Database, Session
from lexlearn.store.tables import FileRow, PhoneModelRow, RecordingRow, SampleRow, UseRow

log = logging.getLogger(__name__)

SAMPLES = 30  # stretches of ordinary speech kept for the gate
_SET_ASIDE = "set aside"
_CHANGED = "it changed while it was being read, so it is left for the next run"


class _Found(NamedTuple):
    entry: Input
    stamp: Stamp


@dataclass
class Ingested:
    stored: int = 0
    seconds: Seconds = 0.0
    candidates: int = 0
    already_stored: int = 0
    skipped: list[str] = field(default_factory=list)
    passed_over: int = 0

    def skip(self, error: InputError) -> None:
        self.skipped.append(printable(str(error)))
        log.warning("skipped %s", self.skipped[-1], extra={"action": "skip"})


def ingest(
    home: Home,
    gathered: Gathered,
    progress: Progress,
    *,
    source: str = "",
    retry: bool = False,
    report: Ingested | None = None,
) -> Ingested:
    """`retry` also tries the files that were set aside for crashing a worker."""
    report = report or Ingested()
    for error in gathered.skipped:
        report.skip(error)
    report.passed_over += len(gathered.passed_over)
    for sentence in gathered.describe_passed_over():
        log.warning("%s", sentence, extra={"action": "pass over"})
    new = _new_inputs(home.database, gathered.inputs, report, retry=retry)
    if not new:
        return report
    toolkit, spools = home.toolkit(), home.cache / "spool"
    progress.update("Listening", 0, len(new))
    warm_up(toolkit)
    shutil.rmtree(spools, ignore_errors=True)
    spools.mkdir(parents=True)
    with home.database.write() as session:
        model = register_model(session, toolkit.acoustic_model)
    tasks = [
        Task(
            path=entry.path,
            digest=digest,
            has_audio=entry.has_audio,
            transcript=_as_displayed(entry.transcript),
            samples=(n + 1) * 2 * SAMPLES // len(new) - n * 2 * SAMPLES // len(new),
            channels=home.settings.audio.channels,
            recipe=toolkit.recipe,
            clips=home.clips,
            spool=spools / digest,
        )
        for n, (digest, (entry, _)) in enumerate(new.items())
    ]
    done = 0

    def tick() -> None:
        progress.update("Listening", done, len(tasks))

    with closing(run_tasks(listen, tasks, home.settings.workers, tick)) as results:
        for task, heard in zip(tasks, results, strict=True):
            if isinstance(heard, Crash):
                heard = Heard(error=f"{_SET_ASIDE}, because {heard.cause}; --retry tries it again")
            found = new[task.digest]
            # What was heard may then not be what was hashed.
            changed = task.has_audio and stamp_of(task.path) not in (found.stamp, Stamp(0, 0))
            heard = Heard(error=_CHANGED) if changed else heard
            with home.database.write() as session:
                if not changed:
                    _remember(session, found, heard.error)
                if heard.error:
                    report.skip(InputError(task.path, heard.error))
                    clips.delete_folder(home.clips, task.digest)
                else:
                    _store(session, task, found, heard, model, source, report)
            task.spool.unlink(missing_ok=True)
            done += 1
            tick()
    with home.database.write() as session:
        surplus = recordings.samples(session)[SAMPLES:]
        for sample in surplus:
            session.delete(sample)
    clips.delete_clips(home.clips, (sample.clip for sample in surplus))
    return report


def _as_displayed(transcript: tuple[TimedWord, ...]) -> tuple[TimedWord, ...]:
    """Where a recognizer writes only capitals, they say nothing of how a word is displayed."""
    if any(word.text != word.text.upper() for word in transcript if word.text != UNKNOWN):
        return transcript
    return tuple(replace(word, text=word.text.lower()) for word in transcript)


def unchanged(seen: FileRow | None, path: Path) -> bool:
    return seen is not None and (seen.size, seen.modified) == stamp_of(path)


def _remember(session: Session, found: _Found, error: str | None) -> None:
    """By the stamp from before it was read, so that any later change has it read again."""
    entry, (size, modified) = found
    if entry.has_audio and modified:
        session.merge(
            FileRow(path=printable(entry.path), size=size, modified=modified, error=error)
        )


def _new_inputs(
    database: Database, inputs: list[Input], report: Ingested, *, retry: bool
) -> dict[str, _Found]:
    """Those that are not stored yet, by their digests."""
    with database.read() as session:
        seen = recordings.seen_files(session, (printable(entry.path) for entry in inputs))
    hashed, failed = [], []
    for entry in inputs:
        found, before = _Found(entry, stamp_of(entry.path)), seen.get(printable(entry.path))
        error = before.error if before and not retry and unchanged(before, entry.path) else None
        try:
            if error and error.startswith(_SET_ASIDE):
                raise InputError(entry.path, error)
            hashed.append((_digest(entry), found))
        except InputError as refusal:
            report.skip(refusal)
            failed.append((found, refusal.cause))
    with database.write() as session:
        stored = recordings.stored_digests(session, (digest for digest, _ in hashed))
        stored |= _read_before(session, hashed)
        new: dict[str, _Found] = {}
        for digest, found in hashed:
            if digest in stored:
                _remember(session, found, None)
            else:
                new.setdefault(digest, found)
        for found, cause in failed:
            _remember(session, found, cause)
    report.already_stored += len(hashed) - len(new)
    return new


def _digest(entry: Input) -> str:
    if entry.has_audio:
        return digest_of(entry.path)
    words = [(word.text.lower(), word.start, word.channel) for word in entry.transcript]
    return hashlib.sha256(repr(words).encode()).hexdigest()


def _read_before(session: Session, hashed: list[tuple[str, _Found]]) -> set[str]:
    """Transcripts whose files have not changed since they were stored.

    Their digests are of their words, which another version may have split or voted on otherwise.
    """
    texts = {_stored_path(f.entry): (digest, f) for digest, f in hashed if not f.entry.has_audio}
    same = set()
    for row in recordings.without_audio(session, texts):
        digest, (entry, stamp) = texts[row.path]
        seconds = max((word.end for word in entry.transcript), default=0)
        if stamp.modified / 1e9 < row.ingested_at.timestamp() and abs(row.seconds - seconds) < 0.01:
            same.add(digest)
    return same


def _stored_path(entry: Input) -> str:
    is_one_of_several = entry.name and entry.name != entry.path.stem
    return printable(entry.path) + (f"#{entry.name}" if is_one_of_several else "")


def _store(
    session: Session,
    task: Task,
    file: _Found,
    heard: Heard,
    model: PhoneModelRow,
    source: str,
    report: Ingested,
) -> None:
    now = datetime.now(UTC)
    entry, modified = file.entry, file.stamp.modified / 1e9
    recording = RecordingRow(
        digest=task.digest,
        path=_stored_path(entry),
        source=source or "default",
        has_audio=entry.has_audio,
        day=(
            datetime.fromtimestamp(modified, UTC) if 0 < modified < now.timestamp() else now
        ).date(),
        ingested_at=now,
        seconds=heard.seconds,
        spoken=heard.spoken,
    )
    session.add(recording)
    session.flush()
    found: list[Row] = []
    for kind, row in read_spool(task.spool):
        row["recording_id"] = recording.id
        if kind == "sample":
            session.add(SampleRow(**row))
        elif kind == "segment":
            recordings.add_segment(session, row | {"model": model.fingerprint})
        else:
            recording.detected += 1
            recording.expected_oov += row["score"]
            found.append(row | {"model": model.fingerprint})
            if len(found) == 500:
                candidates.add_all(session, found)
                found = []
    candidates.add_all(session, found)
    session.add_all(
        UseRow(word_id=n, recording_id=recording.id, count=count, written=written)
        for n, count, written in heard.uses
    )
    recordings.tally_day(session, recording)
    recordings.set_second_pass_rounds(session, 0)
    report.stored += 1
    report.seconds += heard.seconds
    report.candidates += recording.detected
