"""The library's classes, for the tests that go through all of them."""

from support.pd import render
from support.places import LIBRARY, ROOT

CLASSES = sorted(path.stem for path in (ROOT / "externals").glob("*.c"))
INSTRUMENTS = ["partials~", "synth~", "voice~", "dpcm~", "resynth~", "operators~"]


def messages_of(folder, name, library=LIBRARY):
    """The messages that a class says it accepts."""
    return render(folder, name, [(0, "messages")], 0.01, library=library).reports("messages")[0]
