"""[keyboard], played through Pd's own mouse and key messages."""

from support.pd import Patch
from support.reader import SHOW
from tools.patches.kit.piano import key_offset

HOLDER = ("#N canvas 0 0 600 300 12; #X obj 0 200 r in; #X obj 0 0 aliquot/keyboard;\n"
          "#X obj 0 230 s out; #X connect 0 0 1 0; #X connect 1 0 2 0;\n")


def play(folder, events):
    """An event is a time and a pitch to click, a key as ("a", down), or a message."""
    (folder / "holder.pd").write_text(HOLDER)
    patch = Patch(folder)
    patch.listen(patch.object("r out"), 0)
    patch.send(0, "pd", "open holder.pd .")
    patch.send(0, "pd-holder.pd", SHOW)
    for time_ms, event in events:
        if isinstance(event, int):
            patch.send(time_ms, "pd-holder.pd",
                       "mouse {0} {1} 1 0, mouseup {0} {1} 1".format(*key_offset(event)))
        elif isinstance(event, tuple):
            key = ord(event[0]) if len(event[0]) == 1 else event[0]
            patch.send(time_ms, "pd-holder.pd", f"key {event[1]} {key} 0")
        else:
            patch.send(time_ms, "in", event)
    return [(round(time_ms), *atoms) for time_ms, atoms in patch.run(1.5).heard["report"]]


def test_every_key_plays_its_pitch_for_the_set_length(tmp_path):
    pitches = range(48, 85)
    heard = play(tmp_path, [(1, "length 5, velocity 77")] + [(10 * key, key) for key in pitches])
    assert heard == [note for key in pitches
                     for note in ((10 * key, key, 77), (10 * key + 5, key, 0))]


def test_hold_keeps_notes_until_the_next_click_or_until_it_is_switched_off(tmp_path):
    heard = play(tmp_path, [(1, "hold 1"), (10, 60), (20, 63), (900, 60), (1000, "hold 0")])
    assert heard == [(10, 60, 100), (20, 63, 100), (900, 60, 0), (1000, 63, 0)]


def test_letters_play_only_when_switched_on_and_repeats_do_not_restrike(tmp_path):
    repeats = [(time_ms, ("w", down)) for time_ms in range(300, 600, 33) for down in (0, 1)]
    heard = play(tmp_path, [(5, ("a", 1)), (6, ("a", 0)), (50, "letters 1"), (100, ("w", 1)),
                            (150, ("Shift_L", 1)), (160, ("1", 1)), *repeats, (700, ("W", 0))])
    assert heard == [(100, 61, 100), (720, 61, 0)]


def test_a_typed_note_ends_at_its_own_pitch_after_the_octave_has_moved(tmp_path):
    heard = play(tmp_path, [(1, "letters 1"), (10, ("a", 1)), (20, ("z", 1)), (30, ("a", 0)),
                            (100, ("a", 1)), (200, "letters 0")])
    assert heard == [(10, 60, 100), (50, 60, 0), (100, 48, 100), (200, 48, 0)]


def test_other_messages_pass_through(tmp_path):
    heard = play(tmp_path, [(1, "note 20 90 3, ctl 1 2 3, 127 5, panic")])
    assert heard == [(1, 20, 90, 3), (1, "ctl", 1, 2, 3), (1, 127, 5), (1, "panic")]
