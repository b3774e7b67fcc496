"""Checks the structure, the formatting and the types. Arguments limit the last two to those files
or folders."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath

from tools import structure

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ["abstractions", "docs", "externals", "help", "soundbanks", "tests", "tools"]


def read_sources(folder: str) -> structure.Sources:
    return {PurePosixPath(path.relative_to(folder).as_posix()): path.read_text("utf-8")
            for path in sorted(Path(folder).rglob("*.[ch]"))}


def structural_faults() -> list[str]:
    externals = read_sources("externals")
    faults = structure.crowded_folders(PurePosixPath(path.as_posix()) for folder in FOLDERS
                                       for path in Path(folder).rglob("*")
                                       if path.is_file() and path.suffix != ".pyc")
    faults += structure.misplaced_includes(externals) + structure.misplaced_glue(externals)
    for sources in externals, read_sources("tools"):
        faults += structure.undeclared_functions(sources) + structure.circular_calls(sources)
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
    faults = structural_faults()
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
