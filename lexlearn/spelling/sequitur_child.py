"""The only code that imports Sequitur. It runs as a script, in a process of its own.

Sequitur is GPL-2.0, its models are pickles, and it needs two repairs before it will train.
A JSON request comes on standard input; each entry's graphones go to standard output.
"""

from __future__ import annotations

import contextlib
import ctypes
import io
import json
import pickle
import sys
from pathlib import Path
from typing import Any

_ITERATIONS = (8, 4)  # of the unigram model, then of the bigram model


def _import_sequitur() -> Any:
    import numpy as np

    vars(np)["sometrue"] = np.any  # NumPy 2 removed it
    import sequitur

    # SWIG frees its runtime capsule early unless someone holds on to it.
    for name, module in list(sys.modules.items()):
        if name.startswith("swig_runtime_data"):
            for value in vars(module).values():
                if type(value).__name__ == "PyCapsule":
                    for _ in range(1_000_000):
                        ctypes.pythonapi.Py_IncRef(ctypes.py_object(value))
    return sequitur


def _train(sequitur: Any, sample: list[Any]) -> Any:
    inventory = sequitur.Sequitur()
    compiled = inventory.compileSample(sample)
    model = None
    for order, iterations in enumerate(_ITERATIONS, 1):
        template = sequitur.ModelTemplate(inventory)
        template.setLengthConstraints(0, 1, 0, 1)
        template.DiscountAdjustmentStrategy = sequitur.FixedDiscounts([0.1] * order)
        template.minIterations = template.maxIterations = iterations
        if model is not None:
            model.rampUp()
        context = template.makeContext(compiled, [], model)
        context.log = io.StringIO()
        template.run(context)
        model = context.model
    return model


def _segment(segmenter: Any, word: Any, phones: Any) -> Any:
    try:
        return segmenter.firstBestJoint(word, phones)[1]
    except (RuntimeError, KeyError):  # a letter or a pairing that the model never saw
        return None


def main() -> None:
    request = json.load(sys.stdin)
    sample, entries = (
        [(tuple(word), tuple(phones)) for word, phones in request[key]]
        for key in ("sample", "entries")
    )
    with contextlib.redirect_stdout(io.StringIO()):
        sequitur = _import_sequitur()
        if request["model"]:
            model = pickle.loads(Path(request["model"]).read_bytes(), encoding="latin1")
        else:
            model = _train(sequitur, sample)
        segmenter = sequitur.Segmenter(model)
        segmented = [_segment(segmenter, word, phones) for word, phones in entries]
    json.dump(segmented, sys.stdout)


if __name__ == "__main__":
    main()
