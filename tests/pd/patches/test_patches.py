"""Every shipped patch: current, tidy, free of errors, audible, and true to its object."""

import os
import re
import shlex
import shutil
import subprocess

import numpy as np
import pytest

from support.measure import db
from support.pd import TROUBLE, render
from support.places import LIBRARY, PD, ROOT
from support.reader import START_GAIN, Reader
from tools.patches.catalogue import built, sources
from tools.patches.kit import Help, Obj, Page
from tools.patches.kit.check import problems

SOURCES = sources()
PATCHES = [built(source.name) for source in SOURCES]
HELP = {patch.subject: patch for patch in PATCHES if isinstance(patch, Help)}
CLASSES = sorted(path.stem for path in ROOT.glob("externals/*.c"))
ABSTRACTIONS = sorted(path.stem for path in ROOT.glob("abstractions/*.pd"))
EXAMPLES = [pytest.param(patch, window, id=f"{patch.name}/{window.name}")
            for patch in PATCHES for window in patch.walk() if window.clicks]

each_patch = pytest.mark.parametrize("patch", PATCHES, ids=lambda patch: patch.name)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A copy of the library in a place that is on none of Pd's paths."""
    return shutil.copytree(LIBRARY, tmp_path_factory.mktemp("far away") / "aliquot")


@pytest.mark.once
def test_the_committed_patches_are_what_their_sources_write():
    written = {source.path(patch): patch.file_text() for source, patch in zip(SOURCES, PATCHES)}
    committed = {path: path.read_text(encoding="utf-8")
                 for folder in ("help", "abstractions") for path in (ROOT / folder).rglob("*.pd")}
    stale = [path.name for path in {*written, *committed}
             if written.get(path) != committed.get(path)]
    assert not stale, "run python3 -m tools.patches"


@pytest.mark.once
@each_patch
def test_nothing_overlaps_and_every_window_fits_the_screen(patch):
    assert problems(patch) == []


@each_patch
def test_a_patch_opens_from_the_installed_folder_and_prints_no_error(patch, installed, tmp_path):
    timer = tmp_path / "timer.pd"
    timer.write_text("#N canvas 0 0 400 300 12; #X obj 0 0 loadbang; #X obj 0 30 delay 300;\n"
                     "#X msg 0 60 \\; pd quit; #X connect 0 0 1 0; #X connect 1 0 2 0;\n")
    done = subprocess.run([*shlex.split(PD), "-batch", "-nogui", "-noprefs", "-nosound",
                           "-nomidi", "-stderr", "-send", "pd dsp 1", "-open",
                           installed / f"{patch.name}.pd", "-open", timer],
                          capture_output=True, text=True, errors="replace", timeout=120,
                          env={**os.environ, "HOME": str(tmp_path)})
    assert done.returncode == 0
    assert [line for line in done.stderr.splitlines()
            if TROUBLE.search(line) or re.search("warning|can't open", line)] == []


@pytest.mark.parametrize("patch, window", EXAMPLES)
def test_an_example_is_silent_then_sounds_after_two_clicks(patch, window, tmp_path):
    """Off line Pd outruns a background load, so a silent example gets a second try in real time."""
    assert len(window.clicks) <= 2
    for realtime in (False, True):
        reader = Reader(tmp_path, patch, window)
        reader.begin(200)
        run = reader.run(3.2, realtime=realtime)
        peak_db = db(np.max(np.abs(run.sound)) * START_GAIN)
        if peak_db > -60:
            break
    assert not run.between(0, 0.19).any()
    assert -60 < peak_db < -6


@pytest.mark.parametrize("name", CLASSES + ABSTRACTIONS)
def test_everything_has_help_in_the_common_layout_and_is_in_the_overview(name):
    page = HELP[name]
    assert page.clicks, "the main window has no playable example"
    assert "reference" in [window.name for window in page.walk()]
    assert len(page.links) > 1, "see also is missing"
    assert f"{name}-help" in built("patch_overview").links


@pytest.mark.parametrize("name", CLASSES)
def test_the_reference_lists_exactly_the_messages_that_a_class_accepts(name, tmp_path):
    (accepted,) = render(tmp_path, name, [(0, "messages")], 0.01).reports("messages")
    assert HELP[name].messages == set(accepted)


@each_patch
def test_links_lead_to_patches_and_the_library_is_named_with_its_prefix(patch):
    shipped = {other.name for other in PATCHES}
    assert set(patch.links if isinstance(patch, Page) else []) <= shipped
    used = {box.text.split()[0] for window in patch.walk() for box in window.boxes
            if isinstance(box, Obj)}
    assert not used & {*CLASSES, *ABSTRACTIONS}


def test_every_lesson_and_example_is_in_the_overview():
    pages = {path.stem for path in ROOT.glob("help/**/*.pd") if not path.stem.endswith("-help")}
    assert pages - {"overview", "aliquot-meta"} <= set(built("patch_overview").links)
