"""How reading grows with a file's size, and how soon a file past a limit is refused."""

import resource
import tempfile
from pathlib import Path

from support.bench import command_cpu_s, heading, row, times
from support.oversized import SCALABLE, cap_memory, past_each_limit, write
from support.places import LIBRARY, aliquot


def children_s():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main():
    heading("Ten times the file, without the command's start")
    start_s = command_cpu_s([LIBRARY / "aliquot", "--version"])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, make in SCALABLE.items():
            small_s, large_s = (
                command_cpu_s([LIBRARY / "aliquot", "check", write(folder / file, make(units))])
                - start_s for units in (10, 100))
            megabytes = (folder / file).stat().st_size / 1e6
            row(f"{Path(file).suffix}, {megabytes / 10:.1f} MB and {megabytes:.0f} MB",
                f"{times(large_s / small_s)} the time")
        refusals = {}
        for what, arguments, _ in past_each_limit(folder):
            before_s = children_s()
            assert aliquot(*arguments, check=False, preexec_fn=cap_memory).returncode == 1
            refusals[what] = children_s() - before_s
    slowest = max(refusals, key=refusals.get)
    row(f"the slowest of {len(refusals)} refusals",
        f"{1000 * refusals[slowest]:.0f} ms ({slowest})")
