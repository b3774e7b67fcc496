"""[dpcm~] as an instrument: timing, pitch, level, pan, choking and polyphony."""

import numpy as np
import pytest

from support import drums, measure
from support.pd import render


@pytest.fixture
def hit(tmp_path):
    """What hit.dpcm holds."""
    return drums.decode(drums.encode(tmp_path, "hit", drums.thump()))[0]


@pytest.fixture
def tone(tmp_path):
    """A kit with 1 kHz at an amplitude of 0.5 on key 60, and the lines given."""
    drums.write_sound(tmp_path / "tone.wav", drums.sine(1000))
    return lambda *lines: drums.write_kit(tmp_path, "key 60 tone.wav", *lines)


def placed(sound, first, frames):
    return np.pad(sound, (first, frames))[:frames]


def amplitude(run, frequency_hz, row=0, start_s=0.05, end_s=0.2):
    return measure.amplitudes(run.between(start_s, end_s, row), frequency_hz, run.rate)[0]


@pytest.mark.parametrize("block", [None, 1, 256, 4096])
def test_hits_start_on_their_sample_and_add_up(tmp_path, hit, block):
    starts = [4800, 4801, 4863, 7001]
    events = [((start + 0.1) / 48, "38 127, 38 0") for start in starts]
    sound = render(tmp_path, "dpcm~ -out 1 hit.dpcm", events, 0.5, block=block).sound[0]
    early = starts[0] - np.flatnonzero(sound)[0]
    assert early == 0 or block and block > 64  # [tabwrite~] has its own start in a long block
    expected = sum(placed(hit, start - early, len(sound)) for start in starts)
    assert np.allclose(sound, expected, atol=1e-6)


@pytest.mark.parametrize("rate", [22050, 44100, 48000, 96000, 192000])
@pytest.mark.parametrize("own_rate, frequency_hz", [(44100, 7000), (8000, 3000), (96000, 5000)])
def test_pitch_level_and_length_hold_at_every_rate(tmp_path, rate, own_rate, frequency_hz):
    drums.write_sound(tmp_path / "a.wav", drums.sine(frequency_hz, 0.25, own_rate), own_rate)
    run = render(tmp_path, "dpcm~ -out 1 a.wav", [(0, "1 127"), (290, "info")], 0.3, rate)
    assert abs(measure.cents(measure.peak_hz(run.between(0.05, 0.2), rate), frequency_hz)) < 0.01
    assert measure.db(amplitude(run, frequency_hz) / 0.5) == pytest.approx(0, abs=0.1)
    assert np.flatnonzero(abs(run.sound[0]) > 0.25)[-1] / rate == pytest.approx(0.25, abs=5e-4)
    assert run.reports("voices") == [[0]]


@pytest.mark.parametrize("rate, own_rate", [(48000, 44100), (44100, 48000), (96000, 22050),
                                            (22050, 96000)])
def test_images_and_aliases_lie_below_70_db(tmp_path, rate, own_rate):
    """Tones across the whole band, each measured where its first image or its alias would be."""
    tones = own_rate * np.array([0.0613, 0.1771, 0.2609, 0.3343, 0.4211, 0.4723, 0.4957])
    packed = drums.encode(tmp_path, "a", sum(drums.sine(hz, 1, own_rate, 0.1) for hz in tones),
                          own_rate)
    run = render(tmp_path, "dpcm~ -out 1 a.dpcm", [(0, "60 127")], 0.9, rate)
    strays = np.r_[own_rate - tones, own_rate + tones, tones[tones > rate / 2]]
    folded = np.abs(strays - rate * np.round(strays / rate))
    # The codec's own noise lies at some of these frequencies too.
    noise = measure.amplitudes(drums.decode(packed)[0, own_rate // 10:own_rate * 9 // 10], folded,
                               own_rate) * (folded < own_rate / 2)
    excess = measure.amplitudes(run.between(0.1, 0.9), folded, rate) - noise
    assert measure.db(excess.max() / 0.1) < -70


def test_an_upsampled_subpatch_keeps_the_pitch(tmp_path, tone):
    run = render(tmp_path, f"dpcm~ -out 1 {tone()}", [(0, "60 127")], 0.3, block="256 1 4")
    assert amplitude(run, 1000) == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize("line, message, semitones", [
    ("key 60 tone.wav tune 7.5", "60 127", 7.5), ("key 60 tone.wav tune -12", "60 127", -12),
    ("", "60.5 127", 0.5), ("", "bend 0, 60 127", -2), ("", "key 60 tune 30, 60 127", 30),
    ("keys 40 80 tone.wav root 60", "67 127", 7), ("keys 40 80 tone.wav", "67 127", 0)])
def test_tuning(tmp_path, tone, line, message, semitones):
    run = render(tmp_path, f"dpcm~ {tone(line)}", [(0, message)], 0.1)
    heard_hz = measure.peak_hz(run.between(0.01, 0.08))
    assert measure.cents(heard_hz, 1000) == pytest.approx(100 * semitones, abs=0.1)


@pytest.mark.parametrize("lines, message, gains", [
    ([], "60 127", [0.5 ** 0.5] * 2), ([], "ctl 0 10, 60 64", [(64 / 127) ** 2, 0]),
    (["gain 0.5", "key 60 tone.wav gain 3 pan 1"], "gain 0.5, 60 127", [0, 0.75]),
    (["key 60 tone.wav pan -0.5"], "60 127", [np.cos(np.pi / 8), np.sin(np.pi / 8)]),
    ([], "60 127, ctl 50 7, ctl 127 10", [0, 0.25]), ([], "60 127", [0, 1, 0]),
    ([], "60 127, touch 127", [1.41]), ([], "61 127", [0]),
    (["key 60 tone.wav gain 0.1 velocity 120 127"], "60 120", [0.1 * (120 / 127) ** 2]),
    (["key 60 tone.wav gain 0.1 velocity 120 127"], "60 119", [(119 / 127) ** 2])])
def test_level_and_pan(tmp_path, tone, lines, message, gains):
    run = render(tmp_path, f"dpcm~ -out {len(gains)} {tone(*lines)}", [(0, message)], 0.2)
    assert [amplitude(run, 1000, row) / 0.5 for row in range(len(gains))] == pytest.approx(
        gains, abs=0.003)


def test_timbre_turns_the_treble_down_and_up(tmp_path):
    drums.write_sound(tmp_path / "a.wav", drums.sine(100, amplitude=0.2) + drums.sine(12000) / 2.5)
    dull, bright = (render(tmp_path, "dpcm~ -out 1 a.wav", [(0, f"60 127, ctl {value} 74")], 0.2)
                    for value in (0, 127))
    assert amplitude(dull, 12000) < 0.05 and amplitude(bright, 12000) > 0.35
    assert [amplitude(run, 100) for run in (dull, bright)] == pytest.approx([0.2, 0.2], rel=0.01)


def test_a_stereo_sound_keeps_its_sides(tmp_path):
    drums.write_sound(tmp_path / "a.wav", [drums.sine(500), drums.sine(900)])
    run = render(tmp_path, "dpcm~ a.wav", [(0, "60 127")], 0.2)
    heard = [amplitude(run, hz, row) for row in (0, 1) for hz in (500, 900)]
    assert heard == pytest.approx([0.5 ** 1.5, 0, 0, 0.5 ** 1.5], abs=0.001)


@pytest.mark.parametrize("message, left", [
    ("61 127", 0), ("61 127 2", 0.5), ("62 127", 0.5), ("60 0", 0.5), ("ctl 0 123", 0.5),
    ("ctl 0 120", 0), ("panic", 0), ("gain 0", 0), ("clear", 0.5), ("read gm.kit", 0.5)])
def test_what_ends_a_hit_does_so_without_a_click(tmp_path, tone, message, left):
    drums.write_sound(tmp_path / "rest.wav", np.zeros(100))
    kit = tone("key 60 tone.wav choke 1", "key 61 rest.wav choke 1", "key 62 rest.wav choke 2")
    run = render(tmp_path, f"dpcm~ -out 1 {kit}", [(0, "60 127"), (100.25, message)], 0.3)
    assert amplitude(run, 1000, 0, 0.17, 0.3) == pytest.approx(left, abs=0.002)
    assert measure.click_db(run.between(0.05, 0.3), 6000) < -55


def test_a_stolen_voice_is_the_quietest(tmp_path):
    for key in (1, 2, 3):
        drums.write_sound(tmp_path / f"{key}.wav", drums.sine(500 * key))
    kit = drums.write_kit(tmp_path, *(f"key {key} {key}.wav" for key in (1, 2, 3)))
    run = render(tmp_path, f"dpcm~ -out 1 -voices 2 {kit}",
                 [(0, "1 127"), (5, "2 60"), (10, "3 127, info")], 0.2)
    assert [amplitude(run, hz) for hz in (500, 1000, 1500)] == pytest.approx([0.5, 0, 0.5],
                                                                             abs=0.01)
    assert run.reports("voices") == [[2]]


@pytest.mark.parametrize("message, heard", [("60 127 10", 0.5), ("60 127 1", 0),
                                            ("153, 60, 127", 0.5), ("144, 60, 127", 0)])
def test_it_listens_to_one_channel(tmp_path, tone, message, heard):
    run = render(tmp_path, f"dpcm~ -out 1 -channel 10 {tone()}", [(0, message)], 0.2)
    assert amplitude(run, 1000) == pytest.approx(heard, abs=0.002)
