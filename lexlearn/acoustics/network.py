"""The phone model's layers."""

from __future__ import annotations

import torch
from torch import Tensor, nn
from torch.nn import functional

from lexlearn.acoustics.features import BANDS, STEPS_PER_FRAME


class Block(nn.Module):
    """A depthwise convolution over time and an MLP, optionally told the utterance's mean."""

    def __init__(self, width: int, *, adapts: bool) -> None:
        super().__init__()
        self.mix = nn.Conv2d(width, width, (5, 1), padding=(2, 0), groups=width)
        self.adapt = nn.Linear(width, width) if adapts else None
        self.norm = nn.LayerNorm(width)
        self.expand = nn.Linear(width, 3 * width)
        self.shrink = nn.Linear(3 * width, width)

    def forward(self, frames: Tensor, membership: Tensor, keep: Tensor) -> Tensor:
        mixed = self.mix(frames[None, :, None].permute(0, 3, 1, 2))[0, :, :, 0].T
        if self.adapt is not None:
            means = membership.T @ frames / membership.sum(0).clamp(min=1)[:, None]
            mixed = mixed + membership @ torch.tanh(self.adapt(means))
        update: Tensor = self.shrink(functional.silu(self.expand(self.norm(mixed))))
        return frames + update * keep


class PhoneNetwork(nn.Module):
    """Maps features to two scores a phone: one for its first frame and one for its later frames.

    Utterances lie end to end in one sequence, so nothing is padded. `membership` is a 0/1 matrix
    of frames by utterances.
    """

    def __init__(self, phones: int, width: int, depth: int) -> None:
        super().__init__()
        self.front = nn.Sequential(
            nn.Conv2d(STEPS_PER_FRAME, 32, (3, 5), stride=(1, 2), padding=(1, 2)),
            nn.ReLU(),
            nn.Conv2d(32, 32, 3, stride=(1, 2), padding=1),
            nn.ReLU(),
            nn.Conv2d(32, 64, 3, stride=(1, 2), padding=1),
            nn.ReLU(),
        )
        self.project = nn.Linear(64 * BANDS // 8, width)
        self.entry_norm = nn.LayerNorm(width)
        self.blocks = nn.ModuleList(Block(width, adapts=n % 3 == 1) for n in range(depth))
        self.exit_norm = nn.LayerNorm(width)
        self.scores = nn.Linear(width, 2 * phones)
        # Only training reads this head: the state, and the phones to its left and right.
        self.context = nn.Linear(width, 4 * phones)

    def forward(self, features: Tensor, membership: Tensor, keep: Tensor) -> tuple[Tensor, Tensor]:
        """`keep` scales each block's update for each utterance (stochastic depth)."""
        stacked = features.view(1, -1, STEPS_PER_FRAME, BANDS).permute(0, 2, 1, 3)
        maps = self.front(stacked.contiguous(memory_format=torch.channels_last))
        frames = self.entry_norm(self.project(maps[0].permute(1, 2, 0).flatten(1)))
        keep_frames = membership @ keep
        for n, block in enumerate(self.blocks):
            frames = block(frames, membership, keep_frames[:, n : n + 1])
        frames = self.exit_norm(frames)
        return self.scores(frames), self.context(frames)
