"""Making a release of the approved words."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING

from lexlearn import __version__
from lexlearn.errors import LexlearnError
from lexlearn.formats.corpus import read_corpus
from lexlearn.formats.exports import export
from lexlearn.formats.exports.target import Target
from lexlearn.publish.contents import SPHINX_LEXICON, SPHINX_MODEL, write_portable, write_sphinx
from lexlearn.publish.folders import Shelf, difference, manifest_words, word_entry
from lexlearn.publish.gate import Model, Recognizer, Trial, Verdict, clashes, judge
from lexlearn.publish.language_model import add_words
from lexlearn.records import NewWord, Row
from lexlearn.resources import stock
from lexlearn.service import releases
from lexlearn.service.accepted import accepted_rows, new_words
from lexlearn.service.home import Home
from lexlearn.service.inputs import digest_of
from lexlearn.service.progress import Progress
from lexlearn.store import candidates, history, recordings, words
from lexlearn.store.database import Session, get_state
from lexlearn.store.tables import ReleaseRow

if TYPE_CHECKING:
    from lexlearn.ngram.model import NgramModel

_CLIPS = 3  # of each word


@dataclass
class Published:
    release: int | None = None
    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    held: list[Row] = field(default_factory=list)
    down_weighted: list[Row] = field(default_factory=list)
    dropped: list[Row] = field(default_factory=list)
    gate: Row = field(default_factory=dict)
    refusal: str | None = None
    reload_error: str | None = None


def publish(home: Home, progress: Progress, who: str = "lexlearn") -> Published:
    """The caller holds the publish lock."""
    shelf = Shelf(home.releases)
    releases.reconcile(home)
    try:
        report = _publish(home, shelf, progress)
    finally:
        shelf.discard_draft()
    releases.reconcile(home, who)
    releases.prune(home)
    report.reload_error = releases.announce(home)
    return report


def model_in(home: Home, folder: Path) -> Model:
    acoustic = home.settings.recognizer.acoustic_model
    return Model(
        lexicon=folder / SPHINX_LEXICON,
        language_model=folder / SPHINX_MODEL,
        acoustic_model=acoustic,
    )


def base_model(home: Home) -> Model:
    """The recognizer without any of lexlearn's words."""
    settings, folder = home.settings.recognizer, home.cache / "base"
    if not settings.lexicon and not settings.language_model:
        return replace(
            model_in(home, folder),
            lexicon=stock("cmudict-en-us.dict"),
            language_model=stock("en-us.lm.bin"),
        )
    folder.mkdir(parents=True, exist_ok=True)
    vocabulary = home.toolkit().vocabulary()
    write_sphinx(folder, vocabulary.lexicon, vocabulary.model, ())
    return model_in(home, folder)


def _publish(home: Home, shelf: Shelf, progress: Progress) -> Published:
    current = shelf.current_manifest()
    old = manifest_words(current)
    with home.database.read() as session:
        if get_state(session, releases.SETTLED) == releases.wishes(session):
            return Published()
        rows = list(accepted_rows(session))
        # A held change to a published word leaves the word as it was.
        kept = {row.id: old[row.id] for row in rows if row.held and row.id in old}
        wanted = {
            word.id: word for word in new_words(session, [row for row in rows if not row.held])
        }
        fresh = [word for n, word in wanted.items() if n not in old or not word.same_as(old[n])]
        kept |= {
            n: replace(word, weight=old[n].weight)
            for n, word in wanted.items()
            if n in old and word.same_as(old[n])
        }
        number = (
            max(
                [row.number for row in history.newest(session, ReleaseRow, 1)] + shelf.numbers(),
                default=0,
            )
            + 1
        )
        trials = _trials(session, home, fresh)
    base = _base(home)
    rebased = current is not None and current["base"] != base
    if not fresh and kept.keys() == old.keys() and not rebased:
        return Published()
    progress.update("Publishing", 0, 1)
    draft = _Draft(
        home, shelf.new_draft(), kept, {word.id: old[word.id] for word in fresh if word.id in old}
    )
    if home.settings.publish.gate:
        before = (
            model_in(home, shelf.folder(current["number"]))
            if current and not rebased
            else base_model(home)
        )
        budget = home.settings.publish.gate_seconds
        clashing = clashes(fresh, draft.vocabulary.model, draft.vocabulary.pronunciations)
        verdict = judge(
            fresh,
            clashing,
            trials,
            before,
            draft.build,
            budget,
            lambda n, of: progress.update("Gate", n, of),
        )
        progress.update("Gate", 1, 1)
    else:
        draft.build(fresh)
        verdict = Verdict(fresh)
    changes = difference(old, draft.words)
    notes = {
        kind: [
            {"id": n, "spelling": wanted[n].spelling, "reason": reason}
            for n, reason in reasons.items()
        ]
        for kind, reasons in (("held", verdict.held), ("down_weighted", verdict.down_weighted))
    }
    report = Published(
        held=notes["held"],
        down_weighted=notes["down_weighted"],
        gate=verdict.figures,
        refusal=verdict.refusal,
    )
    manifest = {
        "number": number,
        "created_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "lexlearn": __version__,
        "base": base,
        "previous": current and current["number"],
        "difference": changes,
        "gate": verdict.figures,
        **notes,
        "dropped": report.dropped,
        "words": [word_entry(word) for word in draft.words.values()],
    }
    if verdict.refusal or not (rebased or any(changes.values())):
        _turn_down(home, manifest, verdict)
        return report
    report.dropped += draft.finish()
    shelf.seal(manifest)
    shelf.make_current(number)
    progress.update("Publishing", 1, 1)
    return replace(
        report,
        release=number,
        added=changes["added"],
        changed=changes["changed"],
        removed=changes["removed"],
    )


def _turn_down(home: Home, manifest: Row, verdict: Verdict) -> None:
    refusal = verdict.refusal or "every new word was held back"
    reasons = {
        word.id: f"its release was refused: {refusal}" for word in verdict.words
    } | verdict.held
    with home.database.write() as session:
        releases.record(session, manifest | {"refusal": refusal}, releases.State.REFUSED)
        for row in words.by_id(session, reasons).values():
            row.held, row.version = reasons[row.id], row.version + 1
        if not reasons:  # nothing to hold back, yet the same attempt must not be made every night
            releases.settle(session)


def _base(home: Home) -> str:
    """Changes when the user's files, or the choice of exports, do."""
    settings, digest = home.settings, hashlib.sha256(repr(home.settings.publish.exports).encode())
    for path in (settings.recognizer.lexicon, settings.recognizer.language_model):
        digest.update(digest_of(path).encode() if path else b"stock")
    return digest.hexdigest()


def _trials(session: Session, home: Home, fresh: Sequence[NewWord]) -> list[Trial]:
    """The kinds take turns, so that a short budget still tries some of each."""
    instances = {word: candidates.instances(session, word.id) for word in fresh}
    by_word = [
        [
            Trial(audio=home.clips / i.clip, kind="clip", said=(word.token,))
            for i in found
            if i.clip
        ][:_CLIPS]
        for word, found in instances.items()
    ]
    places = [(i.recording_id, i.start, i.end) for found in instances.values() for i in found]
    ordinary = [
        Trial(audio=home.clips / sample.clip, kind="ordinary")
        for sample in recordings.samples(session)
        if not any(
            n == sample.recording_id and a < sample.end and b > sample.start for n, a, b in places
        )
    ]
    corpus = home.settings.publish.regression_set
    regression = [
        Trial(audio=u.path, kind="regression", said=u.words)
        for u in (read_corpus(corpus) if corpus else ())
    ]
    return [
        trial
        for trial in _in_turns([regression, ordinary, list(_in_turns(by_word))])
        if trial.audio.exists()
    ]


def _in_turns(groups: Sequence[Sequence[Trial]]) -> Iterator[Trial]:
    return (trial for turn in zip_longest(*groups) for trial in turn if trial)


class _Draft:
    def __init__(
        self, home: Home, folder: Path, kept: dict[int, NewWord], fallbacks: dict[int, NewWord]
    ) -> None:
        self._home, self._folder, self._toolkit = home, folder, home.toolkit()
        self.vocabulary, self._kept = self._toolkit.vocabulary(), kept | fallbacks
        self._model: NgramModel = self.vocabulary.model
        self.words: dict[int, NewWord] = {}

    def build(self, fresh: Sequence[NewWord]) -> Model:
        self.words = dict(sorted((self._kept | {word.id: word for word in fresh}).items()))
        listed = list(self.words.values())
        self._model = add_words(self.vocabulary.model, listed, self._toolkit.tagger.tags)
        write_sphinx(self._folder, self.vocabulary.lexicon, self._model, listed)
        return model_in(self._home, self._folder)

    def finish(self) -> list[Row]:
        """Write the rest of the files. Returns the words that an export had to drop."""
        listed, target = list(self.words.values()), Target(lambda: self.vocabulary.lexicon)
        if self._home.settings.publish.gate:
            self._check_loaded(listed)
        write_portable(self._folder, target, self._model, listed)
        dropped = []
        for name in self._home.settings.publish.exports:
            result = export(name, listed, target)
            result.write(self._folder / "exports" / name)
            dropped += [
                {"format": name, "spelling": word, "reason": why} for word, why in result.dropped
            ]
        return dropped

    def _check_loaded(self, listed: Sequence[NewWord]) -> None:
        """PocketSphinx skips a word with a phone that it lacks, and only says so in its log."""
        recognizer = Recognizer(model_in(self._home, self._folder))
        if lost := [
            word.spelling for word in listed if not recognizer.knows(self._model.cased(word.token))
        ]:
            raise LexlearnError(
                f"PocketSphinx's acoustic model lacks phones of {', '.join(lost[:5])}. Set "
                "`recognizer.acoustic_model` to one for your phone set, or turn `publish.gate` off"
            )
