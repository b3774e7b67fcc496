"""One steady chord on each object that has a spectrum stage, and measurements of noise."""

import functools
import tempfile
from pathlib import Path

import numpy as np
from scipy import signal

from support.measure import db, fit_sines
from support.pd import render

CHORD_HZ = np.array([55, 440, 1430, 7040])
CHORD_AMPS = np.array([0.2, 0.1, 0.15, 0.05])
INSTRUMENTS = ["partials~", "synth~", "resynth~"]
SETTLED_S = 0.2


def words(values):
    return " ".join(f"{value:.9g}" for value in np.ravel(values))


def _write_model(path, seconds=30):
    lines = ["par-text-partials-format", "point-type time frequency amplitude",
             f"partials-count {len(CHORD_HZ)}", "partials-data"]
    for index, (hz, amp) in enumerate(zip(CHORD_HZ, CHORD_AMPS)):
        lines += [f"{index} 2 0 {seconds}", f"0 {hz} {amp} {seconds} {hz} {amp}"]
    path.write_text("\n".join(lines) + "\n")


def chord(folder, name, flags="-out 1", settings=None, seconds=0.6, later=(), **options):
    """Runs an instrument that is sent `settings` and then holds the chord."""
    start = {"partials~": f"freq {words(CHORD_HZ)}, amp {words(CHORD_AMPS)}",
             "synth~": f"amps {words(CHORD_AMPS)}, ratios {words(CHORD_HZ / 55)}, adsr 5 0 1 5, "
                       "note 33 127",
             "resynth~": "read chord.txt, play"}[name]
    _write_model(Path(folder) / "chord.txt")
    events = [(0, f"{settings}, {start}" if settings else start), *later]
    return render(folder, f"{name} {flags}", events, seconds, **options)


def steady(run):
    return run.sound[:, round(SETTLED_S * run.rate):]


def phasors(run):
    """The complex amplitude of each of the chord's partials: a row for each outlet."""
    return np.array([fit_sines(row, CHORD_HZ, run.rate)[0] for row in steady(run)])


@functools.cache
def plain_amps(name):
    """The partials' amplitudes from one outlet with every feature off."""
    with tempfile.TemporaryDirectory() as folder:
        amps = np.abs(phasors(chord(folder, name))[0])
    assert np.ptp(db(amps / CHORD_AMPS)) < 0.1 and np.all(amps > 1e-3)
    return amps


def gains(run, name):
    """The gain of each partial in each outlet."""
    return np.abs(phasors(run)) / plain_amps(name)


def band_rms(samples, low_hz, high_hz, rate=48000):
    window = signal.windows.tukey(len(samples), 0.1)
    power = np.abs(np.fft.rfft(samples * window)) ** 2 * 2 / (len(samples) * np.sum(window ** 2))
    frequencies = np.fft.rfftfreq(len(samples), 1 / rate)
    return np.sqrt(power[(frequencies >= low_hz) & (frequencies < high_hz)].sum())


def pulsing(samples, period):
    """The depth of the strongest of the first harmonics with which the power repeats."""
    power = np.mean(samples[:len(samples) // period * period].reshape(-1, period) ** 2, axis=0)
    harmonics = np.abs(np.fft.rfft(power))
    return 2 * harmonics[1:max(4, period // 64 + 1)].max() / harmonics[0]
