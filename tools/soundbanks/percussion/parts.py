"""What drums are made of: ringing modes, decaying noise, and repeated strokes.

Levels are energies in dB, whatever a part's length. Decays are times to fall by 60 dB.
"""
from typing import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import signal

RATE = 48000
Sound = NDArray[np.float64]
Points = Sequence[tuple[float, float, float]]  # (Hz, dB, decay in ms)


def at_level(sound: Sound, level_db: float) -> Sound:
    """Scales a sound to an energy."""
    return sound * float(10 ** (level_db / 20) / np.linalg.norm(sound))


class Studio:
    """Makes the parts of one sound, all of one length, from one stream of random numbers."""

    def __init__(self, length_ms: float, seed: int) -> None:
        self.ms: Sound = np.arange(round(length_ms * RATE / 1000), dtype=float) * 1000 / RATE
        self.random = np.random.RandomState(seed)

    def envelope(self, decay_ms: float, attack_ms: float = 0.15) -> Sound:
        return np.asarray(10 ** (-3 * self.ms / decay_ms) * -np.expm1(-self.ms / attack_ms))

    def line(self, *corners: tuple[float, float]) -> Sound:
        """Straight lines through (ms, value) corners."""
        times, values = zip(*corners)
        return np.asarray(np.interp(self.ms, times, values))

    def tone(self, frequency_hz: Sound, harmonics_db: Sequence[float] = (0,)) -> Sound:
        """Harmonics of a moving frequency."""
        phase = 2 * np.pi * np.cumsum(frequency_hz) / RATE
        return np.asarray(sum(10 ** (level / 20) * np.sin(number * phase)
                              for number, level in enumerate(harmonics_db, 1)))

    def modes(self, points: Points, pitch: float = 1, sharp: float = 0,
              settle_ms: float = 30) -> Sound:
        """Decaying sines. A struck head is stretched, so it starts `sharp` and then settles."""
        bend = pitch * (1 + sharp * np.exp(-self.ms / settle_ms))
        return np.asarray(sum(
            at_level(self.tone(self.random.choice([-1, 1]) * hz * bend) * self.envelope(decay), db)
            for hz, db, decay in points))

    def wash(self, points: Points, attack_ms: float = 0.15, modes: int = 0) -> Sound:
        """Noise in overlapping bands, each with its own level and decay.

        With `modes` it holds only that many frequencies, as a plate does, and so it rings.
        """
        size = max(2 * len(self.ms), RATE)
        hz = np.fft.rfftfreq(size, 1 / RATE)
        spectrum = self.random.randn(len(hz)) + 1j * self.random.randn(len(hz))
        if modes:
            density = (hz + 100) ** -0.3
            lines = np.zeros(len(hz))
            places = self.random.choice(len(hz), modes, p=density / density.sum())
            lines[places] = self.random.lognormal(0, 0.45, modes)
            spectrum *= lines
        centres = [point[0] for point in points]
        edges = np.log([centres[0] / 2, *centres, min(centres[-1] * 2, 0.46 * RATE)])
        total = np.zeros(len(self.ms))
        for index, (_, level_db, decay_ms) in enumerate(points):
            band = np.interp(np.log(hz + 1), edges[index:index + 3], [0, 1, 0])
            noise = np.fft.irfft(spectrum * band, size)[:len(self.ms)]
            total += at_level(noise * self.envelope(decay_ms, attack_ms), level_db)
        return total

    def strokes(self, times_ms: Sound, weights: Sound, body: Points) -> Sound:
        """A resonant body struck again and again, never twice alike. Its energy is 0 dB."""
        total = np.zeros(len(self.ms))
        variants = [self.modes([(hz, db + self.random.normal(0, 3), ms) for hz, db, ms in body])
                    for _ in range(4)]
        for start_ms, weight in zip(times_ms, weights):
            first = round(start_ms * RATE / 1000)
            total[first:] += weight * variants[self.random.randint(4)][:len(total) - first]
        return at_level(total, 0)

    def bursts(self, starts: Sequence[tuple[float, float]], decay_ms: float) -> Sound:
        """An envelope that is struck afresh at each (ms, height)."""
        pulses = np.zeros(len(self.ms))
        for start_ms, height in starts:
            pulses[round(start_ms * RATE / 1000)] += height
        return np.asarray(signal.fftconvolve(pulses, self.envelope(decay_ms))[:len(pulses)])

    def hiss(self, bands: Sequence[tuple[float, float]], shape: Sound, modes: int = 0) -> Sound:
        """Steady noise in (Hz, dB) bands under any envelope. Its energy is 0 dB."""
        return at_level(self.wash([(hz, db, np.inf) for hz, db in bands], modes=modes) * shape, 0)


def finish(sound: Sound) -> Sound:
    """Removes rumble, fades the last third out and puts the peak just under full scale."""
    sound = signal.sosfilt(signal.butter(2, 22, "highpass", fs=RATE, output="sos"), sound)
    fade = len(sound) // 3
    sound[-fade:] *= np.cos(np.linspace(0, np.pi / 2, fade)) ** 2
    return sound * float(0.98 / np.abs(sound).max())


def loudness_db(sound: Sound) -> float:
    """The loudest 200 ms of a sound at 48 kHz, weighted as in ITU-R BS.1770, channels summed."""
    weighting = [[1.53512486, -2.69169619, 1.19839281, 1, -1.69065929, 0.73248077],
                 [1, -2, 1, 1, -1.99004745, 0.99007225]]
    power = signal.sosfilt(weighting, sound.reshape(len(sound), -1), axis=0) ** 2
    window = RATE // 5
    energy = np.cumsum(np.pad(power.sum(axis=1), window))
    return float(10 * np.log10((energy[window:] - energy[:-window]).max() / window))
