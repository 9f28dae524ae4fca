"""Where something that varies along a linkage's travel is greatest, from even samples of it."""

import numpy as np

from pipeline.arrays import Reals

SAMPLES = 64
SHARES = np.linspace(0, 1, SAMPLES)[:, None]  # of the travel
STRETCHES = 8  # of the travel, each with its own peak


def peaks(samples: Reals) -> Reals:
    """Where each stretch of the samples peaks, from 0 to 1, by a parabola through three of them."""
    each = SAMPLES // STRETCHES
    highest = samples.reshape(STRETCHES, each, -1).argmax(axis=1)
    highest += np.arange(0, SAMPLES, each)[:, None]
    middle = np.clip(highest, 1, SAMPLES - 2)
    before, here, after = (np.take_along_axis(samples, middle + k, 0) for k in (-1, 0, 1))
    bend = before + after - 2 * here
    vertex = middle + (before - after) / (2 * np.minimum(bend, -1e-12))
    peak = np.where(bend < -1e-12, vertex, highest)
    peak = np.clip(peak, highest - 0.5, highest + 0.5)
    return np.clip(peak / (SAMPLES - 1), 0, 1)
