"""The same notes from a SoundFont and from a bank, which [synth~] plays in Pd."""

import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from scipy.io import wavfile

from .fluid import RATE, Fluid, Samples
from .likeness import HELD_S, RELEASED_S

ROOT = Path(__file__).resolve().parents[3]
LIBRARY = Path(os.environ.get("ALIQUOT_LIBRARY", ROOT / "build" / "aliquot")).resolve()
_SPACING_MS = 1536  # whole hops, and room to fade
_PATCH = r"""#N canvas 0 0 400 300 12;
#X obj 0 0 loadbang; #X msg 0 30 read score.txt \, bang; #X obj 0 60 qlist;
#X obj 100 0 r synth; #X obj 100 30 aliquot/synth~ -voices 2 -out 1 notes.bank;
#X obj 100 60 tabwrite~ sound; #X obj 100 90 table sound; #X obj 0 120 r record;
#X obj 0 150 r files; #X obj 0 180 soundfiler;
#X connect 0 0 1 0; #X connect 1 0 2 0; #X connect 3 0 4 0; #X connect 4 0 5 0;
#X connect 7 0 5 0; #X connect 8 0 9 0;
"""


class Note(NamedTuple):
    program: int
    key: int
    velocity: int
    bend: int = 8192


def font_notes(fluid: Fluid, notes: Sequence[Note]) -> list[Samples]:
    return [fluid.note(note.program, note.key, note.velocity, HELD_S, RELEASED_S, note.bend)
            for note in notes]


def _score(notes: Sequence[Note], spacing: int) -> str:
    """For [qlist], where a number is a wait in ms."""
    lines = [f"sound resize {(len(notes) + 1) * spacing}", "pd dsp 1", "record bang"]
    for note in notes:
        lines += [f"synth pgm {note.program}", f"synth bend {note.bend}",
                  f"synth {note.key} {note.velocity}", f"{1000 * HELD_S} synth {note.key} 0",
                  f"{1000 * RELEASED_S} synth panic",
                  f"{_SPACING_MS - 1000 * (HELD_S + RELEASED_S)} synth panic"]
    return ";\n".join([*lines, "files write -wave -bytes 4 sound.wav sound", "pd quit", ""])


def bank_notes(bank: Path, notes: Sequence[Note]) -> list[Samples]:
    """In mono."""
    spacing = _SPACING_MS * RATE // 1000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copyfile(bank, folder / "notes.bank")
        (folder / "score.txt").write_text(_score(notes, spacing))
        (folder / "notes.pd").write_text(_PATCH)
        done = subprocess.run([*shlex.split(os.environ.get("ALIQUOT_PD", "pd")), "-batch", "-nogui",
                               "-noprefs", "-nosound", "-nomidi", "-nrt", "-stderr", "-r",
                               str(RATE), "-path", str(LIBRARY.parent), str(folder / "notes.pd")],
                              capture_output=True, text=True, timeout=600)
        if done.returncode or "error" in done.stderr or "couldn't create" in done.stderr:
            raise RuntimeError(f"Pd could not play {bank}:\n{done.stderr}")
        sound = wavfile.read(folder / "sound.wav")[1]
    length = round((HELD_S + RELEASED_S) * RATE)
    return [sound[index * spacing:index * spacing + length] for index in range(len(notes))]
