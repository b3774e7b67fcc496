"""`make install` and `make dist` in a clone of the last commit, which is then deleted."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support.measure import level_db
from support.pd import read_sound
from support.places import PD, ROOT

# One worker runs them all, so that the packages are built once.
pytestmark = [pytest.mark.once, pytest.mark.xdist_group("packages")]


def run(*command, **options):
    # A make that runs the tests must not pass its own settings on.
    plain = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    done = subprocess.run(command, capture_output=True, text=True, env=plain, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    place = tmp_path_factory.mktemp("packages") / "mes pièces à moi"
    clone = place / "le dépôt"
    run("git", "clone", "-q", ROOT, clone)
    run("make", "dist", cwd=clone)
    run("make", "install", f"PDLIBDIR={place / 'installé ici'}", cwd=clone)
    shutil.copytree(clone / "build" / "dist", place / "dist")
    shutil.copy(clone / "tools" / "demo.py", place)
    shutil.rmtree(clone)
    run("unzip", "-q", "-d", place / "déballé",
        shutil.copy(*place.glob("dist/*Linux*"), place / "a"))
    return place


@pytest.mark.parametrize("name", ["installé ici", "déballé"])
def test_it_renders_the_demo_with_the_checkout_gone(place, name):
    run(sys.executable, place / "demo.py", "--library", place / name / "aliquot", "--pd", PD,
        "--out", place / "démo.wav")
    rate, sound = read_sound(place / "démo.wav")
    assert sound.shape[1] > 50 * rate and level_db(sound) > -35


def test_the_package_has_both_precisions_and_brings_its_libraries(place):
    folder = place / "déballé" / "aliquot"
    assert len(list(folder.glob("synth~.*"))) == 2
    for binary in [folder / "aliquot", *folder.glob("synth~.*")]:
        lines = [line for line in run("ldd", binary).splitlines() if "fftw" in line
                 or "snd" in line]
        assert len(lines) == 3 and all(str(folder) in line for line in lines)
    assert (folder / "lib" / "libsndfile1.copyright.txt").exists()


def test_the_source_package_holds_every_committed_file(place):
    committed = run("git", "-C", ROOT, "ls-tree", "-rz", "--name-only", "HEAD").split("\0")[:-1]
    with zipfile.ZipFile(*place.glob("dist/*(Sources).dek")) as archive:
        assert sorted(archive.namelist()) == sorted(f"aliquot/{name}" for name in committed)
