"""A language model in either form, recognised by its content."""

from __future__ import annotations

from pathlib import Path

from lexlearn.errors import InputError
from lexlearn.formats.arpa import LARGEST_MODEL, read_arpa
from lexlearn.formats.sphinx_lm import MAGIC, read_sphinx_lm
from lexlearn.formats.text import open_bytes
from lexlearn.ngram.model import BEGIN, END, NgramModel


def read_language_model(path: Path) -> NgramModel:
    with open_bytes(path, LARGEST_MODEL) as raw:
        binary = raw.read(len(MAGIC)) == MAGIC
    model = read_sphinx_lm(path) if binary else read_arpa(path)
    words = tuple(w.lower() if w.lower() in (BEGIN, END) else w for w in model.words)
    for marker in (BEGIN, END):
        if marker not in words:
            raise InputError(path, f"the sentence marker {marker} is not among its words")
    return NgramModel(words, model.levels, model.keys)
