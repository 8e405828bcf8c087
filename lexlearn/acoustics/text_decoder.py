"""Whisper tiny.en's own decoder, on clips of a few seconds, for how it would write a word.

Whisper expects 30 seconds, nearly all of which would be padding here, and without them it loops.
So a clip gets half a second of padding, and attends to a thinned copy of the rest, made once.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from lexlearn.acoustics.encoder import (
    HEADS,
    LAYERS,
    WIDTH,
    Encoder,
    Norm,
    pretrained,
    pretrained_linear,
)
from lexlearn.acoustics.features import WhisperMel
from lexlearn.acoustics.precision import at_precision
from lexlearn.acoustics.pretrained import Whisper
from lexlearn.config.discovery import Precision
from lexlearn.formats.arrays import Arrays
from lexlearn.records import SAMPLE_RATE, Floats

_END, _START, _NO_TIMESTAMPS = 50256, 50257, 50362
_PLAIN_TOKEN = re.compile(r" ?[A-Za-z0-9]+|[.,?-]|'[a-z]*")
_MAX_SECONDS, _MAX_TOKENS = 5, 20
_BATCH = 16  # clips; more spare few reads of the weights, and take more memory
_PADDING_STEPS, _WINDOW_STEPS = 50, 3000  # of 10 ms
_PADDING_FROM, _THINNING = 200, 8  # frames of the encoder
_PADDING_LEVEL = -0.75  # the floor of ordinary speech's features


class TextDecoder:
    def __init__(self, whisper: Whisper, precision: Precision) -> None:
        self._mel, self._tokens = WhisperMel(), whisper.tokens
        allowed = [n == _END or _PLAIN_TOKEN.fullmatch(t) for n, t in enumerate(self._tokens)]
        network = _Whisper(whisper.weights, torch.tensor(list(map(bool, allowed))))
        self._network = at_precision(network.eval().requires_grad_(False), precision)
        with torch.inference_mode():
            silence = np.full((_WINDOW_STEPS, self._mel.bands), _PADDING_LEVEL, np.float32)
            self._padding = self._network.encode(silence)[..., _PADDING_FROM::_THINNING, :].clone()

    def transcribe(self, clips: Sequence[Floats]) -> list[str]:
        """Greedily."""
        chosen = []
        with torch.inference_mode():
            for at in range(0, len(clips), _BATCH):
                encoded = [self._network.encode(self._features(c)) for c in clips[at : at + _BATCH]]
                chosen += self._network.decode(encoded, self._padding)
        return ["".join(self._tokens[n] for n in row).strip() for row in chosen]

    def _features(self, clip: Floats) -> Floats:
        features = self._mel.normalise(self._mel.power(clip[: _MAX_SECONDS * SAMPLE_RATE]))
        steps = _PADDING_STEPS + len(features) % 2
        return np.pad(features, ((0, steps), (0, 0)), constant_values=features.max() - 2)


def _heads(vectors: Tensor) -> Tensor:
    return torch.unflatten(vectors, -1, (HEADS, -1)).transpose(1, 2)


class _Layer(nn.Module):
    def __init__(self, weights: Arrays, name: str) -> None:
        super().__init__()
        parts = ("self_attention", "attention", "ffn")
        self.norms = nn.ModuleList(Norm(weights, f"{name}/{part}/layer_norm") for part in parts)
        self.query_key_value, self.attended, self.widen, self.narrow = (
            pretrained_linear(weights, f"{name}/{part}/linear_{n}")
            for part in ("self_attention", "ffn")
            for n in range(2)
        )
        self.query, self.key_value, self.heard = (
            pretrained_linear(weights, f"{name}/attention/linear_{n}") for n in range(3)
        )

    def forward(
        self, state: Tensor, past: Tensor, place: int, sounds: Sequence[Tensor], padding: Tensor
    ) -> Tensor:
        """One token of each clip, whose key and value go to their `place` in `past`."""
        query, key_value = self.query_key_value(self.norms[0](state)).split([WIDTH, 2 * WIDTH], -1)
        past[:, place] = key_value[:, 0]
        key, value = map(_heads, past[:, : place + 1].chunk(2, -1))
        attended = functional.scaled_dot_product_attention(_heads(query), key, value)
        state = state + self.attended(attended.transpose(1, 2).flatten(2))
        state = state + self.heard(_hear(self.query(self.norms[1](state)), sounds, padding))
        return torch.add(state, self.narrow(functional.gelu(self.widen(self.norms[2](state)))))


def _hear(query: Tensor, sounds: Sequence[Tensor], padding: Tensor) -> Tensor:
    """Each clip attends to its own frames and to the padding, which is held only once."""
    queries = query.view(len(query), HEADS, 1, -1) * (HEADS / WIDTH) ** 0.5
    # Each frame of the padding stands for that many.
    shared = queries[:, :, 0].transpose(0, 1) @ padding[0].mT + math.log(_THINNING)
    length, on_padding, heard = padding.shape[2], [], []
    for n, (keys, values) in enumerate(sounds):
        weights = torch.cat([shared[:, n, None], queries[n] @ keys.mT], -1).softmax(-1)
        on_padding.append(weights[..., :length])
        heard.append(weights[..., length:] @ values)
    attended = torch.cat(heard, 1) + torch.cat(on_padding, 1) @ padding[1]
    return attended.transpose(0, 1).reshape(len(query), 1, WIDTH)


class _Whisper(nn.Module):
    positions: Tensor

    def __init__(self, weights: Arrays, allowed: Tensor) -> None:
        super().__init__()
        self.encoder = Encoder(weights, rank=0)
        self.encoder.merge_adapters()
        self.encoder_norm = Norm(weights, "encoder/layer_norm")
        self.embeddings = weights["decoder/embeddings/weight"]  # left in the mapped file
        self.register_buffer(
            "positions", pretrained(weights, "decoder/position_encodings/encodings")
        )
        self.layers = nn.ModuleList(_Layer(weights, f"decoder/layer_{n}") for n in range(LAYERS))
        self.norm = Norm(weights, "decoder/layer_norm")
        self.choices = allowed.nonzero()[:, 0]
        self.output = nn.Linear(WIDTH, len(self.choices), device="meta")
        self.output.weight = nn.Parameter(
            torch.from_numpy(self.embeddings[allowed.numpy()]).float()
        )
        self.output.bias = nn.Parameter(torch.zeros(len(self.choices)))

    def encode(self, features: Floats) -> Tensor:
        """By layer, key or value, head and frame."""
        steps = torch.from_numpy(features).to(self.positions.dtype)
        frames = self.encoder_norm(self.encoder(steps, [len(features) // 2])[-1])
        projected = torch.stack([layer.get_submodule("key_value")(frames) for layer in self.layers])
        return projected.view(LAYERS, len(frames), 2, HEADS, -1).permute(0, 2, 3, 1, 4).contiguous()

    def decode(self, encoded: Sequence[Tensor], padding: Tensor) -> list[list[int]]:
        """A clip leaves the batch when its text ends."""
        texts, going = [[_START, _NO_TIMESTAMPS] for _ in encoded], list(range(len(encoded)))
        pasts = padding.new_zeros(LAYERS, len(encoded), _MAX_TOKENS, 2 * WIDTH)
        for place in range(_MAX_TOKENS):
            tokens = torch.from_numpy(self.embeddings[[texts[n][place] for n in going], None])
            state = tokens.to(padding.dtype) + self.positions[place]
            for depth, layer in enumerate(self.layers):
                sounds = [encoded[n][depth] for n in going]
                state = layer(state, pasts[depth], place, sounds, padding[depth])
            if place:
                chosen = self.choices[self.output(self.norm(state)).argmax(-1)[:, 0]].tolist()
                kept = [row for row, token in enumerate(chosen) if token != _END]
                for row in kept:
                    texts[going[row]].append(chosen[row])
                if len(kept) < len(going):
                    going, pasts = [going[row] for row in kept], pasts[:, kept]
                if not going:
                    break
        return [text[2:] for text in texts]
