"""[midi]: filter, split and learning. Messages at its inlet take the path of played ones."""

import pytest

from support.pd import Patch, word


def play(folder, messages, arguments=""):
    """What leaves each of the three outlets, as text."""
    patch = Patch(folder)
    midi = patch.object(f"aliquot/midi {arguments}")
    for outlet in range(3):
        patch.listen(midi, outlet, str(outlet))
    patch.send(1, midi, messages)
    heard = patch.run(0.01).heard
    return [[" ".join(atom if isinstance(atom, str) else f"{atom:g}" for atom in atoms)
             for _, atoms in heard[str(outlet)]] for outlet in range(3)]


EVERY_KIND = ["note 60.5 100 2", "ctl 5 7 2", "pgm 9 2", "bend 8192 2", "touch 3 2",
              "polytouch 4 60 2"]


@pytest.mark.parametrize("channel, passed", [(0, EVERY_KIND), (2, EVERY_KIND), (3, [])])
def test_the_filter_passes_one_channel_or_all(channel, passed, tmp_path):
    assert play(tmp_path, ", ".join(EVERY_KIND), channel)[0] == passed


def test_a_second_device_is_told_apart_and_folded_into_sixteen_channels(tmp_path):
    assert play(tmp_path, "60 100 2, 61 100 18, 62 100", 18)[0] == ["note 61 100 2",
                                                                    "note 62 100 2"]


def test_the_split_parts_the_notes_and_shares_the_pedal(tmp_path):
    upper, lower, _ = play(tmp_path, "59 90, 60 90, ctl 127 64, pgm 3", "0 60")
    assert upper == ["note 60 90 1", "ctl 127 64 1", "pgm 3 1"]
    assert lower == ["note 59 90 1", "ctl 127 64 1"]


def test_nothing_hangs_when_the_split_or_the_filter_moves_under_held_keys(tmp_path):
    upper, lower, _ = play(tmp_path, "55 90 1, ctl 127 64 1, split 40, channel 5, 55 0 1, "
                                     "ctl 0 64 1, 55 90 1, 55 0 1, ctl 127 64 1", "0 60")
    assert lower == ["note 55 90 1", "ctl 127 64 1", "note 55 0 1", "ctl 0 64 1"]
    assert upper == ["ctl 127 64 1", "ctl 0 64 1"]


def test_learning_takes_the_next_knob_but_not_the_pedal(tmp_path):
    upper, _, reports = play(tmp_path, "learn 10 20 op 2 level, ctl 0 64, ctl 0 21, ctl 127 21, "
                                       "ctl 3 22, forget 21, ctl 4 21")
    assert upper == ["ctl 0 64 1", "op 2 level 10", "op 2 level 20", "ctl 3 22 1", "ctl 4 21 1"]
    assert reports == ["learned 21"]


def test_a_mapping_replaces_the_knobs_last_one_and_learning_can_be_cancelled(tmp_path):
    upper, _, reports = play(tmp_path, "map 21 0 1 gain, map 22 1 0 a, map 21 0 254 b, "
                                       "learn 0 1 c, learn, ctl 10 21, mappings, forget, mappings")
    assert upper == ["b 20"]
    assert reports == ["map 22 1 0 a", "map 21 0 254 b"]


@pytest.mark.parametrize("message", ["learn gain", "learn op 2 level", "map 21 gain",
                                     "map a b c d"])
def test_an_incomplete_mapping_is_refused_with_its_form(message, tmp_path):
    upper, _, reports = play(tmp_path, f"{message}, ctl 5 21")
    assert upper == ["ctl 5 21 1"]
    assert len(reports) == 1 and reports[0].startswith("error") and "LOW HIGH" in reports[0]


def test_mappings_are_saved_with_the_patch(tmp_path):
    (tmp_path / "mine.pd").write_text(
        "#N canvas 0 0 400 300 12; #X obj 0 0 r in; #X obj 0 30 aliquot/midi; #X obj 0 60 s out;\n"
        "#X connect 0 0 1 0; #X connect 1 0 2 0;\n")
    patch, place = Patch(tmp_path), f"mine.pd {word(tmp_path)}"
    patch.listen(patch.object("r out"), 0)
    for time_ms, (name, text) in enumerate([
            ("pd", f"open {place}"), ("in", "map 21 0 2 gain"),
            ("pd-mine.pd", f"savetofile {place}"), ("pd-mine.pd", "menuclose 1"),
            ("pd", f"open {place}"), ("in", "ctl 127 21")]):
        patch.send(time_ms, name, text)
    assert patch.run(0.02).reports("gain") == [[2]]
