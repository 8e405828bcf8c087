"""Lattice-free MMI training from a flat start.

No outside aligner is needed, so any phone set will do: each step aligns the transcripts afresh
with the model itself.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from lexlearn.acoustics.batches import MOST_UTTERANCES, Batch, Example, batches
from lexlearn.acoustics.features import BANDS, STEPS_PER_FRAME
from lexlearn.acoustics.network import PhoneNetwork
from lexlearn.acoustics.phone_loop import loop_occupancy
from lexlearn.acoustics.transcript_graph import graph_occupancy
from lexlearn.records import Floats

_FLAT_START_STEPS = 250  # on short utterances, with loudness as a hint of where speech is
_CONTEXT_WEIGHT = 0.15
_SCORE_DECAY = 2e-4
_SKIP_BLOCK = 0.08
_CHECKPOINT_STEPS = 200


@dataclass(frozen=True, kw_only=True)
class Recipe:
    steps: int = 4800
    batch_frames: int = 4096
    width: int = 256
    depth: int = 10
    learning_rate: float = 2.5e-3
    fast: bool = False  # bfloat16 and torch.compile: needs a recent CPU and a C++ compiler
    seed: int = 0


def train_network(
    examples: Sequence[Example],
    trigram: Floats,
    recipe: Recipe,
    checkpoint: Path,
    on_step: Callable[[int, float], None],
) -> PhoneNetwork:
    """Train, resuming from `checkpoint` if it exists. Returns a running average of the weights."""
    torch.manual_seed(recipe.seed)
    network = PhoneNetwork(len(trigram), recipe.width, recipe.depth)
    average = copy.deepcopy(network)
    optimisers = _optimisers(network)
    parts: list[torch.nn.Module | torch.optim.Optimizer] = [network, average, *optimisers]
    done = 0
    if checkpoint.exists():
        done, *states = torch.load(checkpoint, weights_only=True)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    forward = torch.compile(network) if recipe.fast else network
    rng = np.random.default_rng([recipe.seed, done])
    shortest = sorted(examples, key=lambda example: example.frames)[: len(examples) // 3 + 1]
    easy, everything = (batches(some, recipe.batch_frames, rng) for some in (shortest, examples))
    for step in range(done, recipe.steps):
        starting = step < _FLAT_START_STEPS
        batch = next(easy if starting else everything)
        keep = (torch.rand(MOST_UTTERANCES, recipe.depth) > _SKIP_BLOCK) / (1 - _SKIP_BLOCK)
        with torch.autocast("cpu", torch.bfloat16, enabled=recipe.fast):
            scores, context = forward(
                torch.from_numpy(batch.features), torch.from_numpy(batch.membership), keep
            )
        loss = _backward(scores.float(), context.float(), batch, trigram, starting=starting)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        rate = recipe.learning_rate * min((step + 1) / 40, 1, 2 * (1 - step / recipe.steps) + 0.01)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
            optimiser.zero_grad()
        with torch.no_grad():
            for mean, weights in zip(average.parameters(), network.parameters(), strict=True):
                mean.lerp_(weights, max(0.004, 10 / (step + 10)))
        if (step + 1) % _CHECKPOINT_STEPS == 0:
            partial = checkpoint.with_suffix(".partial")
            torch.save([step + 1, *(part.state_dict() for part in parts)], partial)
            partial.replace(checkpoint)
        on_step(step + 1, loss)
    return average.eval()


def _optimisers(network: PhoneNetwork) -> list[torch.optim.Optimizer]:
    named = dict(network.named_parameters())
    inner = [
        name
        for name in named
        if name.endswith(("expand.weight", "shrink.weight", "project.weight"))
    ]
    matrices = [named.pop(name) for name in inner]
    return [
        torch.optim.Muon(matrices, weight_decay=0.1, ns_steps=4, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(named.values(), betas=(0.9, 0.98), weight_decay=0.02, fused=True),
    ]


def _backward(
    scores: Tensor, context: Tensor, batch: Batch, trigram: Floats, *, starting: bool
) -> float:
    """Back-propagate MMI and the context-dependent cross-entropy; return MMI loss per frame."""
    frames, columns = scores.shape
    values = scores.detach().log_softmax(1).clamp(min=-25).numpy()
    hinted = values + _loudness_hint(batch.features, columns) if starting else values
    gradient = np.zeros_like(values)
    targets = np.zeros((frames, 2 * columns), np.float32)
    loss = 0.0
    for span, graph in batch.spans:
        said, targets[span] = graph_occupancy(hinted[span], graph)
        if said > -1e29:
            anything, occupancy = loop_occupancy(values[span], trigram)
            gradient[span] = occupancy - targets[span, :columns]
            loss += anything - said
    heads = context.split([columns, columns // 2, columns // 2], dim=1)
    log_context = torch.cat([head.log_softmax(1) for head in heads], dim=1)
    surrogate = (
        (scores * torch.from_numpy(gradient)).sum()
        - _CONTEXT_WEIGHT * (log_context * torch.from_numpy(targets)).sum()
        + _SCORE_DECAY * scores.square().sum()
    )
    torch.autograd.backward(surrogate / frames)
    return loss / frames


def _loudness_hint(features: Floats, columns: int) -> Floats:
    loudness = features.reshape(-1, STEPS_PER_FRAME * BANDS).mean(axis=1)
    hint = np.zeros((len(loudness), columns), np.float32)
    hint[:, :2] = np.clip(-6 * (loudness + 0.2), -4, 2)[:, None]
    return hint
