"""The MIDI channel model, heard through [synth~] playing plain sines in a real Pd."""

import numpy as np
import pytest

from support.measure import amplitudes, cents, click_db, db, key_hz, level_db, peak_hz
from support.pd import Patch, render, word
from support.places import corpus

SINES = "edit 0, amps 1, adsr 5 0 1 10"
SILENCE_DB = -120


def play(folder, script, seconds=1.0, flags="-out 1", **options):
    return render(folder, f"synth~ {flags}", [(0, SINES), *script.items()], seconds, **options)


def play_file(folder, name, seconds, flags=""):
    patch = Patch(folder)
    sequencer, synth = patch.chain("aliquot/sequencer", f"aliquot/synth~ -out 1 {flags}")
    patch.send(0, synth, SINES)
    patch.send(0, sequencer, f"read {word(corpus(f'midi/test-{name}.mid'))}, play")
    patch.record(synth)
    return patch.run(seconds)


def pitch(run, start_s, length_s=0.1):
    return 69 + cents(peak_hz(run.between(start_s, start_s + length_s)), 440) / 100


def sounding(run, start_s, keys, length_s=0.2):
    levels = amplitudes(run.between(start_s, start_s + length_s), key_hz(np.array(keys)))
    return [key for key, level in zip(keys, db(levels)) if level > -70]


def near(keys):
    return pytest.approx(keys, abs=0.005)


MAJOR = [60, 62, 64, 65, 67, 69, 71, 72]
CHORD = [60, 64, 67, 72]


@pytest.mark.parametrize("name, keys", [
    ("c-major-scale", MAJOR), ("running-status-metaevent", MAJOR), ("vlq-2-byte", MAJOR),
    ("smpte-offset", MAJOR), ("rpn-00-02-coarse-tuning", MAJOR),
    ("rpn-00-01-fine-tuning", [64 + step / 2 for step in range(25)]),
])
def test_files_play_the_scale_that_their_text_names(tmp_path, name, keys):
    run = play_file(tmp_path, name, len(keys) / 2)
    assert [pitch(run, step / 2 + 0.2) for step in range(len(keys))] == near(keys)


def test_the_bend_range_file_reaches_each_range(tmp_path):
    run = play_file(tmp_path, "rpn-00-00-pitch-bend-range", 30)
    # The file's "half semitone" is written as 64 cents.
    for note, semitones in enumerate([2, 0.64, 12, 24, 36]):
        track = [pitch(run, 6 * note + 0.1 + 0.05 * i, 0.12) for i in range(100)]
        assert max(track) - 60 == pytest.approx(semitones, rel=0.03)
        assert 60 - min(track) == pytest.approx(semitones, rel=0.03)


def test_the_damper_file_holds_only_its_second_chord(tmp_path):
    run = play_file(tmp_path, "control-40-damper", 8)
    assert [sounding(run, time, CHORD) for time in (1.7, 2.2, 6.7, 7.7)] == [[72], [], CHORD, []]


def test_the_portamento_file_glides_only_in_its_second_chord(tmp_path):
    run = play_file(tmp_path, "control-41-portamento", 7)
    plain, gliding, arrived = (amplitudes(run.between(time, time + 0.08), key_hz(72))[0]
                               for time in (1.51, 6.01, 6.3))
    assert gliding < plain / 4 and arrived == pytest.approx(plain, rel=0.01)


def test_the_bank_file_swaps_melody_and_percussion(tmp_path):
    run = play_file(tmp_path, "control-00-20-bank-select", 5.5, "-drums 10")
    assert level_db(run.between(0, 2.9)) < SILENCE_DB
    assert [pitch(run, 3.2 + step / 2) for step in range(4)] == near(CHORD)


def test_the_velocity_file_grows_louder(tmp_path):
    run = play_file(tmp_path, "note-on-velocity", 4.5)
    levels = [level_db(run.between(i / 2 + 0.1, i / 2 + 0.4)) for i in range(9)]
    assert np.all(np.diff(levels) > 0.5)


def test_raw_bytes_with_running_status_clock_and_sysex(tmp_path):
    run = play(tmp_path, {1: "240, 1, 60, 100, 247, 145, 248, 60, 254, 100, 72, 100", 400: "60, 0"})
    assert sounding(run, 0.1, CHORD) == [60, 72] and sounding(run, 0.5, CHORD) == [72]


def test_volume_expression_and_pan(tmp_path):
    run = play(tmp_path, {1: "ctl 127 7, 69 127", 300: "ctl 64 7", 600: "ctl 32 11",
                          900: "ctl 0 10"}, 1.2, flags="")
    full, half, soft = (level_db(run.between(time, time + 0.1)) for time in (0.1, 0.4, 0.7))
    assert [half - full, soft - half] == pytest.approx(2 * db([64 / 127, 32 / 127]), abs=0.02)
    assert level_db(run.between(1.1, 1.2)) - soft == pytest.approx(3.01, abs=0.02)
    assert level_db(run.between(1.1, 1.2, row=1)) < SILENCE_DB
    assert click_db(run.between(0.2, 1.2), 4000) - full < -70


@pytest.mark.parametrize("pedal, message, left", [
    (64, "ctl 0 123", [60, 64, 72]), (66, "ctl 0 123", [60, 72]), (64, "ctl 0 120", [72]),
    (64, "ctl 0 121", [64, 72]), (64, "panic", []), (64, "240, 126, 127, 9, 1, 247", []),
])
def test_mode_messages_and_pedals(tmp_path, pedal, message, left):
    run = play(tmp_path, {1: f"60 100, 72 100 2, ctl 127 {pedal}, 60 0, 64 100", 200: message})
    assert sounding(run, 0.3, CHORD) == left


def test_a_reset_restores_pitch_and_level(tmp_path):
    run = play(tmp_path, {1: "69 100", 200: "bend 0, ctl 9 7, ctl 0 126",
                          300: "240, 126, 127, 9, 1, 247, 69 100, 81 100"})
    before, after = (amplitudes(run.between(time, time + 0.1), 440) for time in (0.05, 0.5))
    assert after == pytest.approx(before, rel=0.001)


def test_mono_mode_slurs_and_returns(tmp_path):
    run = play(tmp_path, {1: "ctl 1 126, 60 100", 300: "67 100", 600: "67 0"})
    assert [sounding(run, time, CHORD) for time in (0.05, 0.35, 0.65)] == [[60], [67], [60]]


def test_glide_takes_its_time(tmp_path):
    run = play(tmp_path, {1: "mono 1, glide 2000, 69 100", 100: "71 100"}, 2.4)
    assert [pitch(run, 1.05), pitch(run, 2.2)] == pytest.approx([70, 71], abs=0.01)


def test_modulation_is_vibrato_and_pressure_is_heard(tmp_path):
    run = play(tmp_path, {1: "81 100", 300: "polytouch 127 81", 600: "polytouch 0 81, touch 127",
                          900: "ctl 127 1"}, 1.5)
    plain, key, channel = (level_db(run.between(time, time + 0.1)) for time in (0.1, 0.4, 0.7))
    assert key - plain > 1 and channel == pytest.approx(key, abs=0.01)
    assert np.ptp([pitch(run, 1 + i / 50, 0.03) for i in range(20)]) > 0.3


@pytest.mark.parametrize("flags, heard", [("-drums 10", [60, 64]), ("-channel 2", [64])])
def test_channel_flags(tmp_path, flags, heard):
    run = play(tmp_path, {1: "60 100 1, 64 100 18, 67 100 10"}, flags=f"-out 1 {flags}")
    assert sounding(run, 0.1, CHORD) == heard


def test_stealing_takes_the_quietest_voice(tmp_path):
    run = play(tmp_path, {1: "60 100, ctl 40 7 2, 64 127 2, 67 90", 300: "72 100, info"},
               flags="-out 1 -voices 3")
    assert sounding(run, 0.4, CHORD) == [60, 67, 72] and run.reports("voices") == [[3]]


def test_stealing_does_not_click(tmp_path):
    script = {1 + 47.3 * i: f"{45 + i * 5 % 12} 127" for i in range(20)}
    run = play(tmp_path, script, flags="-out 1 -voices 1")
    assert click_db(run.sound[0], 4000) - db(np.max(np.abs(run.sound[0]))) < -70


@pytest.mark.parametrize("box, left", [("synth~", 1), ("operators~", 1), ("dpcm~", 0)])
def test_notes_do_not_pile_up_while_dsp_is_off(tmp_path, box, left):
    patch = Patch(tmp_path)
    instrument = patch.object(f"aliquot/{box}")
    patch.listen(instrument, 2)
    patch.send(10, "pd", "dsp 0")
    patch.send(20, instrument, "36 100")
    for step in range(20):
        patch.send(100 + 50 * step, instrument, f"{40 + step} 100, {40 + step} 0")
    patch.send(2000, "pd", "dsp 1")
    patch.send(2003, instrument, "info")
    assert patch.run(2.1).reports("voices") == [[left]]


def test_bad_messages_are_refused_and_change_nothing(tmp_path):
    bad = ["note 60", "note 200 100", "note x 1", "ctl 1 128", "pgm 0", "bend", "300", "mpe 8 8",
           "60 100 -1", "scale nowhere.scl", "keymap just.scl"]
    run = play(tmp_path, {1: "69 100", 100: ", ".join(bad)}, allow_errors=True)
    assert len(run.reports("error")) == len(bad) and pitch(run, 0.2) == near(69)
