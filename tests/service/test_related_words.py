import pytest

from lexlearn.service.discovery.related_words import link_forms
from lexlearn.store import words
from tests.entries import add_entry

OFFERED = [
    {"text": text, "source": "wordfreq", "probability": probability}
    for text, probability in (("Codex", 0.6), ("codecs", 0.3))
]


@pytest.mark.parametrize(
    ("stem", "form", "spelling"),
    [
        ({"written": ["a"] * 3}, {}, "codecs"),
        ({"written": ["a"], "status": "approved"}, {}, "codecs"),
        ({"written": ["a"]}, {}, "Codex"),
        ({"written": ["a"] * 3, "status": "rejected"}, {}, "Codex"),
        ({"written": ["a"] * 3}, {"edited": True}, "Codex"),
        ({"written": ["a"] * 3}, {"status": "approved"}, "Codex"),
    ],
)
def test_an_untouched_plural_is_spelt_like_a_surer_stem(one_home, stem, form, spelling):
    stem_id = add_entry(one_home, "codec", **stem)
    sound = {"pronunciation": "K OW D EH K S", "spellings": OFFERED}
    form_id = add_entry(one_home, "Codex", ["a"] * 2, **sound, **form)
    link_forms(one_home.database)
    with one_home.database.read() as session:
        word = words.get(session, form_id)
        assert (word.form_of, word.spelling) == (stem_id, spelling)
        assert word.spellings[0]["text"] == spelling


def test_a_spelling_that_a_stem_forced_is_too_doubtful_to_approve_unseen(one_home):
    add_entry(one_home, "codec", ["a"] * 3, spelling_confidence=0.99)
    sound = {"pronunciation": "K OW D EH K S", "spellings": OFFERED, "spelling_confidence": 0.8}
    form_id = add_entry(one_home, "Codex", ["a"] * 2, **sound)
    link_forms(one_home.database)
    with one_home.database.read() as session:
        assert words.get(session, form_id).spelling_confidence == pytest.approx(0.2)
