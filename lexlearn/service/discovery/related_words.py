"""How words stand to each other: twins that are one word, and plurals and possessives."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable, Sequence

from lexlearn.learn.forms import other_form
from lexlearn.learn.pooled import PooledInstances
from lexlearn.records import Status
from lexlearn.service.workspace.fan_out import Stage
from lexlearn.service.workspace.row_mapping import RowReader
from lexlearn.spelling.inflection import sound_key, stem_of
from lexlearn.store import candidates, recordings, words
from lexlearn.store.database import Database, Session
from lexlearn.store.tables import WordRow

_MIN_TO_SPLIT, _MAX_HEARD = 4, 200  # instances
IS_FRAGMENT = "is_fragment"  # in a word's evidence: it is surely the word `similar_to`
_LIKELY = 0.3  # the confidence below which a word is not worth splitting


def split_forms(stage: Stage, steps_done: int) -> None:
    """Part Hilda from Hilda's. An ending is too small a difference for clustering to trust.

    `steps_done` is stored with the result, as the second pass's rounds are, so a rerun skips it.
    """
    phones, splits = stage.toolkit.phones, []
    with stage.database.read() as session:
        reader, settled = RowReader(session, phones), words.settled_ids(session)
        for word in words.by_id(session, words.stale_ids(session)).values():
            said = tuple(word.pronunciation.split())
            is_likely = word.confidence >= _LIKELY and word.count >= _MIN_TO_SPLIT
            if is_likely and word.id not in settled and phones.covers(said):
                rows = candidates.instances(session, word.id, _MAX_HEARD, whole=True)
                others = other_form(
                    PooledInstances([reader.candidate(row) for row in rows], phones), said
                )
                if others:
                    splits.append((word.id, word.version, [rows[n].id for n in others]))
    with stage.database.write() as session:
        recordings.set_second_pass_rounds(session, steps_done)
        for word_id, version, ids in splits:
            if (word := words.get(session, word_id)).version == version:
                session.add(form := WordRow(pronunciation=word.pronunciation))
                session.flush()
                candidates.change_all(session, [{"id": n, "word_id": form.id} for n in ids])
                words.recount(session, [word, form])


def merge_twins(database: Database) -> bool:
    """Clusters that were kept apart but vote the same pronunciation are one word."""
    with database.write() as session:
        keys = ((n, sound_key(tuple(said.split()))) for n, said in words.pronunciations(session))
        return _merge(session, _twins(keys, words.settled_ids(session)))


def merge_fragments(database: Database) -> bool:
    """So are the pieces of another word, and queued words that are spelt alike."""
    with database.write() as session:
        settled = words.settled_ids(session)
        pieces = [
            (word.id, word.similar_to or 0)
            for word in words.with_similar(session)
            if word.evidence.get(IS_FRAGMENT) and word.id not in settled
        ]
        spelt = words.spellings(session, Status.PENDING, Status.APPROVED, Status.PUBLISHED)
        return _merge(session, [*pieces, *_twins(spelt, settled)])


def _twins(keys: Iterable[tuple[int, Hashable]], settled: Container[int]) -> list[tuple[int, int]]:
    """Each word that has the key of a settled or an older one, with that one."""
    eldest: dict[Hashable, int] = {}
    pairs = (
        (n, eldest.setdefault(key, n)) for n, key in sorted(keys, key=lambda k: k[0] not in settled)
    )
    return [(n, twin) for n, twin in pairs if twin != n and n not in settled]


def _merge(session: Session, pairs: Iterable[tuple[int, int]]) -> bool:
    changed = set()
    for word_id, into in pairs:
        word, heir = words.get(session, word_id), words.heirs(session, [into]).get(into, word_id)
        if heir != word_id and word.merged_into is None:
            words.absorb(session, word, words.get(session, heir))
            changed |= {word_id, heir}
    candidates.free_pieces(session, changed)
    words.recount(session, words.by_id(session, changed).values())
    return bool(changed)


def link_forms(database: Database) -> None:
    """Mark each plural or possessive with the word that it is a form of."""
    with database.write() as session:
        listed = words.with_status(
            session, Status.PENDING, Status.APPROVED, Status.PUBLISHED, Status.REJECTED
        )
        words.set_forms(session, stems := _stems(listed))
        by_id = {word.id: word for word in listed}
        for form, stem in stems.items():
            _spell_like_stem(by_id[form], by_id[stem])


def _spell_like_stem(form: WordRow, stem: WordRow) -> None:
    """The stem has more instances to spell by, or a person's decision."""
    is_surer = stem.count > form.count or stem.edited or Status(stem.status).decided
    if form.edited or form.status != Status.PENDING or stem.status == Status.REJECTED:
        return
    wanted = (f"{stem.folded}s", f"{stem.folded}'s")
    like = next((one for one in form.spellings if one["text"].lower() in wanted), None)
    if like and is_surer and form.folded not in wanted:
        form.spellings = [like, *(one for one in form.spellings if one is not like)]
        # It overrules the form's own evidence, so the surer that was, the more doubtful this is.
        form.spelling_confidence = min(stem.spelling_confidence, 1 - form.spelling_confidence)
        form.version += 1
        words.set_spelling(form, like["text"])


def _stems(listed: Sequence[WordRow]) -> dict[int, int]:
    by_sound = {sound_key(tuple(word.pronunciation.split())): word.id for word in listed}
    by_spelling = {word.folded: word.id for word in listed}
    stems = {}
    for word in listed:
        if (stem := stem_of(phones := tuple(word.pronunciation.split()))) != phones:
            letters = word.folded.removesuffix("s").removesuffix("'")
            found = by_sound.get(sound_key(stem)) or (
                letters != word.folded and by_spelling.get(letters)
            )
            if found and found != word.id:
                stems[word.id] = found
    return stems
