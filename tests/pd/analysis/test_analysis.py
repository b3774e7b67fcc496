"""`aliquot analyze` and `render`: how well a model gives its recording back."""

import subprocess

import numpy as np
import pytest

from support.measure import cents, level_db, peak_hz
from support.models import (SAMPLED_NOTES, analyzed, greedy_overlap_add, harmonics, rendered,
                            sampled_note, save, ser_db, third_octaves_db, thump, track_frames)
from support.pd import read_sound
from support.places import aliquot, corpus

pytestmark = pytest.mark.once

RECORDINGS = ["flute-A4", "oboe-A4", "piano", "soprano-E4", "mridangam"]
OLA_20 = ("--method", "ola", "--partials", 20)
TIMES = np.arange(48000) / 48000


@pytest.fixture(params=["public recordings", "sampled instruments"])
def sounds(request, tmp_path):
    """(file, rate, samples) of the first two seconds of each."""
    if request.param == "public recordings":
        paths = [corpus(f"recordings/{name}.wav") for name in RECORDINGS]
    else:
        paths = [sampled_note(tmp_path, *note) for note in SAMPLED_NOTES.values()]
    cut = [(path.stem, rate, sound[0, :2 * rate]) for path in paths
           for rate, sound in [read_sound(path)]]
    return [(save(tmp_path / f"cut-{name}.wav", sound, rate), rate, sound)
            for name, rate, sound in cut]


def test_twenty_sinusoids_by_ola_reach_30_5_db_and_beat_the_greedy_method(tmp_path, sounds):
    ratios_db = []
    for path, _, sound in sounds:
        model = analyzed(tmp_path, path, *OLA_20)
        assert max(len(rows) for _, rows in track_frames(model)) <= 20
        ratios_db.append(ser_db(sound, rendered(model)))
        assert ratios_db[-1] > ser_db(sound, greedy_overlap_add(sound))
    assert np.mean(ratios_db) >= 30.5


def test_the_sinusoids_of_sms_reach_25_7_db(tmp_path, sounds):
    ratios_db = []
    for path, _, sound in sounds:
        model = analyzed(tmp_path, path)
        assert max(len(rows) for _, rows in track_frames(model)) <= 100
        ratios_db.append(ser_db(sound, rendered(model, "--stochastic", 0)))
    assert np.mean(ratios_db) >= 25.7


def test_with_its_noise_a_model_has_every_third_octave_within_2_db(tmp_path, sounds):
    for path, rate, sound in sounds:
        copy = rendered(analyzed(tmp_path, path))
        assert third_octaves_db(copy, rate) == pytest.approx(third_octaves_db(sound, rate), abs=2)


def test_channel_tracks_carry_a_thump_from_40_partials_unless_they_are_turned_off(tmp_path):
    def ratio_db(*options):
        return ser_db(thump(), rendered(analyzed(tmp_path, thump(), *options), "--stochastic", 0))
    too_few = ratio_db("--partials", 39)
    assert ratio_db("--partials", 40) > too_few + 6
    assert ratio_db("--partials", 40, "--channel-tracks", 0) == pytest.approx(too_few, abs=0.5)


def test_a_model_is_quiet_until_the_attack_of_its_recording(tmp_path):
    sound = np.concatenate([np.zeros(240), harmonics(220) * np.exp(-4 * TIMES)])
    copy = rendered(analyzed(tmp_path, sound))
    assert abs(copy[0]) < 1e-4
    assert level_db(copy[:144]) < level_db(sound[240:720]) - 30


def test_the_model_of_a_recording_that_fades_out_ends_without_a_step(tmp_path):
    fade = np.sin(np.pi / 2 * np.minimum(TIMES[::-1] / 0.1, 1)) ** 2
    sound = harmonics(110) * fade
    copy = rendered(analyzed(tmp_path, sound))
    assert np.abs(copy[-4:]).max() < 1e-4 * np.abs(sound).max()


@pytest.mark.parametrize("pitch_hz", [41.2, 110, 440, 1760])
def test_the_default_window_parts_the_harmonics_of_any_pitch(tmp_path, pitch_hz):
    frames = track_frames(analyzed(tmp_path, harmonics(pitch_hz, 8)))
    rows = frames[len(frames) // 2][1]
    rows = rows[np.argsort(-rows[:, 2])][:8]
    numbers = np.arange(1, 9)
    assert cents(rows[:, 1], pitch_hz * numbers) == pytest.approx(0, abs=1)
    assert rows[:, 2] == pytest.approx(0.2 / numbers, rel=0.01)


def test_ola_has_a_frame_every_5_ms(tmp_path):
    times = [time for time, _ in track_frames(analyzed(tmp_path, harmonics(220), *OLA_20))]
    assert np.diff(times) == pytest.approx(0.005)


@pytest.mark.parametrize("name, options", [
    ("a.flac", "-r 96000 -c 2 -b 24"), ("a.aiff", "-r 8000 -c 1 -b 16"),
    ("a.wav", "-r 22050 -c 6 -b 8"), ("a.ogg", "-r 44100 -c 2")])
def test_any_format_rate_and_number_of_channels_is_read(tmp_path, name, options):
    subprocess.run(["sox", "-n", *options.split(), tmp_path / name, "synth", "0.5", "sine", "330",
                    "vol", "0.5"], check=True)
    rate = int(options.split()[1])
    copy = rendered(analyzed(tmp_path, tmp_path / name))
    assert len(copy) == rate // 2
    assert peak_hz(copy, rate) == pytest.approx(330, abs=0.1)
    assert level_db(copy) == pytest.approx(-6.02, abs=0.3)


def test_render_takes_another_rate(tmp_path):
    copy = rendered(analyzed(tmp_path, harmonics(220)), "--rate", 32000, "--stochastic", 0)
    assert ser_db(harmonics(220, rate=32000)[3200:-3200], copy[3200:-3200]) > 50


@pytest.mark.parametrize("method", ["sms", "ola"])
@pytest.mark.parametrize("sound", [
    0.1 * np.random.default_rng(1).standard_normal(48000),
    harmonics(220) + harmonics(277.2) + harmonics(329.6),
    np.clip(4 * np.sin(2 * np.pi * 220 * TIMES), -1, 1),
    harmonics(440, seconds=0.02),
], ids=["noise", "chord", "clipped", "short"])
def test_odd_recordings_give_a_model_of_their_loudness(tmp_path, sound, method):
    copy = rendered(analyzed(tmp_path, sound, "--method", method))
    assert level_db(copy) == pytest.approx(level_db(sound), abs=3)


@pytest.mark.parametrize("sound, cause", [
    (np.zeros(48000), "silent"), (np.ones(20) / 2, "too short"), (np.zeros(0), "no samples"),
    (np.where(TIMES < 0.5, 0.1, np.nan), "sample 24000 is not a finite number")])
def test_what_cannot_be_analysed_is_refused_and_the_old_model_stays(tmp_path, sound, cause):
    model = tmp_path / "model.sdif"
    model.write_text("old")
    done = aliquot("analyze", save(tmp_path / "bad.wav", sound), model, check=False)
    assert done.returncode == 1 and "bad.wav" in done.stderr
    assert cause in done.stderr
    assert model.read_text() == "old"
