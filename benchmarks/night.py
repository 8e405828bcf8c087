"""A whole night on default settings: its figures, and its cost beside plain PocketSphinx's."""

from __future__ import annotations

import shutil
import time
from collections.abc import Sequence
from pathlib import Path

import pocketsphinx
import soundfile

from benchmarks.common import Corpus, arguments, lexlearn, report


def pocketsphinx_cost(files: Sequence[Path]) -> float:
    """CPU seconds for each second of audio."""
    decoder, began, seconds = pocketsphinx.Decoder(loglevel="FATAL"), time.process_time(), 0.0
    for file in files:
        samples, rate = soundfile.read(file, dtype="int16")
        seconds += len(samples) / rate
        decoder.start_utt()
        decoder.process_raw(samples.tobytes(), full_utt=True)
        decoder.end_utt()
    return (time.process_time() - began) / seconds


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--full", action="store_true", help="all of dev-clean, not the quick set")
    parser.add_argument(
        "--workers", action="store_true", help="also time ingest on 1 and 2 workers"
    )
    options = parser.parse_args()
    corpus = Corpus(options.shared)
    files, name = (corpus.full, "full") if options.full else (corpus.quick, "quick")
    home, sample = options.work / name, files[:: len(files) // 16]
    shutil.rmtree(home, ignore_errors=True)
    before = pocketsphinx_cost(sample[::2])
    cost = lexlearn(home, "run", *files)
    baseline = (before + pocketsphinx_cost(sample[1::2])) / 2
    own = cost.cpu / sum(soundfile.info(file).duration for file in files)
    report(
        f"{name} cost",
        **cost._asdict(),
        per_second=own,
        pocketsphinx=baseline,
        ratio=own / baseline,
    )
    report(name, **corpus.comparison(home, files).figures(corpus.tags))
    for command in ("--help", "words", "stats"):
        report(command, seconds=min(lexlearn(home, command).wall for _ in range(3)))
    if options.workers:
        walls = []
        for count in (1, 2):
            timed = options.work / f"workers-{count}"
            shutil.rmtree(timed, ignore_errors=True)
            shutil.copytree(home / "cache", timed / "cache")
            walls.append(lexlearn(timed, "ingest", *files, settings=f"workers.count = {count}"))
        report("workers", speed_up=walls[0].wall / walls[1].wall, megabytes=walls[1].megabytes)


if __name__ == "__main__":
    main()
