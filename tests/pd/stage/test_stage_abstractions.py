"""[spectrum] and [live-resynth~]."""

import numpy as np
import pytest

from support.measure import amplitudes, db
from support.models import harmonics
from support.pd import Patch

NUMBERS = np.arange(1, 6)


def resynthesised(folder, sound, events):
    patch = Patch(folder)
    box = patch.chain(patch.play(sound), "aliquot/live-resynth~")[1]
    patch.record(box)
    for time_ms, message in events:
        patch.send(time_ms, box, message)
    return patch.run(1.5)


@pytest.mark.parametrize("ratio", [1, 1.5])
def test_live_sound_comes_back_with_its_partials(tmp_path, ratio):
    run = resynthesised(tmp_path, harmonics(220, 5, seconds=2), [(0, f"pitch {ratio}")])
    found = amplitudes(run.between(0.5, 0.7), 220 * ratio * NUMBERS)
    assert db(found * NUMBERS / 0.2) == pytest.approx(0, abs=1)


def test_it_falls_silent_with_its_input_unless_frozen(tmp_path):
    sound = harmonics(220, 5, seconds=0.8)
    assert np.max(np.abs(resynthesised(tmp_path, sound, []).between(1.1, 1.5))) < 1e-4
    frozen = resynthesised(tmp_path, sound, [(500, "freeze 1")])
    assert amplitudes(frozen.between(1.1, 1.3), 220) == pytest.approx(0.2, rel=0.1)


def test_spectrum_asks_an_instrument_and_draws_its_answer(tmp_path):
    patch = Patch(tmp_path)
    view, bank = patch.chain("aliquot/spectrum 3800", "aliquot/partials~")
    patch.connect(bank, 1, view)
    patch.send(0, bank, "freq 1000, amp 0.1")
    # Its arrays are named after its $0, which its first question gives away.
    name = patch.chain(view, "route spectrum", "list split 1", "list fromsymbol", "list split 4",
                       "list tosymbol", "makefilename %s-spectrum")[-1]
    reader = patch.object("array max")
    patch.connect(name, 0, reader, 2)
    patch.listen(reader, 0, "level")
    patch.listen(reader, 1, "place")
    patch.send(500, reader, "bang")
    run = patch.run(0.6)
    assert run.heard["level"][0][1] == pytest.approx([-20], abs=0.5)
    assert run.heard["place"][0][1] == [100]
