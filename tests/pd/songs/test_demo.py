"""tools/demo.py, which `make demo` runs."""

import subprocess
import sys

import numpy as np
import pytest

from support.measure import cents, click_db, level_db, peak_hz
from support.pd import read_sound
from support.places import LIBRARY, PD, ROOT
from support.sequencing import song

pytestmark = pytest.mark.once


def demo(folder, *arguments):
    return subprocess.run([sys.executable, ROOT / "tools/demo.py", "--library", LIBRARY, "--pd",
                           PD, "--out", folder / "out.wav", *arguments],
                          capture_output=True, text=True, timeout=600)


def test_the_demo_song_sounds_throughout_and_does_not_clip(tmp_path):
    assert demo(tmp_path).returncode == 0
    rate, sound = read_sound(tmp_path / "out.wav")
    assert len(sound) == 2 and np.max(np.abs(sound)) < 0.99
    assert min(level_db(sound[:, rate * i:rate * (i + 1)]) for i in range(52)) > -45


def test_a_song_with_an_awkward_name_has_no_seam(tmp_path):
    name = song(tmp_path, "program 81 A3:18", "déjà vu; $1, 2.song")
    assert demo(tmp_path, tmp_path / name).returncode == 0
    rate, sound = read_sound(tmp_path / "out.wav")
    assert sound.shape[1] == 11 * rate
    assert cents(peak_hz(sound[0, rate:8 * rate]), 220) == pytest.approx(0, abs=1)
    plain, seam = (click_db(sound[0, round(s * rate):][:rate // 5], 22000) for s in (2.9, 3.9))
    assert seam < plain + 3


def test_a_bad_song_is_named_and_nothing_is_written(tmp_path):
    done = demo(tmp_path, tmp_path / song(tmp_path, "C4 X9"))
    assert done.returncode == 1 and "test.song: line 2" in done.stderr
    assert not (tmp_path / "out.wav").exists()
