import json

import pytest

from lexlearn.errors import InputError
from lexlearn.formats.manifests import read_manifest
from lexlearn.formats.transcript_out import format_transcript
from lexlearn.formats.transcripts import read_transcripts
from tests.formats.samples import EXPECTED, TRANSCRIPTS
from tests.support import as_people_save, saved, shared


def read(tmp_path, content):
    (transcript,) = read_transcripts(saved(tmp_path / "named.wrongly", content))
    return [(word.text, word.start, word.end, word.confidence) for word in transcript.words]


@pytest.mark.parametrize("system", TRANSCRIPTS)
def test_each_recognizers_output_however_it_was_saved(tmp_path, system):
    for content in (TRANSCRIPTS[system], *as_people_save(TRANSCRIPTS[system]).values()):
        assert read(tmp_path, content) == EXPECTED


@pytest.mark.parametrize("shape", ["ctm", "json"])
def test_what_is_written_can_be_read(tmp_path, shape):
    (transcript,) = read_transcripts(saved(tmp_path / "in", TRANSCRIPTS["whisper"]))
    assert read(tmp_path, format_transcript("a call", transcript.words, shape)) == EXPECTED
    assert format_transcript("a call", transcript.words, "text") == "Call, Müller,\n"


def test_words_without_times_get_them_from_their_surroundings(tmp_path):
    words = [
        {"word": "in", "start": 0, "end": 1},
        {"word": "1999"},
        {"word": "too", "start": 3, "end": 4},
    ]
    segments = [{"start": 0, "end": 4, "words": words}, {"start": 4, "end": 8, "text": " ab,cd"}]
    assert [word[:3] for word in read(tmp_path, json.dumps({"segments": segments}))] == [
        ("in", 0, 1), ("1999", 1, 3), ("too", 3, 4), ("ab", 4, 6), ("cd", 6, 8),
    ]  # fmt: skip


def test_vosk_with_alternatives_has_no_confidence(tmp_path):
    best = {"confidence": 228.1, "result": [{"word": "hi", "start": 0, "end": 1}], "text": "hi"}
    assert read(tmp_path, json.dumps({"alternatives": [best, {"text": "high"}]})) == [
        ("hi", 0, 1, None)
    ]


def test_a_ctm_holds_many_recordings_and_channels(tmp_path):
    first, second = read_transcripts(saved(tmp_path / "x", "a 1 0 1 <UNK>\nb B 0 1 HELLO\n"))
    assert (first.recording, first.words[0].text, second.recording, second.words[0].channel) == (
        "a",
        "<unk>",
        "b",
        1,
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a 1 0 1 hi\na 1 zero 1 there\n", "line 2: expected JSON, or CTM"),
        ('{"segments": [\n{"start": 0,', "line 2: not valid JSON"),
        ('{"segments": [{"start": 0}]}', "no field 'text'"),
        ('{"text": "only prose"}', "no words with times"),
        ("just some prose\n", "not a transcript"),
    ],
)
def test_a_bad_transcript_is_explained(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("name", "opening"),
    [
        ("aws/plain.json", "She was"),
        ("aws/masked.json", "She was"),
        ("whisper-cpp/jfk.json", "And so my fellow Americans"),
        ("whisperx/aligned_transcript.json", "This is a test"),
        ("earnings21/kaldi-rev/4320211.ctm", "good morning"),
    ],
)
def test_real_output(name, opening):
    (transcript,) = read_transcripts(shared(f"recognizer-output/{name}"))
    assert " ".join(word.text for word in transcript.words).startswith(opening)


def test_a_kaldi_folder_is_read_but_its_commands_are_never_run(tmp_path):
    saved(tmp_path / "segments", "u1 call 2.5 4\n")
    saved(tmp_path / "wav.scp", f"call {tmp_path}/a b.wav\n")
    (listed,) = read_manifest(tmp_path)
    assert (listed.audio, listed.names) == (tmp_path / "a b.wav", {"call": 0, "u1": 2.5})
    with pytest.raises(InputError, match=r"line 1: .*runs no commands"):
        read_manifest(saved(tmp_path / "wav.scp", "call flac -d a.flac |\n"))
