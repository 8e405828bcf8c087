"""ARPA language models, gzipped or not, of any order."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

import numpy as np

from lexlearn.errors import InputError
from lexlearn.formats.text import MEGABYTE, read_lines
from lexlearn.ngram.model import IMPOSSIBLE, Level, NgramModel

LARGEST_MODEL = 4000 * MEGABYTE
_COUNT = re.compile(r"ngram\s+(\d{1,2})\s*=\s*(\d{1,12})", re.IGNORECASE)
_SECTION = re.compile(r"\\(\d{1,2})-grams:", re.IGNORECASE)


def read_arpa(path: Path) -> NgramModel:
    lines = ((n, line.strip()) for n, line in read_lines(path, largest=LARGEST_MODEL))
    if not any(line.lower() == "\\data\\" for _, line in lines):
        raise InputError(path, "not a language model: there is no \\data\\ line")
    promised: dict[int, int] = {}
    number, line = 0, ""
    for number, line in lines:
        if count := _COUNT.fullmatch(line):
            promised[int(count[1])] = int(count[2])
        elif line.startswith("\\"):
            break
        elif line:
            raise InputError(path, "expected a count such as 'ngram 1=500'", number)
    words: dict[str, int] = {}
    levels: list[Level] = []
    while line.lower() != "\\end\\":
        order, section = len(levels) + 1, _SECTION.fullmatch(line)
        if not section or int(section[1]) != order:
            cause = f"expected \\{order}-grams: or \\end\\" if line else "cut short before \\end\\"
            raise InputError(path, cause, number)
        level, number, line = _read_level(path, lines, order, words)
        levels.append(level)
    for order, expected in promised.items():
        found = len(levels[order - 1].logp) if 0 < order <= len(levels) else 0
        if found < expected:
            raise InputError(path, f"promises {expected:,} {order}-grams but holds {found:,}")
    if not words:
        raise InputError(path, "holds no words")
    return NgramModel.from_levels(list(words), levels)


def _read_level(
    path: Path, lines: Iterator[tuple[int, str]], order: int, words: dict[str, int]
) -> tuple[Level, int, str]:
    """The section's n-grams, and the number and text of the line that ends it."""
    grams, values = array("i"), array("f")
    number, closing = 0, ""
    for number, line in lines:
        if line.startswith("\\"):
            closing = line
            break
        if not (fields := line.split()):
            continue
        try:
            logp = float(fields[0])
            backoff = float(fields[-1]) if len(fields) == order + 2 else 0.0
        except ValueError:
            logp = backoff = math.nan
        if not (logp <= 0.001 and backoff < 99 and order < len(fields) <= order + 2):
            raise InputError(
                path, f"expected a log probability, {order} word(s) and maybe a back-off", number
            )
        if order == 1:
            if fields[1] in words:
                raise InputError(path, f"{fields[1]!r} is listed twice", number)
            words[fields[1]] = len(words)
        try:
            grams.extend([words[word] for word in fields[1 : order + 1]])
        except KeyError as error:
            raise InputError(path, f"{error} is not among the 1-grams", number) from None
        values.extend((max(logp, IMPOSSIBLE), max(backoff, IMPOSSIBLE)))
    logps, backoffs = np.array(values, np.float32).reshape(-1, 2).T.copy()
    return Level(np.array(grams, np.int32).reshape(-1, order), logps, backoffs), number, closing


def write_arpa(model: NgramModel, out: TextIO) -> None:
    out.write("\\data\\\n")
    for order, level in enumerate(model.levels, 1):
        out.write(f"ngram {order}={len(level.logp)}\n")
    words = np.array(model.words, object)
    for order, level in enumerate(model.levels, 1):
        out.write(f"\n\\{order}-grams:\n")
        backs_off = order < len(model.levels)
        template = "%.5f\t" + " ".join(["%s"] * order) + "\t%.5f" * backs_off + "\n"
        for first in range(0, len(level.logp), 100_000):
            part = slice(first, first + 100_000)
            columns = [level.logp[part], *words[level.grams[part].T], level.backoff[part]]
            rows = zip(*(c.tolist() for c in columns[: order + 1 + backs_off]), strict=True)
            out.write("".join([template % row for row in rows]))
    out.write("\n\\end\\\n")
