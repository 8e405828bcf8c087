"""The systems that take a pronunciation as phones."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from xml.sax.saxutils import escape

from lexlearn.formats.arpabet import ipa, is_arpabet
from lexlearn.formats.exports.target import Export, Target, UnfitError
from lexlearn.formats.lexicon import sphinx_lines
from lexlearn.records import NewWord

_CONTEXT_WORDS = 5
_SENTENCES = 20


def pocketsphinx(words: Sequence[NewWord], target: Target) -> Export:
    lines = sphinx_lines(
        (target.word(word), phones) for word in words for phones in word.pronunciations
    )
    return Export({"extra.dict": "".join(lines)})


def _lines(
    word: NewWord, target: Target, *, name: str = "", between: str = " ", numbers: int = 0
) -> str:
    # After the probability, MFA lists a chance of silence and two corrections.
    columns = [name or target.word(word), *["1.0", "0.2", "1.0", "1.0"][:numbers]]
    said = dict.fromkeys(map(target.phones, word.pronunciations))
    return "".join(between.join([*columns, phones]) + "\n" for phones in said)


def kaldi(words: Sequence[NewWord], target: Target) -> Export:
    """The whole lexicon, as `extend_lang.sh` wants it, with no line blank or repeated."""
    export, entries = Export(), target.lexicon.entries
    weighted = any(entry.numbers for entry in entries)
    rows = {(e.word, " ".join(e.phones)): (*e.numbers, "1.0")[:weighted] for e in entries}
    for new in export.entries(
        words, lambda w: [(target.word(w), target.phones(p)) for p in w.pronunciations]
    ):
        rows |= {key: ("1.0",) * weighted for key in new if key not in rows}
    text = "".join(
        " ".join([word, *chance, phones]) + "\n" for (word, phones), chance in rows.items()
    )
    export.files["lexiconp.txt" if weighted else "lexicon.txt"] = text
    return export


def vosk(words: Sequence[NewWord], target: Target) -> Export:
    def entry(word: NewWord) -> tuple[str, list[str]]:
        sentences = [
            " ".join([*before[-_CONTEXT_WORDS:], word.token, *after[:_CONTEXT_WORDS]]).lower()
            for before, after in word.contexts[:_SENTENCES]
        ]
        return _lines(word, target, name=word.token), sentences or [word.token]

    export = Export()
    entries = list(export.entries(words, entry))
    export.files["db/extra.dic"] = "".join(lines for lines, _ in entries)
    export.files["db/extra.txt"] = "".join(
        f"{line}\n" for _, sentences in entries for line in sentences
    )
    return export


def mfa(words: Sequence[NewWord], target: Target) -> Export:
    def entry(word: NewWord) -> str:
        name = unicodedata.normalize("NFKC", target.word(word))
        return _lines(word, target, name=name, between="\t", numbers=1)

    export = Export()
    export.files["extra.dict"] = "".join(export.entries(words, entry))
    return export


def pls(words: Sequence[NewWord], _: Target) -> Export:
    def lexeme(word: NewWord) -> str:
        if not all(map(is_arpabet, word.pronunciations)):
            raise UnfitError("its phones are not ARPAbet, so they cannot be put into IPA")
        phonemes = "".join(
            f"    <phoneme>{ipa(phones)}</phoneme>\n" for phones in word.pronunciations
        )
        return (
            f"  <lexeme>\n    <grapheme>{escape(word.spelling)}</grapheme>\n{phonemes}  </lexeme>\n"
        )

    export = Export()
    export.files["lexicon.pls"] = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<lexicon version="1.0" xmlns="http://www.w3.org/2005/01/pronunciation-lexicon"'
        f' alphabet="ipa" xml:lang="en-US">\n{"".join(export.entries(words, lexeme))}</lexicon>\n'
    )
    return export


def whole_lexicon(words: Sequence[NewWord], target: Target) -> str:
    """The user's lexicon and the new words, in its own case, stress, columns and variant marks."""
    lexicon = target.lexicon
    rows = [(entry.word, (*entry.numbers, " ".join(entry.phones))) for entry in lexicon.entries]
    numbers = len(lexicon.entries[-1].numbers)
    for lines in Export().entries(
        words, lambda word: _lines(word, target, between="\t", numbers=numbers)
    ):
        rows += [
            (name, tuple(rest)) for name, *rest in (line.split("\t") for line in lines.splitlines())
        ]
    seen: dict[str, int] = {}
    text = []
    for name, rest in dict.fromkeys(rows):
        seen[name] = earlier = seen.get(name, -1) + 1
        mark = (
            f"({lexicon.first_variant + earlier - 1})" if earlier and lexicon.first_variant else ""
        )
        text.append(lexicon.separator.join([name + mark, *rest]) + "\n")
    return "".join(text)
