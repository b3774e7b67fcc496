"""The path of a real keyboard: MIDI into Pd's own input, through its MIDI objects, to sound."""

import ctypes.util
import json
import os
import subprocess
import sys

import numpy as np
import pytest

from support.measure import cents, db, key_hz, level_db, peak_hz
from support.places import LIBRARY, ROOT

LIBPD = (os.environ.get("ALIQUOT_LIBPD") or
         next(ROOT.glob("build/hosts/usr/lib/*/libpd.so.0"), None) or
         ctypes.util.find_library("pd"))
STEP_BLOCKS = 150  # a fifth of a second
pytestmark = [pytest.mark.once, pytest.mark.skipif(not LIBPD, reason="libpd is not installed")]

PATCH = r"""#N canvas 0 0 400 300 12;
#X obj 10 10 {source};
#X obj 10 70 aliquot/synth~ -out 1;
#X obj 10 100 dac~ 1;
#X obj 200 10 loadbang;
#X msg 200 40 edit 0 \, amps 1 \, adsr 5 0 1 10 \; pd dsp 1;
#X obj 10 40 {between};
#X connect 0 0 5 0;
#X connect 5 0 1 0;
#X connect 1 0 2 0;
#X connect 3 0 4 0;
#X connect 4 0 1 0;
{more}
"""


def perform(folder, steps, source, between="t a", more=""):
    """Sends each step's bytes in turn, and returns the second half of each step's sound."""
    (folder / "test.pd").write_text(PATCH.format(source=source, between=between, more=more))
    script = {1 + i * STEP_BLOCKS: list(bytes.fromhex(step)) for i, step in enumerate(steps)}
    subprocess.run([sys.executable, ROOT / "tests/support/libpd_host.py", LIBPD, LIBRARY.parent,
                    folder / "test.pd", str(len(steps) * STEP_BLOCKS), json.dumps(script),
                    folder / "sound.npy"], check=True, timeout=300)
    return np.load(folder / "sound.npy").astype(float).reshape(len(steps), 2, -1)[:, 1]


def assert_key(sound, key):
    assert cents(peak_hz(sound), key_hz(key)) == pytest.approx(0, abs=0.1)


def test_notein_plays_and_releases(tmp_path):
    before, held, released = perform(tmp_path, ["", "92 45 64", "82 45 40"], "notein", "pack f f f",
                                     "#X connect 0 1 5 1;\n#X connect 0 2 5 2;")
    assert_key(held, 69)
    assert level_db(held) > -40 and not before.any() and not released.any()


@pytest.mark.parametrize("source", ["aliquot/midi", "midiin"])
def test_a_performance_with_wheel_fader_and_pedal(tmp_path, source):
    struck, bent, faded, pedalled, lifted = perform(
        tmp_path, ["91 45 64", "E1 00 00", "B1 07 32", "B1 40 7F 91 45 00", "B1 40 00"], source)
    assert_key(struck, 69)
    assert_key(bent, 67)
    assert_key(pedalled, 67)
    assert level_db(faded) - level_db(bent) == pytest.approx(2 * db(50 / 100), abs=0.05)
    assert not lifted.any()


@pytest.mark.parametrize("source", ["aliquot/midi", "midiin"])
def test_an_mpe_controller_sets_itself_up(tmp_path, source):
    slid, = perform(tmp_path, ["B0 65 00 B0 64 06 B0 06 0F  E3 00 50 93 39 64"], source)
    assert_key(slid, 57 + 48 / 4)
