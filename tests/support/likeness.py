"""How alike two notes are, and notes of a bank played in a real Pd."""

import re
import tempfile
from collections import defaultdict

import numpy as np
from scipy import signal

from support.measure import cents, key_hz
from support.pd import render, word

RATE = 48000
HELD_S, RELEASED_S = 1.0, 0.5
FLOOR_DB = -40
WINDOW, HOP = 2048, 1024
_EDGES = np.geomspace(100, 12000, 29)
_BINS = np.fft.rfftfreq(WINDOW, 1 / RATE)
_BANDS = ((_BINS >= _EDGES[:-1, None]) & (_BINS < _EDGES[1:, None])).astype(float)
_SPACING_MS = 1536  # whole hops, and room to fade
_NOTES_PER_RUN = 200


def band_power(note):
    """A spectrogram summed into 28 logarithmic bands from 100 Hz to 12 kHz."""
    frames = np.lib.stride_tricks.sliding_window_view(note, WINDOW)[::HOP]
    spectra = np.fft.rfft(frames * signal.windows.hann(WINDOW, sym=False))
    return (spectra.real ** 2 + spectra.imag ** 2) @ _BANDS.T


def relative_db(power):
    return 10 * np.log10(np.maximum(power / max(power.mean(), 1e-30), 10 ** (FLOOR_DB / 10)))


def distance_db(power, other):
    """The mean absolute difference over the cells where either is above the floor."""
    first, second = relative_db(power), relative_db(other)
    heard = np.maximum(first, second) > FLOOR_DB + 1e-6
    return np.abs(first - second)[heard].mean()


def detune_cents(note, key):
    """How far the strongest of a note's first four harmonics lies from equal temperament: the
    centre of the power within 60 cents of it."""
    held = note[:round(HELD_S * RATE)]
    power = np.abs(np.fft.rfft(held * signal.windows.tukey(len(held), 0.2), 2 * RATE)) ** 2
    frequencies = np.fft.rfftfreq(2 * RATE, 1 / RATE)[1:]
    offsets = cents(frequencies, key_hz(key) * np.arange(1, 5)[:, None])
    near = np.where(np.abs(offsets) < 60, power[1:], 0)
    best = near.sum(axis=1).argmax()
    return near[best] @ offsets[best] / max(near[best].sum(), 1e-30)


def play_notes(bank, notes):
    """Yields each (program, key, velocity, bend), in mono, as [synth~] plays it."""
    for first in range(0, len(notes), _NOTES_PER_RUN):
        batch = notes[first:first + _NOTES_PER_RUN]
        events = [(0, f"read {word(bank)}")]
        for index, (program, key, velocity, bend) in enumerate(batch):
            start_ms = index * _SPACING_MS
            events += [(start_ms, f"pgm {program}, bend {bend}, {key} {velocity}"),
                       (start_ms + 1000 * HELD_S, f"{key} 0"),
                       (start_ms + 1000 * (HELD_S + RELEASED_S), "panic")]
        with tempfile.TemporaryDirectory() as folder:
            run = render(folder, "synth~ -voices 2 -out 1", events, len(batch) * _SPACING_MS / 1000)
        for index in range(len(batch)):
            start_s = index * _SPACING_MS / 1000
            yield run.between(start_s, start_s + HELD_S + RELEASED_S)


def zones_of(bank):
    """For each program of a fitted bank, its zones as (lowest key, highest key, fitted key)."""
    zones = defaultdict(list)
    for part in bank.read_text(encoding="utf-8").split("\ninstrument ")[1:]:
        head, *bodies = part.split("\nzone ")
        for body in bodies:
            root = re.search(r"^root (\d+)", body + "\n" + head, re.MULTILINE)
            low, high = map(int, body.split()[:2])
            zones[int(head.split()[0])].append((low, high, int(root[1]) if root else 60))
    return zones
