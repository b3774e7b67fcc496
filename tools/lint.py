"""Checks the layers, the formatting and the types. Arguments limit it to those files or folders."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# A file may include its own layer and those of a lower rank.
RANKS = {"base": 0, "dsp": 1, "model": 2, "midi": 2, "engines": 3, "analysis": 3, "formats": 3,
         "host": 4}
CLASS_RANK = 5
# The one file that may name each of these.
DOORS = {"fftw3.h": "externals/core/dsp/transform.c",
         "sndfile.h": "externals/core/formats/sound_file.c"}


def layer_of(path: Path) -> str:
    return path.parent.name if path.parent.name in RANKS else "classes"


def misplaced_includes(path: Path) -> list[str]:
    layer = layer_of(path)
    faults = []
    for name in re.findall(r'^#include [<"](.+)[>"]', path.read_text("utf-8"), re.MULTILINE):
        other = Path(name).parent.name
        upward = other in RANKS and other != layer and RANKS[other] >= RANKS.get(layer, CLASS_RANK)
        knows_pd = name == "m_pd.h" and "core" in path.parts
        reads_files = layer == "engines" and name in ("core/base/file.h", "core/base/writer.h")
        if upward or knows_pd or reads_files or DOORS.get(name, str(path)) != str(path):
            faults.append(f"{path}: may not include {name}")
    return faults


def passes(command: list[str]) -> bool:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        print(done.stdout + re.sub(r"\d+ warnings? generated.\n", "", done.stderr), end="")
    return not done.returncode


def main() -> int:
    os.chdir(ROOT)
    places = [Path(name) for name in sys.argv[1:] or ["externals", "tools", "tests"]]
    files = sorted(path for place in places for path in [place, *place.rglob("*")])
    sources = [path for path in files if path.suffix in (".c", ".h")]
    scripts = [str(path) for path in files if path.suffix == ".py"]
    faults = [fault for path in sources if path.parts[0] == "externals"
              for fault in misplaced_includes(path)]
    print("".join(f"{fault}\n" for fault in faults), end="")
    commands = [["clang-tidy", "--quiet", str(path)] for path in sources if path.suffix == ".c"]
    if sources:
        commands.append(["clang-format", "--dry-run", "--Werror", *map(str, sources)])
    if scripts:
        commands += [[sys.executable, "-m", "flake8", *scripts], [sys.executable, "-m", "mypy"]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failed = list(pool.map(passes, commands)).count(False) + len(faults)
    print(f"lint: {len(sources) + len(scripts)} files, {failed} failed checks")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
