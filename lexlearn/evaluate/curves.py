"""Detection curves as SVG."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape

import numpy as np

from lexlearn.records import Floats

_COLOURS = ("#1d4ed8", "#b45309", "#047857", "#be185d", "#6d28d9", "#0e7490", "#4b5563", "#a16207")
_LEFT, _TOP, _WIDTH, _HEIGHT = 56, 16, 420, 320


def draw_curves(curves: Mapping[str, Floats]) -> str:
    """Each curve is recall from 0% to 10% false alarms."""
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 384"'
        ' font-family="sans-serif" font-size="12">',
        '<rect width="680" height="384" fill="white"/>',
        f'<text x="{_LEFT + _WIDTH / 2}" y="374" text-anchor="middle">false alarms</text>',
        '<text transform="translate(14 176) rotate(-90)" text-anchor="middle">recall</text>',
    ]
    for tick in range(0, 11, 2):
        x, y = _LEFT + _WIDTH * tick / 10, _TOP + _HEIGHT * (1 - tick / 10)
        parts += [
            f'<path d="M{x} {_TOP}v{_HEIGHT}M{_LEFT} {y:.0f}h{_WIDTH}" stroke="#ddd"/>',
            f'<text x="{x}" y="{_TOP + _HEIGHT + 16}" text-anchor="middle">{tick}%</text>',
            f'<text x="{_LEFT - 6}" y="{y + 4:.0f}" text-anchor="end">{tick / 10}</text>',
        ]
    along = np.linspace(0, 1, 101)
    for n, (name, recall) in enumerate(curves.items()):
        heights = _TOP + _HEIGHT * (1 - recall[(along * (len(recall) - 1)).astype(int)])
        points = " ".join(
            f"{_LEFT + _WIDTH * x:.0f},{y:.0f}" for x, y in zip(along, heights, strict=True)
        )
        colour = _COLOURS[n % len(_COLOURS)]
        parts += [
            f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>',
            f'<text x="{_LEFT + _WIDTH + 12}" y="{_TOP + 12 + 18 * n}" fill="{colour}">'
            f"{escape(name)}</text>",
        ]
    return "\n".join([*parts, "</svg>\n"])
