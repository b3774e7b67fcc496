"""A microphone, [wola~] and a loudspeaker in a simulated room."""

import numpy as np

from support.measure import db, rms
from support.pd import Patch

RATE = 48000
SECONDS = 12


def room(kind):
    """The path back to the microphone as (delay in samples, gain), scaled so that its response
    peaks at 1: below that the bare loop cannot howl."""
    random = np.random.default_rng(3)
    if kind == "one echo":
        return [(480, 1.0)]
    delays = np.concatenate([[300], np.sort(random.choice(np.arange(350, 12000), 120, False))])
    gains = random.normal(size=121) * 10 ** (-3 * delays / (0.3 * RATE))
    gains[0] = 3
    response = np.zeros(1 << 19)
    response[delays] = gains
    return list(zip(delays, gains / np.abs(np.fft.rfft(response)).max()))


def source(kind):
    """Noise, or a tune of held harmonic notes, which is the hard case: they look like howling."""
    random = np.random.default_rng(1)
    sound = random.normal(0, 0.01, SECONDS * RATE)
    if kind == "noise":
        return sound
    times = np.arange(RATE // 2) / RATE
    shape = np.minimum(1, 50 * np.minimum(times, 0.5 - times))
    notes = [shape * sum(np.sin(2 * np.pi * n * 220 * 2 ** (key / 12) * times) / n
                         for n in range(1, 12)) for key in random.integers(0, 13, 2 * SECONDS)]
    return 0.01 * np.concatenate(notes) + sound / 100


def excess_db(folder, sound, taps, gain_db, message, rise_ms=4000):
    """How much louder than the source the loudspeaker is, in the loudest tenth of a second of the
    last half. The gain rises from -6 dB as it does at a sound check, and the microphone clips."""
    patch = Patch(folder)
    microphone, wola, _ = patch.chain(patch.play(sound), "clip~ -1 1", "aliquot/wola~",
                                      "delwrite~ room 300")[1:]
    gain = patch.chain("*~", microphone)[0]
    fader = patch.chain("line~", "dbtorms~")
    patch.connect(fader[1], 0, gain, 1)
    for delay, weight in taps:
        patch.chain(f"delread~ room {delay / 48}", f"*~ {weight}", gain)
    patch.send(0, fader[0], f"94, {100 + gain_db} {rise_ms}")
    patch.send(0, wola, message)
    patch.record(wola)
    late = patch.run(SECONDS).sound[0, SECONDS * RATE // 2:]
    return db(max(rms(piece) for piece in late.reshape(-1, RATE // 10)) / rms(sound))


def howling_gain_db(folder, sound, taps, message, start_db=0):
    """The first gain, in steps of 1 dB, at which the loudspeaker gets 10 dB above the source."""
    return next(gain_db for gain_db in range(start_db, 60)
                if excess_db(folder, sound, taps, gain_db, message) > 10)
