"""What [operators~] sounds like, against the mathematics of phase modulation."""

import re

import numpy as np
import pytest
from scipy.special import jv

from support.measure import (amplitudes, cents, click_db, crossing_s, db, envelope, fit_sines,
                             key_hz, level_db, peak_hz)
from support.pd import render
from support.places import ROOT

MONO = "operators~ -out 1"
SINE = "algorithm 1, op 1 level 1"
CPUS = pytest.mark.parametrize("environment", [{}, {"ALIQUOT_CPU": "scalar"}],
                               ids=["vectors", "interpreter"])


@CPUS
@pytest.mark.parametrize("index", [0.5, 2, 5, 12])
def test_sidebands_follow_the_bessel_functions(tmp_path, index, environment):
    setup = f"algorithm 2>1, op 1 level 1 ratio 40, op 2 level {index}, 57 127"
    sound = render(tmp_path, MONO, [(0, setup)], 0.6, environment=environment).between(0.1, 0.6)
    orders = np.array([n for n in range(-30, 31) if db(jv(n, index)) > -70])
    error_db = db(amplitudes(sound, 220 * (40 + orders))) - db(jv(orders, index))
    print(f"worst sideband {np.abs(error_db).max():.4f} dB")
    assert np.abs(error_db).max() < 0.1


@pytest.mark.parametrize("hz", [20, 440, 5003, 20000])
def test_a_lone_operator_is_a_pure_sine(tmp_path, hz):
    sound = render(tmp_path, MONO, [(0, f"{SINE} fixed {hz}, 60 127")], 0.3).between(0.1, 0.3)
    amplitude, rest = fit_sines(sound, peak_hz(sound) if hz > 20 else hz)
    print(f"distortion {level_db(rest):.1f} dB")
    assert abs(db(amplitude[0])) < 0.01
    assert level_db(rest) < -100


def test_feedback_gives_the_series_of_keplers_equation(tmp_path):
    """y = sin(x + b y) has harmonics 2 J_n(n b) / (n b). At 27.5 Hz a sample's delay is slight."""
    run = render(tmp_path, MONO, [(0, "algorithm 1>1, op 1 level 1 feedback 0.7, 21 127")], 1.1)
    n = np.arange(1, 9)
    expected = 2 * jv(n, 0.7 * n) / (0.7 * n)
    assert db(amplitudes(run.between(0.1, 1.1), 27.5 * n)) == pytest.approx(db(expected), abs=0.1)


def classic_algorithms():
    """Name, paths and carriers, from the tables of the manual."""
    page = (ROOT / "docs" / "operator-algorithms.md").read_text(encoding="utf-8")
    return re.findall(r"^\| ((?:DX7|OPL3) [^|]+) \| `([^`]+)` \| ([\d ]+) \|$", page, re.MULTILINE)


def modulate(paths, carriers, ratios, levels, hz, frames):
    """Higher numbers run first, as on the DX7, so any other path arrives a sample late."""
    edges = [(int(a), int(b)) for chain in paths.split()
             for a, b in zip(chain.split(">"), chain.split(">")[1:])]
    out, sound = np.zeros(7), np.zeros(frames)
    for frame in range(frames):
        for op in range(6, 0, -1):
            angle = 2 * np.pi * hz * ratios[op] * frame / 48000
            out[op] = levels[op] * np.sin(angle + sum(out[a] for a, b in edges if b == op))
        sound[frame] = sum(out[int(op)] for op in carriers.split())
    return sound


def test_every_dx7_and_opl3_algorithm_sounds_as_it_is_drawn(tmp_path):
    algorithms = classic_algorithms()
    assert [name for name, _, _ in algorithms[:32]] == [f"DX7 {n}" for n in range(1, 33)]
    assert len({paths for _, paths, _ in algorithms}) == 32 + 6
    ratios, levels = [0, 1, 2, 3, 5, 7, 4], [0, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    events = [(0, ", ".join(f"op {n} ratio {ratios[n]} level {levels[n]}" for n in range(1, 7)))]
    for place, (_, paths, _) in enumerate(algorithms):
        events += [(40 * place, f"algorithm {paths}, 57 127"), (40 * place + 20, "panic")]
    run = render(tmp_path, MONO, events, 0.04 * len(algorithms))
    for place, (name, paths, carriers) in enumerate(algorithms):
        expected = modulate(paths, carriers, ratios, levels, 220, 900)[480:]
        assert db(np.abs(run.sound[0, 1920 * place:][480:900] - expected).max()) < -80, name


def test_32_operators_add_up_and_1024_voices_sound(tmp_path):
    numbers = np.arange(1, 33)
    setup = ", ".join(["algorithm " + " ".join(map(str, numbers)),
                       *(f"op {n} ratio {n} level {0.1 / n}" for n in numbers)])
    many = ", ".join(f"{20 + n / 16} 10" for n in range(1023))
    run = render(tmp_path, "operators~ -out 1 -voices 1024",
                 [(0, f"{setup}, 57 127"), (300, many), (310, "info")], 0.32)
    assert amplitudes(run.between(0.05, 0.3), 220 * numbers) == pytest.approx(0.1 / numbers, 1e-3)
    assert run.reports("voices") == [[1024]]
    assert run.reports("operators") == [[32768]]


def test_vectors_match_the_interpreter_on_the_whole_bank(tmp_path):
    """Instruments 9 and 19 make noise from chaotic feedback, where no two roundings agree."""
    events = []
    for place, program in enumerate(n for n in range(1, 21) if n not in (9, 19)):
        notes = ", ".join(f"{40 + 2 * n} {60 + 3 * n}" for n in range(19))
        events += [(60 * place + 0.3, f"pgm {program}, {notes}"),
                   (60 * place + 20.1, f"bend {9000 + 300 * place}, ctl {7 * place} 10, 40 0"),
                   (60 * place + 50, "panic")]
    fast, plain = (render(tmp_path, "operators~ fm.ops", events, 1.1, environment=cpu).sound
                   for cpu in ({}, {"ALIQUOT_CPU": "scalar"}))
    print(f"difference {level_db(fast - plain) - level_db(plain):.1f} dB")
    assert level_db(fast - plain) - level_db(plain) < -90


@pytest.mark.parametrize("setting, key, hz", [
    ("ratio 1.5", 69, 660), ("detune 50", 69, key_hz(69.5)), ("fixed 1000", 30, 1000),
    ("fixed 1000 ratio 2", 57, 440), ("fixed 1000 detune -1200", 90, 500)])
def test_frequency_settings(tmp_path, setting, key, hz):
    run = render(tmp_path, MONO, [(0, f"{SINE} {setting}, {key} 127")], 0.3)
    assert abs(cents(peak_hz(run.between(0.05, 0.3)), hz)) < 0.01


@pytest.mark.parametrize("setup, note, expected_db", [
    ("gain 0.5", "69 127", db(0.5)), ("level 0.5", "69 127", db(0.5)),
    ("velocity 1", "69 64", 2 * db(64 / 127)), ("velocity 0", "69 64", 0),
    ("velocity 0, op 1 velocity 0.5", "69 64", db(64 / 127)),
    ("op 1 key-level -6", "84 127", -12), ("op 1 key-level -6", "48 127", 6),
    ("op 1 ratio 8, touch 127", "45 127", 4), ("op 1 ratio 2, ctl 0 74", "57 127", -3)])
def test_level_settings(tmp_path, setup, note, expected_db):
    run = render(tmp_path, MONO, [(0, f"{SINE}, {setup}, {note}")], 0.3)
    assert db(np.abs(run.between(0.2, 0.3)).max()) == pytest.approx(expected_db, abs=0.02)


@pytest.mark.parametrize("setup, index", [
    ("touch 127", 10 ** (4 / 20)), ("timbre 6, ctl 0 74", 10 ** (-6 / 20)),
    ("algorithm 2>1*wheel*2, wheel 0, ctl 127 1", 2), ("algorithm 2>1*wheel", 0),
    ("algorithm 2>1*pressure, pressure 0, touch 127", 1), ("algorithm 2>1*velocity", 1)])
def test_controllers_reach_the_index(tmp_path, setup, index):
    run = render(tmp_path, MONO, [(0, "op 1 level 1 fixed 5000, op 2 level 1, 57 127"),
                                  (20, setup)], 0.6)
    assert amplitudes(run.between(0.3, 0.6), [5000, 5220]) == pytest.approx(jv([0, 1], index),
                                                                            abs=2e-3)


def test_the_envelope_follows_its_times_and_the_key(tmp_path):
    setup = f"{SINE} fixed 6000 adsr 20 200 0.5 400 key-time 1, 72 127"
    run = render(tmp_path, MONO, [(0, setup), (200, "72 0"), (450, "info")], 0.5)
    times = np.arange(run.sound.shape[1]) / 48000
    expected = np.interp(times, [0, 0.02, 0.12, 0.2, 0.4], [0, 1, 0.5, 0.5, 0])
    assert np.abs(envelope(run.sound[0]) - expected).max() < 0.005
    assert run.reports("voices") == [[0]]
    assert not run.between(0.41, 0.5).any()


def test_an_exponential_decay_is_straight_in_decibels(tmp_path):
    setup = f"curve exponential, {SINE} fixed 6000 adsr 1 1000 0 100, 60 127"
    levels = db(envelope(render(tmp_path, MONO, [(0, setup)], 0.6).sound[0]))
    assert levels[[4848, 24048]] == pytest.approx([-12, -60], abs=0.05)


@pytest.mark.parametrize("rate, block", [(48000, None), (22050, 1), (192000, 4096), (44100, 256)])
def test_pitch_and_onset_are_the_same_at_any_rate_and_block(tmp_path, rate, block):
    starts_ms = [100, 200.3, 300.7, 401.1]
    events = [(0, f"{SINE} adsr 2 10 1 5")]
    for start in starts_ms:
        events += [(start, "105 127"), (start + 60, "105 0")]
    run = render(tmp_path, MONO, events, 0.6, rate, block)
    level = envelope(run.sound[0])
    delays_ms = [1000 * crossing_s(level[round((start - 5) * rate / 1000):], 0.5, rate) - 5
                 for start in starts_ms]
    assert np.ptp(delays_ms) < 0.1
    assert block not in (None, 1) or delays_ms[0] == pytest.approx(1, abs=0.1)
    assert abs(cents(peak_hz(run.between(0.13, 0.155), rate), key_hz(105))) < 0.01


def test_an_operator_fades_out_before_nyquist(tmp_path):
    setup = "algorithm 1 2, op 1 level 1, op 2 level 1 ratio 60, 69 127"
    sound = render(tmp_path, MONO, [(0, setup)], 0.3).between(0.1, 0.3)
    assert level_db(fit_sines(sound, 440)[1]) < -100


def test_vibrato_has_its_rate_and_depth_and_no_steps(tmp_path):
    run = render(tmp_path, MONO, [(0, f"{SINE}, vibrato 6 50, 95 127")], 1.1)
    times = (np.arange(run.sound.shape[1]) + 0.5) / 48000
    hz = key_hz(95) * 2 ** (50 / 1200 * np.sin(2 * np.pi * 6 * times))
    sound = run.between(0.1, 1.1)
    expected = np.sin(2 * np.pi * np.cumsum(hz) / 48000)[4800:]
    lines = hz.mean() + 6 * np.arange(-10, 11)
    assert amplitudes(sound, lines) == pytest.approx(amplitudes(expected, lines), abs=0.01)
    assert db(amplitudes(sound, np.arange(2600, 2900, 3)).max()) < -90


@pytest.mark.parametrize("edit", [
    "op 1 level 0.1", "op 2 level 0", "op 1 ratio 2", "op 2 fixed 130", "op 1 detune 300",
    "op 2 feedback 0.5", "op 1 adsr 1 10 0.2 10", "op 1 key-level 6", "op 1 velocity 3", "gain 0.2",
    "level 0.3", "vibrato 7 200", "algorithm 1 3", "revert", "assemble OP 0 (A1) PAN COM"])
def test_edits_reach_a_sounding_note_without_a_click(tmp_path, edit):
    setup = "algorithm 2>1 2>2, op 1 level 0.7, op 2 level 1 feedback 0, velocity 0, 45 90"
    before, after = (render(tmp_path, MONO, [(0, setup), *events], 0.2).between(0.05, 0.2)
                     for events in ([], [(102.2, edit)]))
    assert level_db((after - before)[-2400:]) > -35
    assert click_db(after, 6000) < -60


def test_a_shorter_decay_takes_hold_of_a_note_in_its_decay(tmp_path):
    run = render(tmp_path, MONO, [(0, f"{SINE} fixed 6000 adsr 1 100000 0 10, 60 127"),
                                  (100, "op 1 adsr 1 200 0 10")], 0.4)
    assert envelope(run.sound[0])[[4700, 9600, 15000]] == pytest.approx([1, 0.5, 0], abs=0.01)


def test_programs_write_to_any_output(tmp_path):
    setup = "algorithm 1>out1 2>out4 2>out3*0.5 3, op 2 ratio 2, op 3 ratio 3, ctl 127 10, 69 127"
    sound = render(tmp_path, "operators~ -out 5", [(0, f"op 2 level 0.25, {setup}")], 0.3).sound
    found = [amplitudes(row[4800:], [440, 880, 1320]) for row in sound]
    expected = 0.25 * np.array([[1, 0, 0], [0, 0, 0], [0, 0.5, 0], [0, 1, 0], [0, 0, 1]])
    assert np.array(found) == pytest.approx(expected, abs=1e-4)


def test_fm_and_additive_instruments_play_side_by_side(tmp_path):
    setup = ("edit 1, algorithm 2>1, op 1 level 1 ratio 10, op 2 level 2, ctl 0 10 1, "
             "edit 2, algorithm 1 2, op 1 level 0.5, op 2 level 0.2 ratio 3, ctl 127 10 2, "
             "69 127 1, 69 127 2")
    left, right = render(tmp_path, "operators~", [(0, setup)], 0.3).sound[:, 4800:]
    assert amplitudes(left, [4400, 4840]) == pytest.approx(jv([0, 1], 2), abs=1e-4)
    found, rest = fit_sines(right, [440, 1320])
    assert np.abs(found) == pytest.approx([0.5, 0.2], abs=1e-4)
    assert level_db(rest) < -90


@pytest.mark.parametrize("box, budget", [(MONO, ", budget 7"), (f"{MONO} -budget 7", "")])
def test_notes_over_the_budget_take_the_lighter_algorithm(tmp_path, box, budget):
    setup = f"algorithm 1 2 3, lighter 1, op 2 ratio 2 level 0.25, op 3 ratio 3{budget}"
    run = render(tmp_path, box, [(0, f"{setup}, 60 127, 64 127, 70 127, info"),
                                 (300, "60 0, 64 0"), (500, "73 127, info")], 0.8)
    octaves = 2 * key_hz(np.array([60, 64, 70, 73]))
    assert amplitudes(run.between(0.02, 0.3), octaves) == pytest.approx([.25, .25, 0, 0], abs=1e-3)
    assert amplitudes(run.between(0.52, 0.8), octaves) == pytest.approx([0, 0, 0, .25], abs=1e-3)
    assert run.reports("operators") == [[7], [4]]
