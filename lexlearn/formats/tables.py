"""Tables as spreadsheets save them: any separator, a title above the header, empty rows."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from lexlearn.errors import InputError
from lexlearn.formats.text import read_lines

_SEPARATORS = "\t;,|"
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n")


def read_rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with its line number and its cells trimmed."""
    lines = [line for _, line in read_lines(path)]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE)):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)
    if separator == "\t":  # quotes in such files are usually text, unless they wrap a whole cell
        rows = (
            (n, [_unquoted(cell) for cell in line.split("\t")]) for n, line in enumerate(lines, 1)
        )
        yield from ((n, cells) for n, cells in rows if any(cells))
        return
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(path, f"not a table ({error})", reader.line_num) from None


def read_table(path: Path, required: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows below the header, by lower-case column name."""
    rows = read_rows(path)
    names = next(
        (n for _, row in rows if set(required) <= set(n := [c.lower() for c in row])), None
    )
    if names is None:
        raise InputError(path, f"expected a header with the columns {', '.join(required)}")
    for number, cells in rows:
        row = dict(zip(names, cells, strict=False))
        if missing := [name for name in required if name not in row]:
            raise InputError(path, f"the column {missing[0]!r} is missing", number)
        yield number, row


def safe_cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    risky = isinstance(value, str) and (
        value.startswith(_FORMULA) or value.lstrip().startswith(_FORMULA)
    )
    return f"'{value}" if risky else value


def _separator(lines: list[str]) -> str:
    sample = [re.sub(r'"[^"]*"', "", line) for line in lines[:200] if line.strip()]

    def regularity(separator: str) -> int:
        counts = Counter(line.count(separator) for line in sample if separator in line)
        return max(counts.values(), default=0)

    return max(_SEPARATORS, key=regularity)


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1].replace('""', '"').strip() if re.fullmatch(r'"([^"]|"")*"', cell) else cell
