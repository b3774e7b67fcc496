"""Loading, editing and saving the kits of [dpcm~]."""

import subprocess

import numpy as np
import pytest

from support import drums, measure
from support.pd import Patch, render
from support.places import aliquot


def when_reported(folder, box, first, selector, then, arrays=None, **options):
    """Sends `first`, and `then` on a report. Off line, the sound so far could be of any length."""
    patch = Patch(folder)
    made = patch.object(f"aliquot/{box}")
    for name, values in (arrays or {}).items():
        patch.array(name, values)
    patch.listen(made, 2)
    patch.send(0, made, first)
    route = patch.object(f"route {selector}")
    patch.connect(made, 2, route)
    later = patch.chain(route, "t b", "delay 1")[-1]
    patch.chain(later, patch.message(then), made)
    patch.chain(later, "s done")
    return patch.run(20, realtime=True, until="done", **options)


def heard_hz(folder, kit, key):
    run = render(folder, f"dpcm~ -out 1 {kit}", [(0, f"{key} 127")], 0.1)
    return measure.peak_hz(run.between(0.01, 0.1))


def test_files_and_arrays_load_in_the_background_and_are_saved_in_order(tmp_path):
    for index, name in enumerate(["a b.wav", "é.aiff", "c.flac"], 1):
        plain = drums.write_sound(tmp_path / "plain.wav", drums.sine(300 * index))
        subprocess.run(["sox", "-V1", plain, "-b", "16", tmp_path / name], check=True)
    run = when_reported(
        tmp_path, "dpcm~", "clear, sample 1 a b.wav, sample 2 é.aiff, sample 3 c.flac, "
        "codec classic, array 4 wave 24000, array 5 wave, key 3 tune 12 gain 0.5, clear 2, "
        "write my set.kit", "saved", "info", {"wave": drums.sine(1000)})
    assert run.reports("loaded") == [["a b.wav"], ["é.aiff"], ["c.flac"], ["wave"], ["wave"]]
    assert run.reports("keys") == [[4]]
    assert run.reports("bytes") == [[24000 / 64 * (2 * 33 + 2 * 32)]]
    moved = tmp_path / "elsewhere"
    moved.mkdir()
    for name in ("my set.kit", "my set-samples"):
        (tmp_path / name).rename(moved / name)
    assert [heard_hz(moved, "my set.kit", key) for key in (1, 3, 4, 5)] == pytest.approx(
        [300, 1800, 500, 1000], rel=1e-4)


def test_a_saved_kit_sounds_the_same_and_saving_again_adds_nothing(tmp_path):
    notes = [(index * 5, f"{key} 100") for index, key in enumerate(range(27, 88))]
    first = render(tmp_path, "dpcm~", [(0, "write copy.kit"), *notes], 0.5)
    files = {path: path.read_bytes() for path in tmp_path.glob("copy*/*")}
    text = (tmp_path / "copy.kit").read_text()
    second = render(tmp_path, "dpcm~ copy.kit", [(0, "write copy.kit"), *notes], 0.5)
    assert first.sound.any() and np.array_equal(first.sound, second.sound)
    assert files == {path: path.read_bytes() for path in tmp_path.glob("copy*/*")}
    assert text == (tmp_path / "copy.kit").read_text()


def test_a_save_that_fails_leaves_the_old_kit(tmp_path):
    (tmp_path / "old.kit").write_text("old")
    (tmp_path / "old-samples").write_text("a file where the folder should go")
    run = render(tmp_path, "dpcm~", [(0, "write old.kit")], 0.01, allow_errors=True)
    assert "old-samples" in run.reports("error")[0][0]
    assert (tmp_path / "old.kit").read_text() == "old"


def test_saving_over_a_kit_keeps_the_sounds_of_the_old_one(tmp_path):
    texts = []
    for frequency_hz in (400, 700):
        drums.write_sound(tmp_path / "a.wav", drums.sine(frequency_hz))
        render(tmp_path, "dpcm~ a.wav", [(0, "write my.kit")], 0.01)
        texts.append((tmp_path / "my.kit").read_text())
    (tmp_path / "my.kit").write_text(texts[0])
    assert heard_hz(tmp_path, "my.kit", 60) == pytest.approx(400, rel=1e-4)


def test_a_new_kit_cancels_edits_but_not_a_waiting_write(tmp_path):
    drums.write_sound(tmp_path / "a.wav", drums.sine(400))
    run = when_reported(tmp_path, "dpcm~", "sample 1 a.wav, read gm.kit, sample 2 a.wav, "
                        "write my.kit, read gm.kit", "saved", "info", allow_errors=True)
    assert run.reports("keys") == [[62]] and "wait for 'saved'" in run.reports("error")[0][0]


@pytest.mark.parametrize("lines, cause", [
    (["key 36 gone.wav"], "line 2: *gone.wav"), (["", "key 36 cut.dpcm"], "line 3: *cut short"),
    (["key 36 junk.wav"], "line 2: *junk.wav"), (["key 128 a.wav"], "line 2: *the key"),
    (["key 36 a.wav pan 2"], "line 2: *pan"), (["key 36 a.wav gain nan"], "line 2: *gain"),
    (["key 36 a.wav choke 1.5"], "line 2: *whole"), (["key 36 my kick.wav"], "double quotes"),
    (["key 36"], "line 2: *sound file"), (["keys 40 30 a.wav"], "highest key"),
    (["key 36 test.kit"], "not a sound file"), (["drum 36 a.wav"], "line 2: *'drum'"),
    (["key 36 wide.dpcm"], "3 channels"), (["codec mp3"], "adaptive or classic"), ([], "no keys"),
    ([f"key 36 a.wav velocity {n} {n}" for n in range(1, 18)], "line 18: *16 velocity layers")])
def test_a_bad_kit_is_named_and_the_old_one_plays_on(tmp_path, lines, cause):
    packed = drums.encode(tmp_path, "a", drums.sine(400, 0.1))
    drums.encode(tmp_path, "wide", np.zeros((3, 10)))
    (tmp_path / "cut.dpcm").write_bytes(packed.read_bytes()[:-9])
    (tmp_path / "junk.wav").write_text("RIFF and nothing more")
    kit = drums.write_kit(tmp_path, *lines)
    run = render(tmp_path, "dpcm~ a.wav", [(0, f"read {kit}, 36 127")], 0.1, allow_errors=True)
    (message,), = run.reports("error")
    assert all(part in message for part in ["test.kit", *cause.split("*")])
    assert measure.peak_hz(run.sound[0]) == pytest.approx(400, rel=1e-3)


@pytest.mark.parametrize("message, cause", [
    ("sample 36 junk.wav", "junk.wav"), ("sample 36 gone.wav", "gone.wav"),
    ("array 36 gone", "gone"), ("array 36 huge", "array huge: sample 1"),
    ("array 36 huge 5", "the rate"), ("open junk.wav", "junk.wav"), ("key 1 pan 0", "no sound"),
    ("key 36 pan 0 tune", "tune"), ("key 36 colour 1", "not a setting")])
def test_a_bad_edit_is_named_and_changes_nothing(tmp_path, message, cause):
    (tmp_path / "junk.wav").write_text("RIFF and nothing more")
    run = when_reported(tmp_path, "dpcm~", f"info, {message}", "error", "info",
                        {"huge": [0, 1e9, 0, 0]}, allow_errors=True)
    before, after = run.reports("bytes")
    assert cause in run.reports("error")[0][0] and before == after


def test_a_kit_as_windows_saves_it_reads_like_a_clean_one(tmp_path):
    (tmp_path / "my drums").mkdir()
    drums.write_sound(tmp_path / "my drums" / "ü.wav", drums.sine(400))
    text = 'ALIQUOT-KIT 1\r\n\r\nKey\t36\t"my drums\\ü.wav"\tTUNE\t12  # up\r\n'
    (tmp_path / "a.txt").write_bytes(text.encode("utf-16"))
    assert heard_hz(tmp_path, "a.txt", 36) == pytest.approx(800, rel=1e-4)


def test_keys_share_a_sound_and_surround_files_become_mono(tmp_path):
    drums.write_sound(tmp_path / "a.wav", [drums.sine(400, 6400 / 48000)] * 6)
    kit = drums.write_kit(tmp_path, "key 1 a.wav", "keys 5 9 a.wav tune 2")
    assert "6 keys, 1 sound, 3300 bytes" in aliquot("check", tmp_path / kit).stdout
