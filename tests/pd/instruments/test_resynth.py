"""[resynth~] in a real Pd. Its models are analysed harmonics, or steady partials as text."""

import numpy as np
import pytest
from scipy import signal

from support.measure import (amplitudes, cents, click_db, db, envelope, fit_sines, key_hz, level_db,
                             peak_hz, rms)
from support.models import (analyzed, harmonics, rendered, save, ser_db, steady_model,
                            write_partials)
from support.pd import Patch, read_sound, render
from support.places import corpus

both_methods = pytest.mark.parametrize("method", ["sms", "ola"])
NUMBERS = np.arange(1, 11)


def play(folder, events, seconds=1.0, model="model.sdif", flags="-out 1", **options):
    events = [(0, events)] if isinstance(events, str) else events
    return render(folder, f"resynth~ {flags} {model}", events, seconds, **options)


def sweep(folder):
    """One partial whose frequency tells the place: 400 Hz at the start, 800 Hz after a second."""
    return write_partials(folder / "sweep.txt", [[(0, 400, 0.25), (1, 800, 0.25)]]).name


def frequency_at(run, time_s):
    return peak_hz(run.between(time_s - 0.02, time_s + 0.02))


@both_methods
@pytest.mark.parametrize("rate, block", [(48000, None), (44100, 1), (96000, None)])
def test_pd_gives_the_sound_of_the_command(tmp_path, method, rate, block):
    noise = np.random.default_rng(1).standard_normal(48000) / 300
    model = analyzed(tmp_path, harmonics(233) * np.hanning(48000) + noise, "--method", method)
    expected = rendered(model, "--rate", rate)
    run = play(tmp_path, "play, info", 1.1, rate=rate, block=block)
    late = np.argmax(signal.correlate(run.sound[0], expected, "valid"))
    assert late == run.reports("latency")[0][0]
    assert ser_db(expected, run.sound[0, late:late + len(expected)]) > 90


@both_methods
@pytest.mark.parametrize("pitch_hz", [82.4, 233, 880])
@pytest.mark.parametrize("semitones, speed", [(12, 1), (-12, 1), (0, 0.25), (7, 0.25), (0, 0)])
def test_pitch_and_time_are_independent_and_nothing_gets_rough(tmp_path, method, pitch_hz,
                                                               semitones, speed):
    analyzed(tmp_path, harmonics(pitch_hz, seconds=1.5), "--method", method)
    run = play(tmp_path, f"stochastic 0, position 0.2, transpose {semitones}, speed {speed}, play")
    sound = run.between(0.2, 1)
    expected_hz = pitch_hz * 2 ** (semitones / 12)
    found_hz = peak_hz(sound, high_hz=1.5 * expected_hz)
    assert abs(cents(found_hz, expected_hz)) < 2
    levels, rest = fit_sines(sound, found_hz * NUMBERS)
    assert db(levels * NUMBERS / 0.2) == pytest.approx(0, abs=1)
    assert db(rms(rest) / rms(sound)) < -65
    # The harmonics began as cosines together, so coherence keeps h times the first one's phase.
    assert np.max(np.abs(np.angle(levels / levels[0] ** NUMBERS))) < 0.2


@both_methods
@pytest.mark.parametrize("name", ["flute-A4", "oboe-A4"])
@pytest.mark.parametrize("semitones, speed", [(12, 1), (-12, 1), (0, 0.25)])
def test_recordings_keep_their_pitch_and_gain_no_line_at_the_frame_rate(tmp_path, method, name,
                                                                        semitones, speed):
    rate, sound = read_sound(corpus(f"recordings/{name}.wav"))
    analyzed(tmp_path, save(tmp_path / "cut.wav", sound[0, :2 * rate], rate), "--method", method)
    run = play(tmp_path, f"stochastic 0, transpose {semitones}, speed {speed}, play", 2 / speed,
               rate=rate)
    ratio = 2 ** (semitones / 12)

    def follow(samples, near_hz):
        """The mean frequency of the fundamental, and its envelope."""
        band = signal.butter(4, [0.55 * near_hz, 1.45 * near_hz], "bandpass", fs=rate, output="sos")
        middle = slice(len(samples) // 4, 3 * len(samples) // 4)
        analytic = signal.hilbert(signal.sosfiltfilt(band, samples))[middle]
        turns = np.unwrap(np.angle(analytic)) / (2 * np.pi)
        return (turns[-1] - turns[0]) * rate / (len(turns) - 1), np.abs(analytic)

    found_hz, level = follow(run.sound[0], 440 * ratio)
    assert abs(cents(found_hz, ratio * follow(sound[0, :2 * rate], 440)[0])) < 2
    frame_hz = speed * rate / {"sms": 128, "ola": 220}[method]
    assert db(amplitudes(level - level.mean(), frame_hz, rate) / level.mean()) < -45


@both_methods
def test_notes_are_polyphonic_and_based_on_the_detected_pitch(tmp_path, method):
    analyzed(tmp_path, harmonics(233, 1, seconds=2), "--method", method)
    run = play(tmp_path, [(0, "release 50, 57 127, 64.5 127, 72 64"), (600, "64.5 0")])
    levels = amplitudes(run.between(0.1, 0.6), key_hz(np.array([57, 64.5, 72])))
    assert levels / levels[0] == pytest.approx([1, 1, (64 / 127) ** 2], rel=0.02)
    assert amplitudes(run.between(0.7, 1), key_hz(64.5)) < 1e-4


@both_methods
def test_freeze_scrub_and_reverse(tmp_path, method):
    events = [(0, f"method {method}, play"), (250, "freeze 1"), (600, "position 0.75"),
              (900, "speed -1, freeze 0")]
    run = play(tmp_path, events, 2, sweep(tmp_path))
    for time_s, expected_hz in (0.2, 480), (0.5, 500), (0.8, 700), (1.4, 500):
        assert frequency_at(run, time_s) == pytest.approx(expected_hz, abs=12)
    assert not run.between(1.8, 2).any()
    assert click_db(run.between(0.1, 1.5), 3000) < -70


@both_methods
def test_the_loop_holds_until_the_key_is_up(tmp_path, method):
    steady_model(tmp_path / "short.txt", {440: 0.25, 880: 0.1}, 0.5)
    events = [(0, f"method {method}, loop 0.2 0.63, 69 127"), (2000, "69 0")]
    run = play(tmp_path, events, 3, "short.txt")
    sound = run.between(0.1, 2)
    assert db(rms(fit_sines(sound, [440, 880])[1]) / rms(sound)) < -40
    assert not run.between(2.6, 3).any()


@both_methods
def test_formants_stay_where_they_were(tmp_path, method):
    def formant(frequency_hz):
        return 0.1 * 10 ** (-np.abs(frequency_hz - 1500) / 1000)
    steady_model(tmp_path / "vowel.txt", {hz: formant(hz) for hz in range(100, 3100, 100)})
    frequencies_hz = np.arange(4, 13) * 200
    for amount, expected in (0, formant(frequencies_hz / 2)), (1, formant(frequencies_hz)):
        run = play(tmp_path, f"method {method}, formant {amount}, transpose 12, play", 0.6,
                   "vowel.txt")
        assert db(amplitudes(run.between(0.2, 0.6), frequencies_hz) / expected) == \
            pytest.approx(0, abs=1.5)


@both_methods
@pytest.mark.parametrize("amount", [0, 0.5, 1])
def test_a_morph_moves_pitch_and_levels(tmp_path, method, amount):
    steady_model(tmp_path / "a.txt", {200: 0.2, 400: 0.1, 600: 0.02})
    steady_model(tmp_path / "b.txt", {300: 0.1, 600: 0.1, 900: 0.2})
    run = play(tmp_path, f"method {method}, target b.txt, morph {amount}, play", 0.8, "a.txt")
    expected = (1 - amount) * np.array([0.2, 0.1, 0.02]) + amount * np.array([0.1, 0.1, 0.2])
    found = amplitudes(run.between(0.3, 0.8), 200 * 1.5 ** amount * np.arange(1, 4))
    assert found == pytest.approx(expected, rel=0.03)


def test_a_target_can_arrive_from_the_background(tmp_path):
    steady_model(tmp_path / "a.txt", {200: 0.2})
    steady_model(tmp_path / "b.txt", {300: 0.2})
    patch = Patch(tmp_path)
    box, loaded = patch.object("aliquot/resynth~ -out 1 a.txt"), patch.object("route loaded")
    patch.record(box)
    patch.connect(box, 1, loaded)
    patch.chain(loaded, patch.message("morph 1, play"), box)
    patch.chain(loaded, "t b", "delay 700", "s done")
    patch.send(0, box, "open-target b.txt")
    sound = patch.run(20, realtime=True, until="done").sound[0]
    assert peak_hz(sound[-19200:]) == pytest.approx(300, abs=0.1)


def test_snapping_roughens_only_what_lies_above_the_cut_off_and_between_bins(tmp_path):
    def impurity_db(bins):
        frequency_hz = bins * 48000 / 1024
        analyzed(tmp_path, harmonics(frequency_hz, 1), "--method", "ola")
        sound = play(tmp_path, "snap 2000, play").between(0.2, 0.8)
        return db(rms(fit_sines(sound, frequency_hz)[1]) / rms(sound))
    assert impurity_db(20.4) < -60 and impurity_db(100) < -60
    assert -50 < impurity_db(100.4) < -20


def test_zones_by_message_choose_by_key_and_velocity(tmp_path):
    steady_model(tmp_path / "a.txt", {500: 0.25})
    steady_model(tmp_path / "b.txt", {700: 0.25})
    zones = "zone 40 48 59 a.txt, zone 60 60 80 a.txt 1 63, zone 60 72 80 b.txt 64 127"
    for note, expected_hz in ("48 100", 500), ("72 50", 1000), ("60 100", 350), ("81 100", 0):
        sound = play(tmp_path, f"{zones}, {note}", 0.3, "").between(0.1, 0.3)
        assert (peak_hz(sound) if sound.any() else 0) == pytest.approx(expected_hz, abs=0.1)


@both_methods
def test_the_stage_and_pan_apply(tmp_path, method):
    steady_model(tmp_path / "a.txt", {440: 0.2, 4400: 0.2})
    events = [(0, f"method {method}, zone 0 69 127 a.txt, ctl 0 10, 69 127"),
              (300, "eq 500 0 4000 -20")]
    run = play(tmp_path, events, 0.8, "", "")
    before, after = (amplitudes(run.between(start, start + 0.2), [440, 4400]) for start in (.1, .5))
    assert db(after / before) == pytest.approx([0, -20], abs=0.5)
    assert level_db(run.sound[1]) < -90
    assert np.max(envelope(run.between(0.25, 0.45))) < 1.1 * before.sum()


def test_a_sounding_note_keeps_its_model_when_another_is_loaded(tmp_path):
    steady_model(tmp_path / "a.txt", {440: 0.2})
    steady_model(tmp_path / "b.txt", {440: 0.2, 880: 0.2})
    run = play(tmp_path, [(0, "69 127"), (100, "read b.txt"), (200, "60 127")], 0.8, "a.txt")
    found = amplitudes(run.between(0.3, 0.8), [440, 880, key_hz(60), key_hz(72)])
    assert found / found[0] == pytest.approx([1, 0, 1, 1], abs=0.01)
