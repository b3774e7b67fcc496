"""Scala tunings and MPE reach every instrument through the shared MIDI model."""

import numpy as np
import pytest

from support.measure import cents, db, key_hz, peak_hz, rms
from support.pd import render

# Each with a message that makes a note a steady tone.
INSTRUMENTS = {
    "synth~ -out 1": "amps 1 0.5",
    "operators~ -out 1": "info",
    "resynth~ -out 1": "info",
    "voice~ -voices 4": "info",
}


def play(folder, box, script, seconds=0.5):
    return render(folder, box, [(0, INSTRUMENTS[box]), *script.items()], seconds)


def offset_cents(run, start_s, expected_hz):
    """Of the strongest sine within a whole tone of where one is expected."""
    found_hz = peak_hz(run.between(start_s, start_s + 0.25), low_hz=expected_hz / 1.12,
                       high_hz=expected_hz * 1.12)
    return cents(found_hz, expected_hz)


@pytest.mark.parametrize("box", INSTRUMENTS)
def test_a_scale_and_a_mapping_retune_every_instrument(tmp_path, box):
    plain = play(tmp_path, box, {1: "note 64 100"})
    just = play(tmp_path, box, {1: "scale just.scl, note 64 100"})
    mapped = play(tmp_path, box, {1: "keymap a440.kbm, scale just.scl, note 64 100"})
    own_cents = offset_cents(plain, 0.1, key_hz(64))
    assert offset_cents(just, 0.1, key_hz(60) * 5 / 4) == pytest.approx(own_cents, abs=0.5)
    assert offset_cents(mapped, 0.1, 440 * 3 / 4) == pytest.approx(own_cents, abs=0.5)


def test_held_notes_follow_the_scale_and_unmapped_keys_are_silent(tmp_path):
    (tmp_path / "one key.kbm").write_text("0\n63\n63\n60\n60\n256\n0\n")
    run = play(tmp_path, "synth~ -out 1", {
        1: "63 100", 100: "scale harmonics.scl, keymap one key.kbm, 70 100, info",
        500: "scale, keymap"}, 1)
    assert offset_cents(run, 0.2, 256 * 11 / 8) == pytest.approx(0, abs=0.05)
    assert offset_cents(run, 0.6, key_hz(63)) == pytest.approx(0, abs=0.05)
    assert run.reports("voices") == [[1]]


@pytest.mark.parametrize("box", INSTRUMENTS)
def test_mpe_bends_one_note_of_two(tmp_path, box):
    configure = "176, 101, 0, 100, 6, 6, 15"
    played = play(tmp_path, box, {1: f"{configure}, bend 8704 2, note 69 100 2, note 64 100 3"})
    direct = play(tmp_path, box, {1: "note 72 100, note 64 100"})
    for key in (72, 64):
        assert offset_cents(played, 0.1, key_hz(key)) == pytest.approx(
            offset_cents(direct, 0.1, key_hz(key)), abs=1)


@pytest.mark.parametrize("box", INSTRUMENTS)
@pytest.mark.parametrize("gesture", ["touch 127 {}", "ctl 127 74 {}"])
def test_mpe_pressure_and_timbre_belong_to_their_note(tmp_path, box, gesture):
    own, other, none = (
        play(tmp_path, box, {1: "mpe 15, note 60 100 2", 100: text}).sound[0]
        for text in (gesture.format(2), gesture.format(3), "info"))
    assert db(rms(own - none) / rms(none)) > -30
    assert np.array_equal(other, none)


def test_drums_follow_the_scale_and_mpe(tmp_path):
    (tmp_path / "up.kbm").write_text(f"0\n0\n127\n60\n60\n{key_hz(63)}\n0\n")
    plain, mapped, bent = (
        peak_hz(render(tmp_path, "dpcm~ -out 1", [(1, f"{text}, 56 100 2")], 0.2).sound[0])
        for text in ("info", "keymap up.kbm", "mpe 15, bend 8704 2"))
    assert [cents(mapped, plain), cents(bent, plain)] == pytest.approx([300, 300], abs=2)
