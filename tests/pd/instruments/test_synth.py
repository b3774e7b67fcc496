"""[synth~] without a bank: timing, live editing and voices."""

import numpy as np
import pytest

from support.measure import amplitudes, cents, click_db, crossing_s, db, envelope, key_hz, peak_hz
from support.pd import render

MONO = "synth~ -out 1"
SINE = "amps 0.5, adsr 5 0 1 20"


def test_it_plays_harmonics_at_once(tmp_path):
    run = render(tmp_path, "synth~", [(0, "69 127"), (600, "info"), (700, "69 0"), (990, "info")])
    numbers = np.arange(1, 17)
    for side in range(2):
        heard = amplitudes(run.between(0.4, 0.7, side), 440 * numbers)
        assert np.allclose(db(heard), db(0.2 * 0.7 * np.sqrt(0.5) / numbers), atol=0.05)
    assert run.reports("voices") == [[1], [0]]
    assert run.reports("partials") == [[16], [0]]
    assert not run.between(0.9, 1).any()


def test_a_key_reaches_half_amplitude_within_4_ms_wherever_it_falls_in_the_block(tmp_path):
    starts_ms = [100 * (index + 1) + index * 64 / 48 / 16 for index in range(16)]
    events = [(0, "amps 1")]
    for start_ms in starts_ms:
        events += [(start_ms, "108 127"), (start_ms + 30, "panic")]
    run = render(tmp_path, MONO, events, 1.7)
    delays_ms = []
    for start_ms in starts_ms:
        level = envelope(run.between(start_ms / 1000 - 0.01, start_ms / 1000 + 0.06))
        delays_ms.append(1000 * crossing_s(level, 0.5) - 10)
    assert max(delays_ms) <= 4
    assert np.ptp(delays_ms) < 0.5


@pytest.mark.parametrize("rate, block",
                         [(22050, None), (44100, None), (96000, None), (192000, None),
                                         (48000, 1), (48000, 16), (48000, 4096), (48000, "64 1 2")])
def test_pitch_and_timing_are_the_same_at_every_rate_and_block_size(tmp_path, rate, block):
    events = [(0, "amps 0.5, adsr 100 100 0.5 200, info"), (200, "81 127"), (700, "81 0")]
    run = render(tmp_path, MONO, events, 1.2, rate, block)
    assert abs(cents(peak_hz(run.between(0.5, 0.7), run.rate), 880)) < 0.01
    level = envelope(run.sound[0])
    rise_s = crossing_s(level, 0.25, run.rate)
    fall_s = len(level) / run.rate - crossing_s(level[::-1], 0.125, run.rate)
    assert fall_s - rise_s == pytest.approx(0.55, abs=0.0005)
    if block != 4096:
        assert rise_s - run.reports("latency")[0][0] / run.rate == pytest.approx(0.25, abs=0.0015)
    assert db(level[round(0.6 * run.rate)] / 0.25) == pytest.approx(0, abs=0.05)


def test_release_starts_from_the_present_level(tmp_path):
    run = render(tmp_path, MONO, [(0, "amps 1, adsr 1000 0 1 400, 93 127"), (300, "93 0")])
    level = envelope(run.sound[0])[128:]
    assert level.max() == pytest.approx(0.3, abs=0.003)
    assert level[24000] == pytest.approx(0.15, abs=0.003)


def test_velocity_and_gain_scale_the_level(tmp_path):
    run = render(tmp_path, MONO, [(0, f"{SINE}, gain 0.5, 69 64")], 0.3)
    assert amplitudes(run.between(0.1, 0.3), 440)[0] == pytest.approx(0.25 * (64 / 127) ** 2, 0.002)


@pytest.mark.parametrize("edits",
                         ["amps 0.4 0.2, ratios 1.5 2.25", "ratios 1.5 2.25, amps 0.4 0.2"])
def test_levels_and_ratios_may_come_in_either_order(tmp_path, edits):
    run = render(tmp_path, MONO, [(0, f"{SINE}, {edits}, 69 127"), (290, "info")], 0.3)
    assert np.allclose(amplitudes(run.between(0.1, 0.3), [660, 990]), [0.4, 0.2], rtol=0.002)
    assert run.reports("partials") == [[2]]


@pytest.mark.parametrize("message, inlet, expected", [
    ("amps 0.1 0.2 0.3", 0, [0.1, 0.2, 0.3]), ("amps 0.3", 0, [0.3, 0, 0]),
    ("amps 0.2 0 0.1" + " 0" * 200, 0, [0.2, 0, 0.1]), ("ratios 1 3", 0, [0.4, 0, 0.2]),
    ("0.5 2", 1, [0.2, 0.4, 0]), ("levers 0", 0, [0, 0.2, 0]), ("gain 0.5", 0, [0.2, 0.1, 0]),
    ("adsr 5 0 0.5 20", 0, [0.2, 0.1, 0]), ("amp-formula 1/n", 0, [0.4, 0.1, 0]),
    ("ratio-formula n+1", 0, [0, 0.4, 0.2])])
def test_a_sounding_note_follows_an_edit_without_a_click(tmp_path, message, inlet, expected):
    events = [(0, "amps 0.4 0.2, adsr 5 0 1 20, 57 127"), (201, message, inlet)]
    run = render(tmp_path, MONO, events, 0.5)
    assert np.allclose(amplitudes(run.between(0.3, 0.5), [220, 440, 660]), expected, atol=0.001)
    assert click_db(run.between(0.1, 0.4), 3000) < -80


def test_each_channel_has_its_own_instrument(tmp_path):
    events = [(0, "edit 0, adsr 5 0 1 20, amps 0.1, edit 2, amps 0.3, 69 127 1, 76 127 2")]
    run = render(tmp_path, MONO, events, 0.3)
    assert np.allclose(amplitudes(run.between(0.1, 0.3), key_hz(np.array([69, 76]))), [0.1, 0.3],
                       rtol=0.002)


def test_an_instrument_has_thousands_of_partials_and_none_alias(tmp_path):
    events = [(0, "adsr 5 0 1 20, amps" + " 0.001" * 2048 + ", 0 127"), (10, "info"),
              (1000, "panic"), (1100, "100 127"), (1200, "info")]
    run = render(tmp_path, "synth~ -out 1 -voices 4", events, 1.5)
    heard = amplitudes(run.between(0.02, 1), key_hz(0) * np.array([1024, 2000]))
    assert np.allclose(heard, 0.001, rtol=0.01)
    assert run.reports("partials")[0] == [2048] and run.reports("partials")[1][0] <= 9
    folded_hz = 48000 - key_hz(100) * np.arange(10, 18)
    assert db(amplitudes(run.between(1.2, 1.5), folded_hz)).max() < -140


def test_formulas_follow_time_and_the_live_parameters(tmp_path):
    events = [(0, "amps 0.5 0.5, adsr 2 0 1 20, amp-formula exp(-t*n)/n, ratio-formula n+a*(n-1)"),
              (0, "a 0.5, 69 127"), (600, "a 1")]
    run = render(tmp_path, MONO, events)
    for centre_s, second_hz in [(0.3, 1100), (0.8, 1320)]:
        heard = amplitudes(run.between(centre_s - 0.05, centre_s + 0.05), [440, second_hz])
        t = centre_s - 128 / 48000
        assert np.allclose(heard, [0.5 * np.exp(-t), 0.25 * np.exp(-2 * t)], rtol=0.005)


def test_a_wrong_formula_leaves_the_old_one_and_division_by_zero_is_silent(tmp_path):
    events = [(0, "amps 0.2 0.2 0.2, adsr 2 0 1 20, amp-formula 1/(n-2), amp-formula 1/(n, 69 127")]
    run = render(tmp_path, MONO, events, 0.3, allow_errors=True)
    assert len(run.errors) == 1
    assert np.allclose(amplitudes(run.between(0.1, 0.3), [440, 880, 1320]), [0.2, 0, 0.2],
                       atol=1e-3)


def test_stealing_takes_the_quietest_voice_without_a_click(tmp_path):
    events = [(0, f"{SINE}, 48 127, 55 40, 60 100"), (300, "64 100")]
    run = render(tmp_path, "synth~ -out 1 -voices 3", events, 0.7)
    heard = amplitudes(run.between(0.35, 0.7), key_hz(np.array([48, 55, 60, 64])))
    assert list(heard > 0.01) == [True, False, True, True]
    assert click_db(run.between(0.2, 0.5), 3000) < -80


def test_the_wheel_adds_vibrato_and_pressure_swells(tmp_path):
    run = render(tmp_path, MONO, [(0, f"{SINE}, 93 127, ctl 127 1"), (600, "ctl 0 1, touch 127")])
    pitch = [peak_hz(run.between(start, start + 0.01)) for start in np.arange(0.1, 0.6, 0.005)]
    assert np.ptp(cents(np.array(pitch), 1760)) == pytest.approx(100, abs=2)
    assert db(amplitudes(run.between(0.8, 1), 1760)[0] / 0.5) == pytest.approx(3, abs=0.05)


def test_the_drum_channel_can_be_left_silent(tmp_path):
    assert not render(tmp_path, "synth~ -drums 10", [(0, "60 100 10")], 0.1).sound.any()


@pytest.mark.parametrize("message", [
    "amps", "amps 1 x", "amps 1e+30", "amps" + " 0" * 4097, "ratios -1", "adsr 1 2",
    "adsr -1 0 1 1",
    "adsr 1 1 2 1", "adsr 1 1 1 1 steep", "edit 17", "gain -1", "gain 1e+30", "levers -1", "a x"],
    ids=lambda message: message[:20])
def test_a_bad_message_gives_one_error_and_changes_nothing(tmp_path, message):
    run = render(tmp_path, MONO, [(0, f"{SINE}, {message}, 69 127")], 0.2, allow_errors=True)
    assert len(run.errors) == 1 and len(run.reports("error")) == 1
    assert amplitudes(run.between(0.1, 0.2), 440)[0] == pytest.approx(0.5, 0.002)
