"""A full disk, or a kill in the middle of any `write`, leaves the old file whole. A limit on the
size of files stands in for both: it fails the write, or with its signal it kills Pd there."""

import os
import resource
import shlex
import signal
import subprocess

import pytest

from support.models import harmonics, save
from support.places import LIBRARY, PD, aliquot

OLD = b"what the user saved yesterday"
WRITES = [("synth~ four.bank", "write", "old.bank"), ("voice~ organ.sound", "write", "old.sound"),
          ("voice~", "write", "old.bands"), ("operators~ fm.ops", "write", "old.ops"),
          ("dpcm~", "write", "old.kit"), ("sequencer demo.mid", "write", "old.mid"),
          ("sequencer demo.mid", "write", "old.song"),
          ("resynth~ models/trio.zones", "write", "old.zones"),
          ("analyze", r"read note.wav \, write", "old.sdif"),
          ("analyze", r"read note.wav \, write", "old.txt")]


def small_disk(fatal):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if fatal else signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    return limit


def files_in(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("fatal", [False, True], ids=["full", "killed"])
@pytest.mark.parametrize("box, message, name", WRITES, ids=[write[2] for write in WRITES])
def test_an_object_keeps_the_old_file(tmp_path, box, message, name, fatal):
    save(tmp_path / "note.wav", harmonics(220, seconds=0.1))
    (tmp_path / name).write_bytes(OLD)
    (tmp_path / "write.pd").write_text(
        f"#N canvas 0 0 400 300 12; #X obj 0 0 loadbang; #X msg 0 0 {message} {name} \\; pd quit;\n"
        f"#X obj 0 0 aliquot/{box}; #X connect 0 0 1 0; #X connect 1 0 2 0;\n")
    command = [*shlex.split(PD), "-batch", "-nogui", "-noprefs", "-nosound", "-nomidi", "-stderr",
               "-path", LIBRARY.parent, tmp_path / "write.pd"]
    before = files_in(tmp_path)
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=small_disk(fatal),
                          timeout=120)
    assert (tmp_path / name).read_bytes() == OLD
    if fatal:
        assert done.returncode == -signal.SIGXFSZ
    else:
        assert f"cannot write: {os.strerror(27)}" in done.stderr and files_in(tmp_path) == before
    subprocess.run(command, capture_output=True, check=True, timeout=120)
    aliquot("check", tmp_path / name)


@pytest.mark.once
@pytest.mark.parametrize("command, source, name", [
    ("analyze", "note.wav", "old.sdif"), ("fit", "note.wav", "old.bank"),
    ("encode", "note.wav", "old.dpcm"), ("decode", "ringtone/kick.dpcm", "old.wav"),
    ("render", "models/bell.sdif", "old.wav"), ("convert", "demo.song", "old.mid")])
def test_the_command_keeps_the_old_file(tmp_path, command, source, name):
    save(tmp_path / "note.wav", harmonics(220))
    (tmp_path / name).write_bytes(OLD)
    folder = tmp_path if source == "note.wav" else LIBRARY / "soundbanks"
    before = files_in(tmp_path)
    done = aliquot(command, folder / source, tmp_path / name, check=False,
                   preexec_fn=small_disk(False))
    assert done.returncode == 1 and name in done.stderr
    assert (tmp_path / name).read_bytes() == OLD and files_in(tmp_path) == before
