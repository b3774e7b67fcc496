"""The tables of docs/midi.md: how each instrument responds to the performer."""

import numpy as np
import pytest
from scipy import signal

from support.measure import amplitudes, cents, db
from support.models import analyzed, save
from support.pd import render
from support.places import aliquot

TIMES = np.arange(2 * 48000) / 48000
# Each plays 440 Hz and its fourth harmonic for key 69.
SETUPS = {"partials~": "freq 1 4, amp 0.2 0.1", "synth~": "amps 0.2 0 0 0.1, adsr 1 1 1 100",
          "voice~": "partials 4, amp-formula n==1||n==4", "resynth~": "read tone.sdif",
          "operators~": "algorithm 1 2, op 2 ratio 4", "dpcm~": "read tone.dpcm"}


def played(folder, name, control, velocity=127):
    tone = 0.2 * np.sin(2 * np.pi * 440 * TIMES) + 0.1 * np.sin(2 * np.pi * 1760 * TIMES)
    recording = save(folder / "tone.wav", tone)
    if name == "resynth~" and not (folder / "tone.sdif").exists():
        analyzed(folder, recording, "--partials", 2, name="tone.sdif")
    if name == "dpcm~":
        aliquot("encode", "--codec", "classic", recording, folder / "tone.dpcm")
    run = render(folder, name, [(0, f"{SETUPS[name]}, note 69 {velocity}"), (10, control)], 1.6)
    return run.between(0.5, 1.5)


def vibrato(sound):
    """The depth in cents and the rate in Hz of the fundamental's."""
    band = signal.sosfiltfilt(signal.butter(6, 900, fs=48000, output="sos"), sound)
    phase = np.unwrap(np.angle(signal.hilbert(band)))[4800:-4800:240]
    deviation = cents(np.diff(phase) * 200 / (2 * np.pi), 440)
    spectrum = np.abs(np.fft.rfft(deviation * np.hanning(len(deviation)), 20000))
    return np.ptp(deviation) / 2, np.argmax(spectrum) / 100


def levels_db(sound):
    """Of the two partials, wherever vibrato has spread them."""
    power = np.abs(np.fft.rfft(sound * np.hanning(len(sound)))) ** 2
    return 10 * np.log10([power[:1000].sum(), power[1000:].sum()])


@pytest.mark.parametrize("name, wheel_cents, pressure_cents", [
    ("partials~", 0, 0), ("synth~", 50, 0), ("voice~", 50, 50), ("resynth~", 50, 0),
    ("operators~", 50, 0), ("dpcm~", 0, 0)])
def test_vibrato(tmp_path, name, wheel_cents, pressure_cents):
    for control, expected in ("ctl 127 1", wheel_cents), ("touch 127", pressure_cents):
        depth, rate_hz = vibrato(played(tmp_path, name, control))
        assert depth == pytest.approx(expected, abs=1.5)
        assert not expected or rate_hz == pytest.approx(5.5, abs=0.05)


# The change of the fundamental, and the further change two octaves above it.
@pytest.mark.parametrize("name, level_db, brightness_db", [
    ("partials~", 6.02, 0), ("synth~", 3, 2 * 1.5), ("voice~", 0, 0), ("resynth~", 6.02, 0),
    ("operators~", 0, 4 * 2 / 3), ("dpcm~", 3, 0)])
def test_full_pressure(tmp_path, name, level_db, brightness_db):
    rest, pressed = (levels_db(played(tmp_path, name, f"touch {value}")) for value in (0, 127))
    assert pressed - rest == pytest.approx([level_db, level_db + brightness_db], abs=0.1)


@pytest.mark.parametrize("name, darkest_db, brightest_db", [
    ("partials~", 0, 0), ("synth~", -12, 6), ("voice~", -12, 6), ("resynth~", -12, 12),
    ("operators~", -6, 6)])
def test_timbre_two_octaves_up(tmp_path, name, darkest_db, brightest_db):
    rest, dark, bright = (db(amplitudes(played(tmp_path, name, f"ctl {value} 74"), [440, 1760]))
                          for value in (64, 0, 127))
    assert dark - rest == pytest.approx([0, darkest_db], abs=0.1)
    assert bright - rest == pytest.approx([0, brightest_db], abs=0.1)


@pytest.mark.parametrize("name, power", [("partials~", 1), ("synth~", 2), ("voice~", 1),
                                         ("resynth~", 2), ("operators~", 2), ("dpcm~", 2)])
def test_the_level_follows_a_power_of_the_velocity(tmp_path, name, power):
    soft, loud = (levels_db(played(tmp_path, name, "touch 0", velocity)) for velocity in (40, 127))
    assert soft - loud == pytest.approx([power * db(40 / 127)] * 2, abs=0.1)
