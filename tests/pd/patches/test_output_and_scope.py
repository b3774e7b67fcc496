"""[output~] at the loudspeakers, and the arrays that [scope~] draws."""

import re

import numpy as np
import pytest

from support.measure import db, fit_sines, rms
from support.pd import Patch, word
from support.places import LIBRARY
from support.reader import tapped_library
from tools.patches.catalogue import built

TIME_S = np.arange(48000) / 48000


def loudspeakers(folder, left, right, messages):
    patch = Patch(folder)
    library = tapped_library(built("abstraction_output"), folder).parent
    output = patch.object(f"{word(library)}/output~")
    for side, samples in enumerate((left, right)):
        patch.connect(patch.play(samples), 0, output, side)
        patch.record(patch.object(f"catch~ loudspeaker-{side}"))
    patch.send(1, output, messages)
    return patch.run(1)


def test_below_the_ceiling_the_output_only_scales(tmp_path):
    tone = 0.8 * np.sin(2 * np.pi * 100 * TIME_S)
    run = loudspeakers(tmp_path, tone, tone / 2, "volume -6, on 1")
    for row, expected in enumerate((0.8, 0.4)):
        (fitted,), rest = fit_sines(run.between(0.2, 0.9, row), 100)
        assert db(fitted) == pytest.approx(db(expected) - 6, abs=0.01)
        assert db(rms(rest)) < -120


def test_the_limiter_holds_any_burst_and_keeps_the_balance_and_the_shape(tmp_path):
    tone = np.sin(2 * np.pi * 200 * TIME_S) * np.where(TIME_S < 0.3, 0.1, 1000)
    run = loudspeakers(tmp_path, tone, tone / 4, "volume 0, on 1")
    assert np.max(np.abs(run.sound)) <= 0.9 + 1e-6
    (left,), rest = fit_sines(run.between(0.5, 0.9), 200)
    assert abs(left) > 0.85 and rms(rest) < 0.01 * abs(left)
    assert np.allclose(run.sound[1], run.sound[0] / 4, atol=1e-5)


@pytest.mark.parametrize("messages", ["volume 0", "on 1, volume -60"])
def test_it_is_silent_while_off_and_at_the_bottom_of_the_slider(messages, tmp_path):
    assert not loudspeakers(tmp_path, np.ones(48000), np.ones(48000), messages).sound.any()


def drawn(folder, samples, arguments):
    """The two graphs after 0.9 s, from a copy of the abstraction whose arrays have plain names."""
    text = (LIBRARY / "scope~.pd").read_text(encoding="utf-8")
    (folder / "seen~.pd").write_text(re.sub(r"\\\$0-(wave|spectrum)\b", r"\1", text),
                                     encoding="utf-8")
    patch = Patch(folder)
    patch.chain(patch.play(samples), f"seen~ {arguments}")
    for name in ("wave", "spectrum"):
        reader = patch.object(f"array get {name}")
        patch.send(900, reader, "bang")
        patch.listen(reader, 0, name)
    heard = patch.run(1).heard
    return [np.array(heard[name][0][1]) for name in ("wave", "spectrum")]


def test_the_scope_draws_a_sine_from_its_rise_and_its_peak_in_place(tmp_path):
    wave, spectrum = drawn(tmp_path, 0.25 * np.sin(2 * np.pi * 1000 * TIME_S + 1), "4000 2 0.5")
    expected = 0.5 * np.sin(2 * np.pi * 2 * np.arange(len(wave)) / len(wave))
    assert np.max(np.abs(wave - expected)) < 0.1
    assert np.argmax(spectrum) / len(spectrum) * 4000 == pytest.approx(1000, abs=12)
    assert np.max(spectrum) == pytest.approx(db(0.25), abs=0.9)
    assert np.all(spectrum[len(spectrum) // 2:] == -80)
