"""Log-mel features, in two steps so that training can distort the power spectrum between them."""

from __future__ import annotations

from functools import cache

import numpy as np
import scipy.fft

from lexlearn.records import SAMPLE_RATE, Floats

BANDS = 64
HOP = 160
STEPS_PER_FRAME = 3  # the network emits one 30 ms frame for three 10 ms steps
_WINDOW = 400
_FFT = 512
_PRE_EMPHASIS = 0.97
_FLOOR = 1e-5  # relative to the mean power, so that the gain of a recording does not matter


@cache
def band_edges() -> Floats:
    """The corners of the triangular filters in hertz; band `i` peaks at corner `i + 1`."""
    low, high = (2595 * np.log10(1 + hertz / 700) for hertz in (40, 7800))
    edges: Floats = (700 * (10 ** (np.linspace(low, high, BANDS + 2) / 2595) - 1)).astype("f4")
    return edges


@cache
def _filters() -> Floats:
    hertz = np.fft.rfftfreq(_FFT, 1 / SAMPLE_RATE)
    edges = band_edges()
    triangles = [np.interp(hertz, edges[band : band + 3], [0, 1, 0]) for band in range(BANDS)]
    return np.stack(triangles, axis=1).astype(np.float32)


def mel_power(samples: Floats) -> Floats:
    """Power per 10 ms step and mel band, padded to a whole number of frames."""
    steps = max(1, -(-len(samples) // (HOP * STEPS_PER_FRAME))) * STEPS_PER_FRAME
    lead = (_WINDOW - HOP) // 2
    padded = np.zeros(steps * HOP + _WINDOW - HOP, np.float32)
    padded[lead : lead + len(samples)] = samples
    padded[1:] -= _PRE_EMPHASIS * padded[:-1]
    windows = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::HOP]
    spectrum = scipy.fft.rfft(windows * np.hanning(_WINDOW).astype(np.float32), _FFT)
    power: Floats = (spectrum.real**2 + spectrum.imag**2) @ _filters()
    return power


def normalise(power: Floats) -> Floats:
    """Log power less each band's mean, which removes the channel's colour."""
    logs = np.log(power + np.float32(_FLOOR * power.mean() + 1e-20))
    features: Floats = (logs - logs.mean(axis=0)) / np.float32(3)
    return features
