"""Runs `main()` of every bench_NAME.py, or of those named, in one process, so that each peer is
measured once."""

import importlib
import sys
from pathlib import Path

names = [path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")]
for name in sys.argv[1:] or sorted(names):
    importlib.import_module(f"bench_{name}").main()
