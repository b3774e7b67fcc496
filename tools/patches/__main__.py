"""Writes the patches in help/ and abstractions/ from their sources, and checks their layout."""

import argparse
import sys

from .catalogue import sources
from .kit.boxes import ROOT
from .kit.check import problems
from .screen import photograph

PICTURES = ROOT / "build" / "screenshots"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m tools.patches", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="an object, help_NAME, lesson or lesson_03 (default: every patch)")
    parser.add_argument("--shoot", action="store_true",
                        help="play each window in the real Pd and save it in build/screenshots")
    parser.add_argument("--inside", action="store_true", help="with --shoot, the wiring too")
    parser.add_argument("--send", action="append", default=[], metavar="MESSAGE",
                        help="with --shoot, a message for Pd once the patch is open")
    options = parser.parse_args()
    for name in options.names:
        if not any(source.answers_to(name) for source in sources()):
            parser.error(f"no source in tools/patches is called {name}")
    faults = []
    for source in sources():
        if options.names and not any(map(source.answers_to, options.names)):
            continue
        patch = source.build()
        source.path(patch).parent.mkdir(exist_ok=True)
        source.path(patch).write_text(patch.file_text(), encoding="utf-8", newline="\n")
        faults += problems(patch)
        if options.shoot:
            print(photograph(patch, PICTURES, options.inside, options.send), end="")
            print(*sorted(PICTURES.glob(f"{patch.name}.*png")), sep="\n")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
