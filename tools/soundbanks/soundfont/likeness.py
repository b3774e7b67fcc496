"""How alike two notes are, each held for a second and released for half of one."""

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from .fluid import RATE, Samples

HELD_S, RELEASED_S = 1.0, 0.5
FLOOR_DB = -40
WINDOW, HOP = 2048, 1024
_EDGES = np.geomspace(100, 12000, 29)
_BINS = np.fft.rfftfreq(WINDOW, 1 / RATE)
_BANDS = ((_BINS >= _EDGES[:-1, None]) & (_BINS < _EDGES[1:, None])).astype(float)

Cells = NDArray[np.float64]


def band_power(note: Samples) -> Cells:
    """A spectrogram summed into 28 logarithmic bands from 100 Hz to 12 kHz."""
    frames = np.lib.stride_tricks.sliding_window_view(note, WINDOW)[::HOP]
    spectra = np.fft.rfft(frames * signal.windows.hann(WINDOW, sym=False))
    return (spectra.real ** 2 + spectra.imag ** 2) @ _BANDS.T


def relative_db(power: Cells) -> Cells:
    return 10 * np.log10(np.maximum(power / max(power.mean(), 1e-30), 10 ** (FLOOR_DB / 10)))


def distance_db(power: Cells, other: Cells) -> float:
    """The mean absolute difference over the cells where either is above the floor."""
    first, second = relative_db(power), relative_db(other)
    heard = np.maximum(first, second) > FLOOR_DB + 1e-6
    return float(np.abs(first - second)[heard].mean()) if heard.any() else 0
