"""A trace as bytes, for the database. The first byte is the format's version."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Sequence
from functools import cache

import numpy as np

from lexlearn.records import Floats, Ints, Trace

_HEADER = struct.Struct("<BIH")  # version, frames, columns
_LOWEST, _STEP = -24.0, 0.25


def encode_trace(trace: Trace) -> bytes:
    levels = np.clip(np.rint((trace.scores - _LOWEST) / _STEP), 0, 255).astype(np.uint8)
    edges = np.clip([trace.entry, trace.exit, trace.deficit], -1000, 1000).astype("<f2")
    packer = zlib.compressobj(1, strategy=zlib.Z_HUFFMAN_ONLY)
    packed = packer.compress(edges.tobytes() + levels.tobytes()) + packer.flush()
    return _HEADER.pack(1, *levels.shape) + packed


def decode_trace(data: bytes, stored: Sequence[str], wanted: Sequence[str]) -> Trace:
    """With the columns of the `wanted` phones, so that a new model can read an old one's traces."""
    _, frames, columns = _HEADER.unpack_from(data)
    raw = zlib.decompress(data[_HEADER.size :])
    edges = np.frombuffer(raw, "<f2", 3 * (frames + 1)).reshape(3, -1)
    levels = np.frombuffer(raw, np.uint8, offset=edges.nbytes).reshape(frames, columns)
    if stored != wanted:
        levels = np.pad(levels, ((0, 0), (0, 2))).take(_columns(tuple(stored), tuple(wanted)), 1)
    scores: Floats = levels * np.float32(_STEP) + np.float32(_LOWEST)
    entry, exit_, deficit = edges.astype(np.float32)
    return Trace(scores=scores, entry=entry, exit=exit_, deficit=deficit)


@cache
def _columns(stored: tuple[str, ...], wanted: tuple[str, ...]) -> Ints:
    places = [stored.index(phone) if phone in stored else len(stored) for phone in wanted]
    return np.array([2 * place + half for place in places for half in (0, 1)])
