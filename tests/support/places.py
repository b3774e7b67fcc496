"""Where the tests and benchmarks find the library, Pd and the public test files."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = Path(os.environ.get("ALIQUOT_LIBRARY", ROOT / "build" / "aliquot")).resolve()
PD = os.environ.get("ALIQUOT_PD", "pd")
CORPUS = Path(os.environ.get("ALIQUOT_CORPUS", ROOT.parent / "shared" / "data")).resolve()


def corpus(name):
    """A file or folder of the public test files. Skips the test when it is absent."""
    if not (CORPUS / name).exists():
        pytest.skip(f"{name} is not in ALIQUOT_CORPUS")
    return CORPUS / name


def aliquot(*arguments, check=True, library=LIBRARY, **options):
    """Runs the `aliquot` command and returns the finished process, with its output as text."""
    done = subprocess.run([library / "aliquot", *map(str, arguments)], capture_output=True,
                          text=True, errors="replace", timeout=600, **options)
    assert done.returncode >= 0, f"killed by signal {-done.returncode}: {done.stderr}"
    assert not check or done.returncode == 0, done.stderr
    return done
