"""[wola~]'s suppression of acoustic feedback, in a simulated loop."""

import numpy as np
import pytest

from support.feedback import excess_db, howling_gain_db, room, source
from support.measure import db, peak_hz, rms
from support.pd import render


@pytest.mark.parametrize("path", ["one echo", "hall"])
@pytest.mark.parametrize("performer", ["noise", "tune"])
def test_suppression_gives_at_least_6_db_more_stable_gain(tmp_path, path, performer):
    sound, taps = source(performer), room(path)
    howling_db = howling_gain_db(tmp_path, sound, taps, "feedback 0")
    # The performer comes through as loud as ever: the gain is not won by turning down.
    assert -1 < excess_db(tmp_path, sound, taps, howling_db + 6, "feedback 1") < 3


def test_a_loop_that_starts_out_howling_is_caught(tmp_path):
    assert excess_db(tmp_path, source("tune"), room("hall"), 8, "feedback 1", rise_ms=0) < 3


def test_with_no_feedback_a_held_note_is_only_shifted(tmp_path):
    note = 0.3 * np.sin(2 * np.pi * 440 * np.arange(5 * 48000) / 48000)
    heard = render(tmp_path, "wola~", [(0, "feedback 1 200 -7")], 5, inputs={0: note}).between(4, 5)
    assert peak_hz(heard) == pytest.approx(433, abs=0.1)
    assert abs(db(rms(heard) / rms(note))) < 0.5
