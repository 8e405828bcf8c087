"""The one place where users' text files are decoded."""

from __future__ import annotations

import codecs
import gzip
import io
import logging
import re
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from lexlearn.errors import InputError

log = logging.getLogger(__name__)

MEGABYTE = 1_000_000
LARGEST_TEXT = 200 * MEGABYTE
LONGEST_LINE = 100_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other code pages look like in Windows-1252: runs of accented letters, or stray marks.
_NOT_WESTERN = re.compile("[\xc0-\xff]{4}|[\xa1-\xbf]{2}|[\xa6\xa8\xaf\xb8]")
_END_OF_FILE = "\x1a"  # old Windows tools append it
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b" + _END_OF_FILE))


@contextmanager
def open_bytes(path: Path, largest: int) -> Iterator[BinaryIO]:
    """Open a file, gzipped or not, turning every failure to read it into an `InputError`."""
    try:
        if not path.is_file():
            raise InputError(path, "is not a file" if path.exists() else "no such file")
        _check_size(path, path.stat().st_size, largest)
        with path.open("rb") as raw:
            if raw.peek(2)[:2] == b"\x1f\x8b":
                with gzip.open(raw) as unpacked:
                    yield cast(BinaryIO, unpacked)
            else:
                yield raw
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(path, f"the compressed data is damaged or cut short ({error})") from None
    except OSError as error:
        raise InputError(path, error.strerror or str(error)) from None


def read_lines(
    path: Path, *, largest: int = LARGEST_TEXT, longest: int = LONGEST_LINE
) -> Iterator[tuple[int, str]]:
    """Each line's number and its text in NFC, without its ending, whatever the encoding."""
    with open_bytes(path, largest) as raw:
        encoding = _encoding(path, raw, largest)
        raw.seek(0)
        text = io.TextIOWrapper(raw, encoding, newline=None)
        number = 0
        try:
            while line := text.readline(longest + 1):
                number += 1
                line = line.removesuffix("\n")
                if len(line) > longest:
                    raise InputError(
                        path, f"longer than the limit of {longest:,} characters", number
                    )
                if "\0" in line:
                    raise InputError(path, "this is not a text file", number)
                if encoding == "cp1252" and _NOT_WESTERN.search(line):
                    cause = "neither Unicode nor Western European text; save it as UTF-8"
                    raise InputError(path, cause, number)
                if not line.isascii() or _END_OF_FILE in line:
                    line = unicodedata.normalize("NFC", line.translate(_INVISIBLE))
                yield number, line
        except UnicodeError:
            raise InputError(path, f"not valid {encoding} text; save it as UTF-8") from None
        finally:
            text.detach()


def read_text(path: Path, *, largest: int = LARGEST_TEXT) -> str:
    """The whole of a file whose lines may be of any length, such as JSON or prose."""
    return "\n".join(line for _, line in read_lines(path, largest=largest, longest=largest))


def _check_size(path: Path, size: int, largest: int) -> None:
    if size > largest:
        raise InputError(path, f"larger than the limit of {largest // MEGABYTE:,} MB")


def _encoding(path: Path, raw: BinaryIO, largest: int) -> str:
    block = raw.read(MEGABYTE)
    marked = next((name for mark, name in _MARKS if block.startswith(mark)), None)
    if not marked and len(block) > 1 and block.count(0) > len(block) / 4:
        marked = "utf-16-le" if block[1::2].count(0) > block[::2].count(0) else "utf-16-be"
    if not marked and b"\0" in block:
        raise InputError(path, "this is not a text file")
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    size = invalid = multibyte = 0
    while block:
        size += len(block)
        _check_size(path, size, largest)
        following = raw.read(MEGABYTE)
        if not marked and not (text := decoder.decode(block, not following)).isascii():
            replaced = text.count("\ufffd")
            invalid += replaced - block.count("\ufffd".encode())
            multibyte += len(text) - len(text.encode("ascii", "ignore")) - replaced
        block = following
    if marked or invalid <= 0:
        return marked or "utf-8"
    if multibyte > invalid:
        raise InputError(path, "mixes UTF-8 with another encoding; save it as UTF-8")
    log.warning("%s is not UTF-8, so it is read as Windows-1252", path, extra={"action": "decode"})
    return "cp1252"
