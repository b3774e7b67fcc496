"""[levers] and [polyvoice~]."""

import re

import numpy as np
import pytest

from support.measure import amplitudes, key_hz
from support.pd import Patch

UP = [127] * 20


def levers_after(folder, messages, arguments=""):
    patch = Patch(folder)
    levers = patch.object(f"aliquot/levers {arguments}")
    patch.listen(levers, 0)
    patch.send(1, levers, messages)
    return patch.run(0.01).reports("levers")


def test_levers_start_at_the_top_and_send_once_for_each_change(tmp_path):
    assert levers_after(tmp_path, "10 20 300, lever 20 5, levers 1, bang, reset") == [
        UP, [10, 20, *UP[2:]], [10, 20, *UP[3:], 5], [1, 20, *UP[3:], 5], [1, 20, *UP[3:], 5], UP]


@pytest.mark.parametrize("arguments, messages, expected", [
    ("", "ctl 3 12, ctl 4 31 9, ctl 5 32, ctl 6 11", [3, *UP[2:], 4]),
    ("70 2", "ctl 3 71 2, ctl 4 72 1, ctl 5 12 2", [127, 3, *UP[2:]]),
    ("-1", "ctl 3 12, ctl 3 0", UP),
    ("", "controllers 74 0, ctl 3 74, ctl 4 0, ctl 5 12, ctl 6 14", [3, 4, 6, *UP[3:]]),
])
def test_levers_follow_controllers(tmp_path, arguments, messages, expected):
    assert levers_after(tmp_path, messages, arguments)[-1] == expected


def test_levers_keep_their_state_with_the_patch(tmp_path):
    (tmp_path / "kept.pd").write_text(
        "#N canvas 0 0 500 400 12;\n#X obj 10 10 r to-kept;\n#X obj 10 40 aliquot/levers;\n"
        "#X obj 10 200 outlet;\n#X obj 10 240 aliquot/levers;\n#X obj 90 380 outlet;\n"
        "#X connect 0 0 1 0;\n#X connect 1 0 2 0;\n#X connect 3 0 4 0;\n")
    saving = Patch(tmp_path)
    saving.object("kept")
    saving.send(1, "to-kept", "0 33.5 64")
    saving.send(2, "pd-kept.pd", "menusave")
    saving.run(0.01)
    assert re.search(r"#A saved 0 33.5 64 127", (tmp_path / "kept.pd").read_text())
    opened = Patch(tmp_path)
    kept = opened.object("kept")
    opened.listen(kept, 0)
    opened.listen(kept, 1, "other")
    run = opened.run(0.01)
    assert run.reports("levers") == [[0, 33.5, 64, *UP[3:]]]
    assert run.reports("levers", "other") == [UP]


def play(folder, events, seconds, arguments=""):
    patch = Patch(folder)
    voice = patch.object(f"aliquot/polyvoice~ {arguments}")
    patch.record(voice)
    patch.listen(voice, 1)
    for time_ms, text, *inlet in events:
        patch.send(time_ms, voice, text, *inlet)
    return patch.run(seconds)


def test_a_chord_sounds_and_the_pedal_holds_it(tmp_path):
    run = play(tmp_path, [(1, "partials 1, amplitude 0.25, 60 127, 64 127, 144, 67, 127"),
                          (300, "60 0"), (700, "ctl 127 64, 64 0, 67 0"), (1100, "ctl 0 64")], 1.5)
    chord = key_hz(np.array([60, 64, 67]))
    for start_s, expected in (0.1, [1, 1, 1]), (0.55, [0, 1, 1]), (0.9, [0, 1, 1]):
        assert 4 * amplitudes(run.between(start_s, start_s + 0.19), chord) == pytest.approx(
            expected, abs=0.002)
    assert not run.between(1.4, 1.5).any()


def test_files_lie_beside_the_parent_and_levers_reach_every_voice(tmp_path):
    (tmp_path / "mine.txt").write_text("partials 1\n")
    (tmp_path / "two.txt").write_text("440\n880\n")
    run = play(tmp_path, [(1, "69 127, 81 127"), (50, "107 87", 1), (300, "levers 87 107", 1),
                          (550, "write saved.sound")], 0.6, "mine.txt two.txt")
    for start_s, expected in (0.15, [10 ** -0.5, 0.1]), (0.4, [0.1, 10 ** -0.5]):
        assert 2 * amplitudes(run.between(start_s, start_s + 0.14), [440, 880]) == pytest.approx(
            expected, rel=0.002)
    assert "bands 440 880" in (tmp_path / "saved.sound").read_text()


def test_more_keys_than_voices_stay_in_range_and_all_end(tmp_path):
    keys = range(30, 100)
    run = play(tmp_path, [*((key, f"{key} 127") for key in keys), (200, "info"),
                          (300, ", ".join(f"{key} 0" for key in keys)), (690, "info")], 0.7)
    assert run.reports("voices") == [[32], [0]]
    assert 0.9 < np.max(np.abs(run.sound)) <= 1 and not run.between(0.6, 0.7).any()
