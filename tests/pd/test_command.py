"""What all of the `aliquot` command's subcommands share."""

import os
import pty
import re
import subprocess

import pytest

from support.models import harmonics, save
from support.places import LIBRARY, aliquot

pytestmark = pytest.mark.once

COMMANDS = ["analyze", "render", "fit", "encode", "decode", "convert", "check"]


def test_the_version_is_that_of_the_meta_patch():
    version = re.fullmatch(r"aliquot (\d+\.\d+\.\d+)\n", aliquot("--version").stdout)[1]
    assert f"VERSION {version}" in (LIBRARY / "aliquot-meta.pd").read_text()


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_is_listed_explains_itself_and_refuses_misuse(command):
    assert f"  {command} " in aliquot("--help").stdout
    assert aliquot(command, "--help").stdout.startswith(f"usage: aliquot {command}")
    for arguments, cause in ([], "needs"), (["--bogus", "a", "b"], "no option --bogus"):
        done = aliquot(command, *arguments, check=False)
        assert done.returncode == 2 and cause in done.stderr


@pytest.mark.parametrize("option, cause",
                         [("--partials=many", "many"), ("--partials=0", "1 to 500"),
                          ("--method=fft", "fft"), ("--window=1,5", "1,5")])
def test_a_bad_value_is_named(tmp_path, option, cause):
    done = aliquot("analyze", option, save(tmp_path / "a.wav", harmonics(220)), tmp_path / "a.sdif",
                   check=False)
    assert done.returncode == 1 and cause in done.stderr and not (tmp_path / "a.sdif").exists()


def test_progress_shows_on_a_terminal_alone(tmp_path):
    arguments = ["analyze", save(tmp_path / "a.wav", harmonics(220)), tmp_path / "a.sdif"]
    assert aliquot(*arguments).stderr == ""
    screen, terminal = pty.openpty()
    subprocess.run([LIBRARY / "aliquot", *arguments], stderr=terminal, check=True)
    shown = os.read(screen, 4096).decode()
    os.close(screen)
    os.close(terminal)
    assert len(re.findall(r"\r *\d+%", shown)) > 10
