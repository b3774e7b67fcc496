#!/usr/bin/env python3
"""Render a song to a WAV file with [player~] in a real Pd. Needs only Python's standard library."""

import argparse
import array
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import wave
from pathlib import Path

RATE_HZ = 48000
TAIL_S = 2.0
LONGEST_S = 6 * 3600  # a WAV file ends at 4 GB
# Pd records one part at a time, so that a long song needs no more memory than a short one.
PART_S = 4


class Failure(Exception):
    """Something that the user can put right."""


def run(command: list[str], folder: str | None = None) -> "subprocess.CompletedProcess[str]":
    try:
        return subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", errors="replace", check=False)
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error


def song_seconds(library: Path, song: Path) -> float:
    checked = run([str(library / "aliquot"), "check", str(song)])
    length = re.search(r": song, ([\d.]+) s,", checked.stdout)
    if checked.returncode or not length:
        raise Failure(checked.stderr.strip().removeprefix("aliquot: ") or f"{song}: is not a song")
    print(checked.stderr, end="", file=sys.stderr)
    return float(length[1])


def patch(song_name: str, parts: int) -> str:
    """The patch starts half a millisecond in, so that every part begins well inside a block."""
    boxes = {
        "load": "obj loadbang",
        "dsp": r"msg \; pd dsp 1",
        "start": "obj delay 0.5",
        "player": f"obj aliquot/player~ {song_name}",
        "play": "msg play",
        "end": "obj print end",
        "metro": f"obj metro {PART_S * 1000}",
        "turn": "obj t b b",
        "count": "obj f -1",
        "next": "obj + 1",
        "skip": "obj moses 0",
        "order": "obj t f f",
        "save": r"msg write -wave -bytes 2 -rate %d part-\$1.wav left right" % RATE_HZ,
        "files": "obj soundfiler",
        "last": f"obj select {parts - 1}",
        "quit": r"msg \; pd quit",
    }
    wires = [
        "load 0 dsp 0", "load 0 start 0", "start 0 metro 0", "start 0 play 0",
        "play 0 player 0", "player 2 end 0", "metro 0 turn 0", "turn 1 count 0",
        "count 0 next 0", "next 0 count 1", "count 0 skip 0", "skip 1 order 0", "order 1 save 0",
        "save 0 files 0", "order 0 last 0", "last 0 quit 0",
    ]
    for outlet, side in enumerate(["left", "right"]):
        boxes[f"{side}-table"] = f"obj table {side} {PART_S * RATE_HZ}"
        boxes[f"{side}-clip"] = "obj clip~ -1 1"
        boxes[side] = f"obj tabwrite~ {side}"
        wires += [f"player {outlet} {side}-clip 0", f"{side}-clip 0 {side} 0", f"turn 0 {side} 0"]
    index = {name: str(number) for number, name in enumerate(boxes)}
    lines = ["#N canvas 0 0 400 300 12;"]
    lines += ["#X {} 0 0 {};".format(*box.split(" ", 1)) for box in boxes.values()]
    lines += ["#X connect {};".format(" ".join(index.get(word, word) for word in wire.split()))
              for wire in wires]
    return "\n".join(lines) + "\n"


def join(parts: list[Path], frames: int, out: Path) -> float:
    """Returns the peak, where 1 is full scale."""
    peak = 0
    with wave.open(str(out), "wb") as whole:
        whole.setparams((2, 2, RATE_HZ, frames, "NONE", ""))
        for part in parts:
            with wave.open(str(part), "rb") as sound:
                data = sound.readframes(frames - whole.tell())
            samples = array.array("h", data)
            peak = max(peak, max(samples, default=0), -min(samples, default=0))
            whole.writeframes(data)
    return peak / 32767


def render(pd: list[str], library: Path, song: Path, out: Path) -> None:
    seconds = song_seconds(library, song) + TAIL_S
    if seconds > LONGEST_S:
        raise Failure(f"{song}: lasts over {LONGEST_S // 3600} hours, too long for a WAV file")
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent) as folder:
        # Plain names spare the patch from escaping whatever the real ones hold.
        work = Path(folder).resolve()
        shutil.copyfile(song, work / "input")
        parts = [work / f"part-{i}.wav" for i in range(int(seconds // PART_S) + 1)]
        (work / "demo.pd").write_text(patch("input", len(parts)), encoding="utf-8")
        (work / "aliquot").symlink_to(library.resolve(), target_is_directory=True)
        played = run([*pd, "-batch", "-nogui", "-noprefs", "-nosound", "-nomidi", "-stderr",
                      "-nostdpath", "-r", str(RATE_HZ), "-path", ".", "-open", "demo.pd"], folder)
        trouble = re.search(r"^error|couldn't create", played.stderr, re.MULTILINE)
        if trouble or "end: bang" not in played.stderr or not parts[-1].exists():
            raise Failure(f"Pd did not play the song to its end:\n{played.stderr}")
        peak = join(parts, round(seconds * RATE_HZ), work / "whole.wav")
        os.replace(work / "whole.wav", out)
    print(f"{out}: {seconds:.1f} s, peak {peak:.2f}" + (" (clipped)" if peak >= 1 else ""))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("song", nargs="?", type=Path,
                        help="a MIDI file or song text (default: the library's demo.mid)")
    parser.add_argument("--library", type=Path, default=Path("build/aliquot"),
                        help="the built or installed aliquot folder (default: %(default)s)")
    parser.add_argument("--out", type=Path, default=Path("build/demo.wav"),
                        help="the file to write (default: %(default)s)")
    parser.add_argument("--pd", default=os.environ.get("PD", "pd"),
                        help="the Pd to run, with any flags (default: %(default)s)")
    options = parser.parse_args()
    pd = [options.pd] if shutil.which(options.pd) else shlex.split(options.pd)
    pd[0] = os.path.abspath(shutil.which(pd[0]) or pd[0])
    try:
        render(pd, options.library.absolute(),
               options.song or options.library / "soundbanks" / "demo.mid", options.out)
    except (Failure, OSError) as error:
        print(f"demo: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
