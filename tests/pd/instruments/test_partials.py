"""[partials~] against the sinusoids that it is asked for."""

import numpy as np
import pytest
from scipy import signal

from support.measure import amplitudes, cents, click_db, db, envelope, fit_sines, level_db, peak_hz
from support.pd import Patch, render

LATENCY = 128
SPREAD_HZ = [20, 23.4375, 46.875, 100, 440, 1000, 3023.4375, 7777, 12000, 16001, 20000]


def exact_hz(samples, frequency_hz, rate=48000):
    """Refines a frequency from the drift of phase, since 32 bits of it are not all of them."""
    first, second = (fit_sines(half, frequency_hz, rate)[0][0] for half in np.split(samples, 2))
    half_s = len(samples) / 2 / rate
    drift = np.angle(second / first * np.exp(-2j * np.pi * frequency_hz * half_s))
    return frequency_hz + drift / (2 * np.pi * half_s)


@pytest.mark.parametrize("cpu", ["", "scalar"])
@pytest.mark.parametrize("frequency_hz", SPREAD_HZ)
def test_a_steady_partial_has_its_level_and_nothing_else(tmp_path, frequency_hz, cpu):
    run = render(tmp_path, "partials~", [(0, f"freq {frequency_hz}, amp 1")], 0.6,
                 environment={"ALIQUOT_CPU": cpu})
    steady = run.between(0.1, 0.6)
    found_hz = exact_hz(steady, frequency_hz)
    (phasor,), rest = fit_sines(steady, found_hz)
    assert abs(cents(found_hz, frequency_hz)) < 0.01
    assert abs(db(phasor)) < 0.05
    assert db(np.max(np.abs(rest))) < -100


@pytest.mark.parametrize("start_hz", [110, 1000, 4000, 9000])
def test_a_glide_of_an_octave_a_second_does_not_click(tmp_path, start_hz):
    events = [(0, f"freq {start_hz}, amp 1"), (100, f"ramp 1000, freq {2 * start_hz}")]
    sound = render(tmp_path, "partials~", events, 1.2).sound[0]
    gliding_s = (np.arange(len(sound)) - LATENCY) / 48000 - 0.1
    chirp = np.exp(2j * np.pi * start_hz * (gliding_s + gliding_s ** 2 / 2))
    inside = (gliding_s > 0.02) & (gliding_s < 0.98)
    # The sound is the chirp times a phasor that may drift, slowly. All else is error.
    slow = signal.windows.kaiser(4801, 14)
    phasor = 2 * signal.fftconvolve((sound / chirp)[inside], slow / slow.sum(), "valid")
    rest = sound[inside][2400:-2400] - (phasor * chirp[inside][2400:-2400]).real
    assert np.max(np.abs(db(phasor))) < 0.05
    assert db(np.max(np.abs(rest))) < -65


def test_phases_are_those_of_sines_and_a_late_harmonic_falls_in_step(tmp_path):
    events = [(0, "freq 100 200 300, amp 0.5 0.25, phase 0 0.25 0.6"), (123.4, "amp 0.5 0.25 0.1")]
    steady = render(tmp_path, "partials~", events, 0.5).between(0.2, 0.5)
    times = 0.2 + (np.arange(len(steady)) - LATENCY) / 48000
    expected = sum(level * np.sin(2 * np.pi * (hz * times + turns))
                   for hz, level, turns in [(100, 0.5, 0), (200, 0.25, 0.25), (300, 0.1, 0.6)])
    assert db(np.max(np.abs(steady - expected))) < -80


def test_a_change_of_phase_is_smooth_and_arrives(tmp_path):
    run = render(tmp_path, "partials~", [(0, "freq 500, amp 1"), (100, "ramp 50, phase 0.3")], 0.3)
    before, after = (fit_sines(run.between(at, at + 0.05), 500)[0][0] for at in (0.04, 0.2))
    assert np.angle(after / before) / (2 * np.pi) == pytest.approx(0.3, abs=1e-3)
    assert click_db(run.between(0.05, 0.3), 3000) < -80


def test_a_ramp_is_a_straight_line_from_the_moment_of_its_message(tmp_path):
    events = [(0, "freq 6000, ramp 200"), (50.5, "amp 1")]
    level = envelope(render(tmp_path, "partials~", events, 0.4).sound[0])
    times = (np.arange(len(level)) - LATENCY) / 48000
    inside = (times > 0.06) & (times < 0.24)
    assert np.max(np.abs(level - (times - 0.0505) / 0.2)[inside]) < 5e-4


def test_each_partial_keeps_its_own_ramp(tmp_path):
    events = [(0, "ramp 1000, partial 0 1000 1"), (100, "ramp 10, partial 1 3000 0.25")]
    middle = render(tmp_path, "partials~", events, 0.6).between(0.45 + 128 / 48e3,
                                                                0.55 + 128 / 48e3)
    assert amplitudes(middle, [1000, 3000]) == pytest.approx([0.5, 0.25], abs=1e-3)


def test_a_silent_partial_starts_at_its_frequency(tmp_path):
    events = [(0, "freq 200 300, amp 0.5"), (100, "ramp 2000, amp 0.5 0.5, freq 200 5000")]
    early = render(tmp_path, "partials~", events, 0.3).between(0.15, 0.3)
    assert peak_hz(early, low_hz=1000) == pytest.approx(5000, abs=0.1)


def test_a_float_makes_frequencies_ratios_and_pitch_multiplies_them(tmp_path):
    events = [(0, "200, freq 1 2.5, amp 0.5 0.25"), (200, "pitch 1.5"), (400, "100")]
    run = render(tmp_path, "partials~", events, 0.6)
    for start_s, base_hz in [(0.05, 200), (0.25, 300), (0.45, 150)]:
        found = amplitudes(run.between(start_s, start_s + 0.15), [base_hz, 2.5 * base_hz])
        assert found == pytest.approx([0.5, 0.25], abs=1e-3)


@pytest.mark.parametrize("message", ["220", "57 127", "amp 0.2 0.1"])
def test_it_sounds_with_no_setting_up(tmp_path, message):
    steady = render(tmp_path, "partials~", [(0, message)], 0.3).between(0.05, 0.3)
    assert amplitudes(steady, [220, 440]) == pytest.approx([0.2, 0.1], abs=1e-3)


def test_notes_gate_the_bank(tmp_path):
    events = [(0, "freq 1 3, amp 0.5 0.25, 69 63.5"), (200, "69 0"), (300, "81 127"),
              (500, "panic")]
    run = render(tmp_path, "partials~", events, 0.6)
    assert amplitudes(run.between(0.05, 0.2), [440, 1320]) == pytest.approx([0.25, 0.125], abs=1e-3)
    assert amplitudes(run.between(0.35, 0.5), [880, 2640]) == pytest.approx([0.5, 0.25], abs=1e-3)
    assert not run.between(0.23, 0.3).any() and not run.between(0.53, 0.6).any()


@pytest.mark.parametrize("message", ["clear", "panic", "amp", "amp 0", "gain 0"])
def test_it_falls_wholly_silent_without_a_click(tmp_path, message):
    run = render(tmp_path, "partials~", [(0, "freq 300 400, amp 0.5 0.5"), (100, message)], 0.2)
    assert level_db(run.between(0.05, 0.1)) > -4
    assert not run.between(0.12, 0.2).any()
    assert click_db(run.sound[0], 3000) < -80


def test_arrays_are_copied_and_info_counts_what_sounds(tmp_path):
    frequencies = np.r_[np.arange(1, 601) * 30.0, 30000]
    levels = np.r_[0.001 * (1 + np.arange(600) % 3), 1]
    run = render(tmp_path, "partials~", [(0, "arrays f a"), (50, "info")], 1.1,
                 arrays={"f": frequencies, "a": levels})
    spectrum = np.abs(np.fft.rfft(run.between(0.1, 1.1))) / 24000
    assert spectrum[30:18001:30] == pytest.approx(levels[:600], rel=1e-3)
    assert run.reports("partials") == [[600]] and run.reports("latency") == [[LATENCY]]


def test_a_dense_ordered_cluster_sums_as_its_sines_do(tmp_path):
    frequencies = 1000 + np.arange(500) / 8
    sound = render(tmp_path, "partials~", [(0, "arrays f a")], 0.1,
                   arrays={"f": frequencies, "a": np.full(500, 0.002)}).between(0.02, 0.1)
    times = 0.02 + (np.arange(len(sound)) - LATENCY) / 48000
    expected = 0.002 * np.sin(2 * np.pi * np.outer(times, frequencies)).sum(axis=1)
    assert db(np.max(np.abs(sound - expected))) < -90


def test_it_follows_sigmund_tracks(tmp_path):
    patch = Patch(tmp_path)
    times = np.arange(24000) / 48000
    tone = 0.5 * np.sin(2 * np.pi * 440 * times) + 0.2 * np.sin(2 * np.pi * 1500 * times)
    patch.record(patch.chain(patch.play(tone), "sigmund~ -npeak 4 tracks", "list prepend track",
                             "aliquot/partials~")[-1])
    run = patch.run(0.8)
    assert amplitudes(run.between(0.2, 0.4), [440, 1500]) == pytest.approx([0.5, 0.2], abs=0.01)
    assert level_db(run.between(0.7, 0.8)) < -100


def test_partials_fade_before_nyquist_and_never_fold_back(tmp_path):
    events = [(0, "freq 21000, amp 1"), (50, "ramp 1000, freq 41000")]
    run = render(tmp_path, "partials~", events, 1.1)
    assert level_db(run.between(0.02, 0.05)) == pytest.approx(0, abs=0.05)
    assert not run.between(0.21, 1.1).any()


@pytest.mark.parametrize("rate, block",
                         [(22050, None), (44100, None), (96000, None), (192000, None),
                                         (48000, 1), (48000, 16), (48000, 4096), (192000, 1),
                                         (48000, "64 1 2"), (48000, "64 1 0.5")])
def test_pitch_and_timing_hold_at_every_rate_and_block(tmp_path, rate, block):
    events = [(0, "freq 3000"), (100.3, "amp 1"), (400.9, "amp 0")]
    run = render(tmp_path, "partials~", events, 0.7, rate, block)
    loud_s = np.flatnonzero(envelope(run.sound[0]) > 0.5) / run.rate
    assert loud_s[-1] - loud_s[0] == pytest.approx(0.3006, abs=1e-4)
    # A block longer than Pd's tick is computed when its time has passed, and so starts late.
    waiting_s = max(int(str(block or 64).split()[0]) / run.rate - 64 / rate, 0)
    assert loud_s[0] - waiting_s == pytest.approx(0.1003 + 0.005 + 0.0028, abs=2e-4)
    assert peak_hz(run.between(0.25, 0.4), run.rate) == pytest.approx(3000, abs=0.01)


def test_a_partial_and_its_ramp_survive_a_change_of_rate(tmp_path):
    patch = Patch(tmp_path)
    block, bank = patch.object("block~ 64"), patch.object("aliquot/partials~")
    patch.record(bank)
    patch.send(0, bank, "freq 1000, ramp 400, amp 1")
    patch.send(200, block, "set 64 1 0.125")
    patch.send(800, "done", "bang")
    slow = patch.run(1, until="done").sound[0, 9600:]
    assert peak_hz(slow[1500:], 6000) == pytest.approx(1000, abs=0.01)
    assert amplitudes(slow[480:780], 1000, 6000) == pytest.approx(0.75, abs=0.01)


def test_restarting_dsp_in_mid_block_loses_no_sample(tmp_path):
    patch = Patch(tmp_path)
    bank = patch.object("aliquot/partials~")
    patch.record(bank)
    patch.send(0, bank, "freq 1000, amp 1")
    patch.send(100.5, bank, "amp 1")
    patch.send(100.7, "pd", "dsp 0, dsp 1")
    _, rest = fit_sines(patch.run(0.2).between(0.05, 0.2), 1000)
    assert db(np.max(np.abs(rest))) < -90


@pytest.mark.parametrize("message, cause", [
    ("freq 100 -5", "partial 1: the frequency must be from 0"),
    ("freq 1e+38", "the frequency must be from 0"),
    ("amp 1 loud", 'the amplitude must be a number, not "loud"'),
    ("amp 1e+20", "the amplitude must be from -100 to 100"),
    ("freq 1 2 3 4 5", "make the object with -max 5"),
    ("partial 4 100 1", "the index (see -max) must be from 0 to 3"),
    ("partial 1", "takes INDEX HZ AMP"),
    ("arrays nothing here", 'no array of numbers named "nothing"'),
    ("ramp -1", "must be from 0"),
    ("pitch", "the ratio is missing"),
    ("wobble 3", 'there is no message "wobble"'),
])
def test_bad_input_is_named_and_changes_nothing(tmp_path, message, cause):
    run = render(tmp_path, "partials~ -max 4", [(0, "freq 440, amp 0.5"), (50, message)], 0.3,
                 allow_errors=True)
    assert len(run.errors) == 1 and cause in run.errors[0]
    assert cause in run.reports("error")[0][0]
    assert amplitudes(run.between(0.1, 0.3), 440) == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize("arguments, cause", [("-max 0", "-max: its value must be from 1"),
                                              ("-max 1e+12", "to 4194304"),
                                              ("-max", "is missing"),
                                              ("-loud", "there is no flag -loud"),
                                              ("5", "takes no arguments besides")])
def test_bad_arguments_are_named(tmp_path, arguments, cause):
    patch = Patch(tmp_path)
    patch.object(f"aliquot/partials~ {arguments}")
    assert cause in patch.run(0.01, allow_errors=True).errors[0]
