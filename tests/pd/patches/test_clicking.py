"""The real Pd window, under a real pointer and keyboard, judged by what appears on the screen."""

import time

import numpy as np
import pytest
from matplotlib import colors, image

from support.places import LIBRARY
from tools.patches.catalogue import built
from tools.patches.kit.guis import ACCENT
from tools.patches.kit.piano import key_offset
from tools.patches.screen import open_in_pd

pytestmark = pytest.mark.once


def at(window, text, offset=(7, 7)):
    _, (x, y) = window.find(text)
    return x + offset[0], y + offset[1]


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def picture(screen, window):
    path = screen.log.with_name("picture.png")
    screen.photograph(window, path)
    return image.imread(path)[:, :, :3]


def peaks_hz(screen, window, scope, top_hz):
    """Where the orange trace of the scope's spectrum stands above -50 dB."""
    x, y = at(window, scope, (32, 128))
    graph = picture(screen, window)[y:y + 75, x:x + 380]
    columns = np.flatnonzero(np.any(graph[:, :, 0] - graph[:, :, 2] > 0.5, axis=0))
    runs = np.split(columns, np.flatnonzero(np.diff(columns) > 3) + 1) if len(columns) else []
    return [run.mean() / 380 * top_hz for run in runs]


def test_a_pupil_sees_the_sine_move_reads_the_answer_and_turns_the_page():
    lesson = built("lesson_01")
    example = lesson.sheet.examples[0]
    frequency = example.controls[0].boxes[0]
    with open_in_pd(LIBRARY / f"{lesson.name}.pd") as screen:
        def shows(hz):
            return peaks_hz(screen, lesson, example.scope.text, 2500) == pytest.approx(hz, abs=20)

        assert shows([])
        screen.click(lesson, lesson.click_points()[0])
        eventually(lambda: shows([440]))
        screen.click(lesson, (frequency.x + 7, frequency.y + 7))
        screen.run("xdotool", "type", "1500\r")
        eventually(lambda: shows([1500]))
        screen.click(lesson, at(lesson, "pd answer"))
        screen.window("answer")
        screen.click(lesson, at(lesson, "next: Harmonics"))
        screen.window("lesson-02-harmonics")
        assert screen.log.read_text() == ""


def test_a_player_types_a_note_changes_instrument_and_stores_a_preset():
    rig = built("patch_rig")
    with open_in_pd(LIBRARY / "rig.pd") as screen:
        def sounding():
            return bool(peaks_hz(screen, rig, "aliquot/scope~ 8000", 8000))

        def lit():
            x, y = at(rig, "aliquot/keyboard", key_offset(60))
            return np.allclose(picture(screen, rig)[y - 14, x], colors.to_rgb(ACCENT), atol=0.02)

        screen.click(rig, rig.click_points()[0])
        screen.run("xdotool", "keydown", "a")
        eventually(lambda: lit() and sounding())
        screen.click(rig, at(rig, "Radio $0-choice", (9, 2 * 18 + 9)))
        screen.click(rig, at(rig, ">"))
        screen.click(rig, at(rig, "4"))
        stored = screen.log.with_name("aliquot-presets.txt")
        eventually(stored.exists)
        assert stored.read_text().splitlines()[4].startswith("preset 4 3 2 ")
        assert lit() and sounding()
        screen.run("xdotool", "keyup", "a")
        eventually(lambda: not lit() and not sounding())
        assert screen.log.read_text() == ""
