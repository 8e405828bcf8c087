"""The phone model: samples in, posteriorgram out."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lexlearn.acoustics.features import STEPS_PER_FRAME, mel_power, normalise
from lexlearn.formats.arrays import (
    Arrays,
    load_arrays,
    pack_strings,
    prefixed,
    save_arrays,
    under,
    unpack_strings,
)
from lexlearn.records import Floats, Ints, Pronunciation

if TYPE_CHECKING:
    from lexlearn.acoustics.network import PhoneNetwork

_FLOOR = -24.0


@dataclass(frozen=True)
class PhoneSet:
    """The model's phones, silence first."""

    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: n for n, name in enumerate(self.names)}

    @cached_property
    def both_vowels(self) -> Floats:
        """1 at `[i, j]` where phones i and j are vowels, going by their names' first letters."""
        vowel = np.array([name[0] in "AEIOU" for name in self.names], np.float32)
        return np.outer(vowel, vowel)

    def covers(self, phones: Pronunciation) -> bool:
        return all(phone in self.index for phone in phones)

    def numbers(self, phones: Pronunciation) -> list[int]:
        return [self.index[phone] for phone in phones]

    def spelt(self, numbers: Sequence[int] | Ints) -> Pronunciation:
        return tuple(self.names[n] for n in numbers)


@dataclass(frozen=True, kw_only=True, eq=False)
class PhoneModel:
    phones: PhoneSet
    weights: Arrays
    trigram: Floats  # of phones in running speech
    confusion: Floats  # [i, j]: the chance that phones i and j are taken for each other

    @classmethod
    def load(cls, path: Path) -> PhoneModel:
        arrays = load_arrays(path)
        return cls(
            phones=PhoneSet(tuple(unpack_strings(arrays["phones"]))),
            weights=under("network", arrays),
            trigram=arrays["trigram"],
            confusion=arrays["confusion"],
        )

    def save(self, path: Path) -> None:
        tables: Arrays = {"trigram": self.trigram, "confusion": self.confusion}
        names = pack_strings(self.phones.names)
        save_arrays(path, {"phones": names, **tables, **prefixed("network", self.weights)})

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(" ".join(self.phones.names).encode())
        digest.update(self.weights["scores.weight"].tobytes())
        return digest.hexdigest()[:16]

    @cached_property
    def _network(self) -> PhoneNetwork:
        import torch  # takes a second, and only listening needs it

        from lexlearn.acoustics.network import PhoneNetwork

        depth = sum(name.endswith(".mix.weight") for name in self.weights)
        network = PhoneNetwork(len(self.phones), len(self.weights["project.bias"]), depth)
        network.load_state_dict({name: torch.tensor(a) for name, a in self.weights.items()})
        return network.eval()

    def posteriorgram(self, samples: Floats) -> Floats:
        """Log scores, frames by columns: `2p` where phone `p` begins, `2p + 1` where it goes on."""
        return self.score_features(normalise(mel_power(samples)))

    def score_features(self, features: Floats) -> Floats:
        import torch

        network = self._network
        one_utterance = torch.ones(len(features) // STEPS_PER_FRAME, 1)
        with torch.inference_mode():
            every_block = torch.ones(1, len(network.blocks))
            scores, _ = network(torch.from_numpy(features), one_utterance, every_block)
            posteriorgram: Floats = scores.log_softmax(1).clamp(min=_FLOOR).numpy()
        return posteriorgram
