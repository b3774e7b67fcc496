"""The spectrum stage's equaliser, gain control, masking, views, signal inputs and errors."""

import numpy as np
import pytest

from support.measure import amplitudes, db, rms
from support.pd import Patch, render
from support.stage import (CHORD_HZ, INSTRUMENTS, band_rms, chord, gains, plain_amps, steady,
                           words)

each_instrument = pytest.mark.parametrize("name", INSTRUMENTS)


@each_instrument
@pytest.mark.parametrize("points", [
    [(100, -12), (1000, 6)], [(1000, -3)], [(50, 0), (55, -40), (60, 0), (439, 12), (441, -12)],
    [(8000, -60), (20, 3), (500, 0)]])
def test_eq_is_exact_at_each_partial(tmp_path, name, points):
    run = chord(tmp_path, name, settings=f"eq {words(points)}", seconds=0.4)
    hz, level_db = np.transpose(sorted(points))
    assert np.abs(db(gains(run, name)[0]) - np.interp(np.log(CHORD_HZ), np.log(hz),
                                                      level_db)).max() < 0.05


@pytest.mark.parametrize("count", [31, 2000])
def test_eq_takes_any_number_of_points_down_to_20_hz(tmp_path, count):
    hz, level_db = np.geomspace(18, 20000, count), np.random.default_rng(1).uniform(-30, 10, count)
    partials = np.array([20, 31, 47, 63, 99, 250, 999, 5000, 19000])
    events = [(0, f"freq {words(partials)}, amp {words([0.05] * 9)}, eq 1 -50"),
              (100, f"eq {words(np.column_stack([hz, level_db]))}")]
    found = amplitudes(steady(render(tmp_path, "partials~", events, 2.2))[0], partials)
    assert np.abs(db(found / 0.05) - np.interp(np.log(partials), np.log(hz), level_db)).max() < 0.05


def test_the_last_of_many_quick_eq_changes_wins(tmp_path):
    changes = [(10 + 3 * step, f"eq 100 {-step}") for step in range(21)]
    assert np.allclose(gains(chord(tmp_path, "partials~", later=changes), "partials~"), 0.1, 1e-3)


@each_instrument
@pytest.mark.parametrize("target_db", [-40, -6])
def test_agc_steers_the_level_to_its_target_and_lets_go(tmp_path, name, target_db):
    run = chord(tmp_path, name, settings=f"agc {target_db} 50 100", seconds=2,
                later=[(1500, "agc 0")])
    assert abs(db(rms(run.between(1, 1.4))) - target_db) < 0.5
    assert abs(db(rms(run.between(1.8, 2)) / np.sqrt(np.sum(plain_amps(name) ** 2) / 2))) < 0.01


def test_agc_counts_noise_and_live_sound_and_keeps_to_its_limit(tmp_path):
    tone = np.sin(2 * np.pi * 700 * np.arange(96000) / 48000)
    live = np.concatenate([0.5 * tone, 0.02 * tone, 0.001 * tone])
    events = [(0, "agc -20 20 100 25, noise-bands 3000 9000 0.3"), (2000, "noise-bands")]
    run = render(tmp_path, "wola~", events, 6, inputs={0: live})
    found = [db(rms(run.between(start, start + 0.5))) for start in (1.4, 3.4, 5.4)]
    assert np.allclose(found, [-20, -20, db(0.001 / np.sqrt(2)) + 25], atol=0.5)


@each_instrument
def test_masking_drops_the_inaudible_partial_alone_and_reports_it(tmp_path, name):
    run = chord(tmp_path, name, settings="mask 1, eq 1430 0 7040 -90", later=[(500, "info")])
    assert np.allclose(gains(run, name), [1, 1, 1, 0], atol=2e-6, rtol=1e-3)
    assert run.reports("masked") == [[1, 4]]


def test_a_masked_partial_returns_in_phase_when_its_masker_stops(tmp_path):
    events = [(0, "freq 1000 1100 8000, amp 0.5 0.001 0.001"), (500, "amp 0 0.001 0.001")]
    plain = render(tmp_path, "partials~", events, 0.8)
    masked = render(tmp_path, "partials~", [(0, "mask 1"), *events], 0.8)
    assert np.allclose(amplitudes(masked.between(0.1, 0.5), [1000, 1100, 8000]), [0.5, 0, 0.001],
                       atol=2e-5)
    assert np.allclose(masked.between(0.57, 0.8), plain.between(0.57, 0.8), atol=1e-7)


def test_masking_keeps_a_cloud_that_is_audible_only_as_a_whole(tmp_path):
    frequencies = np.random.default_rng(1).uniform(500, 2000, 20000)
    run = render(tmp_path, "partials~ -max 20000", [(0, "mask 1, arrays f a"), (300, "info")], 0.4,
                 arrays={"f": frequencies, "a": np.full(20000, 5e-6)})
    assert run.reports("masked") == [[0, 20000]]


@each_instrument
def test_the_views_tell_what_sounds(tmp_path, name):
    asks = [(300, "dump, centroid, bands 0 200 1000 2000 6000 9000, bands")]
    run = chord(tmp_path, name, settings="eq 1 -6.0206", later=asks)
    amps = plain_amps(name) / 2
    assert run.reports("dump") == [[4]]
    assert np.allclose(run.reports("partial"), np.column_stack([range(4), CHORD_HZ, amps]), 2e-3)
    assert run.reports("centroid")[0][0] == pytest.approx(amps @ CHORD_HZ / amps.sum(), rel=0.01)
    chosen, octaves = run.reports("bands")
    assert np.allclose(np.delete(chosen, 3), db(amps / np.sqrt(2)), atol=0.1) and chosen[3] < -100
    assert len(octaves) == 10 and np.argmax(octaves) == 1


@each_instrument
def test_the_views_need_no_other_feature(tmp_path, name):
    run = chord(tmp_path, name, later=[(300, "dump, bands 0 24000")])
    assert np.allclose(sorted(np.array(run.reports("partial"))[:, 1]), CHORD_HZ, 1e-4)
    assert abs(run.reports("bands")[0][0] - db(rms(steady(run)))) < 0.1


def test_a_dump_lists_many_partials_or_none(tmp_path):
    frequencies = np.linspace(100, 20000, 3000)
    run = render(tmp_path, "partials~", [(0, "dump"), (50, "arrays f a"), (100, "dump, dump")], 0.2,
                 arrays={"f": frequencies, "a": np.full(3000, 1e-4)})
    assert run.reports("dump") == [[0], [3000]]
    assert np.allclose(np.array(run.reports("partial"))[:, 1], frequencies, 1e-5)


def test_a_dump_without_dsp_says_so(tmp_path):
    patch = Patch(tmp_path)
    patch.send(10, "pd", "dsp 0")
    patch.send(20, patch.object("aliquot/partials~"), "dump")
    assert "turn DSP on" in patch.run(1.5, allow_errors=True).errors[0]


@pytest.mark.parametrize("options, point_hz", [
    ("", np.arange(480) * 50), ("db 4800", np.arange(480) * 10),
    ("log db", 20 * 1000 ** (np.arange(480) / 480))])
def test_spectrum_draws_each_partial_at_its_place_and_height(tmp_path, options, point_hz):
    patch = Patch(tmp_path)
    bank = patch.object("aliquot/partials~")
    patch.array("view", np.zeros(480))
    reader = patch.object("array get view")
    patch.listen(reader, 0, "view")
    patch.send(0, bank, "freq 300 2000, amp 0.5 0.01")
    patch.send(200, bank, f"spectrum view {options}")
    patch.send(200, reader, "bang")
    drawn = np.array(patch.run(0.3).heard["view"][0][1])
    drawn = drawn if "db" in options else db(drawn)
    places = [np.argmin(np.abs(point_hz - hz)) for hz in (300, 2000)]
    assert np.allclose(drawn[places], db(np.array([0.5, 0.01])), atol=0.3)
    assert drawn[(np.abs(point_hz - 300) > 100) & (np.abs(point_hz - 2000) > 100)].max() < -90


@each_instrument
def test_signal_inputs_are_filtered_and_join_the_sums(tmp_path, name):
    times = np.arange(48000) / 48000
    first_inlet = {"synth~": 2}.get(name, 1)
    inputs = {first_inlet + i: 0.2 * np.sin(2 * np.pi * hz * times)
              for i, hz in enumerate((3000, 10000))}
    settings = "dose 1 1 1 1 1, input 1 1 0.5, input-eq 5000 0 8000 -20, eq 1 -6.0206, info"
    run = chord(tmp_path, name, "-in 2 -out 2", settings, inputs=inputs)
    found = [amplitudes(row, [*CHORD_HZ, 3000, 10000]) for row in steady(run)]
    assert np.allclose(found, [[*plain_amps(name) / 2, 0.1, 0], [0, 0, 0, 0, 0.05, 0.01]],
                       atol=1e-4)
    assert run.reports("input-latency") == [[512]]


def test_upsampled_input_loses_its_images(tmp_path):
    held = np.repeat(np.random.default_rng(1).normal(0, 0.1, 24000), 4)
    run = render(tmp_path, "wola~", [(0, "info")], 0.5, block="256 1 4", inputs={0: held})
    assert run.reports("latency")[0][0] / run.rate == 512 / 48000
    assert db(band_rms(run.sound[0], 24500, 96000, run.rate) / rms(held)) < -90
    assert abs(db(band_rms(run.sound[0], 0, 2e4, run.rate) / band_rms(held, 0, 2e4,
                                                                      run.rate))) < 0.2


@pytest.mark.parametrize("message, cause", [
    ("dose 3 1", "the output must be from 1 to 2"), ("dose 1 1 x", "value 2"),
    ("noisiness 0.5 2", "from 0 to 1"), ("channel-phase 0 1", "the output"),
    ("spread sideways", "number or frequency"), ("spread frequency 100", "LOW HIGH"),
    ("spread frequency 100 100", "differ"), ("crossover 100 200", "3 ranges"),
    ("matrix 1 1 1 1", "at most 2"), ("input 1 1", "-in N"), ("input-eq 100 0", "-in N"),
    ("noise-bands 100 200", "LOW-HZ HIGH-HZ RMS"), ("noise-bands 200 100 1", "band 1 must end"),
    ("noise-bands 100 200 -20", "linear RMS"), ("reflect -1", "the amount"),
    ("correlation 2", "from 0 to 1"), ("eq 100 -6 1000", "HZ DB"), ("eq -6 100", "a frequency"),
    ("eq 100 1e+39", "a gain in dB"), ("agc 20", "the level in dB"), ("mask 2", "0 or 1"),
    ("spectrum nowhere", "no array"), ("bands 200 100", "must rise"), ("bands 5", "two edges")])
def test_a_bad_message_names_its_cause_and_changes_nothing(tmp_path, message, cause):
    run = chord(tmp_path, "partials~", "-out 2", "eq 1 -20, dose 1 1 1 0 0, dose 2 0 0 1 1", 0.3,
                later=[(50, message)], allow_errors=True)
    assert len(run.errors) == 1 and cause in run.errors[0]
    assert np.allclose(gains(run, "partials~"), [[0.1, 0.1, 0, 0], [0, 0, 0.1, 0.1]], atol=1e-4)


@pytest.mark.parametrize("box, cause", [
    ("partials~ -out 65", "64"), ("synth~ -in 65", "64"), ("wola~ -in 0", "from 1"),
    ("partials~ -transform haar", "fourier or hartley"), ("wola~ -in 64 -store 3600", "store")])
def test_a_bad_flag_refuses_the_object(tmp_path, box, cause):
    patch = Patch(tmp_path)
    patch.object(f"aliquot/{box}")
    assert cause in patch.run(0.01, allow_errors=True).errors[0]
