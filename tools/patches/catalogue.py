"""Finds the sources of the patches by their file names. Each has a function `build`."""

import functools
import importlib
from pathlib import Path
from typing import NamedTuple

from .kit import Patch
from .kit.boxes import ROOT

_HERE = Path(__file__).parent

# Abstractions come first: the patches that use them need their sizes.
_PATTERNS = (("abstractions/abstraction_*.py", "abstractions"), ("help/help_*.py", "help"),
             ("lessons/lesson_*.py", "help/course"), ("patch_*.py", "help"))


class Source(NamedTuple):
    module: str
    folder: str

    @property
    def name(self) -> str:
        return self.module.rpartition(".")[2]

    def build(self) -> Patch:
        patch: Patch = importlib.import_module(f"{__package__}.{self.module}").build()
        patch.finish()
        return patch

    def path(self, patch: Patch) -> Path:
        return ROOT / self.folder / f"{patch.name}.pd"

    def answers_to(self, name: str) -> bool:
        """"synth~" names help_synth, "lesson" every lesson, and "lesson_03" one of them."""
        wanted = name.rstrip("~").replace("-", "_")
        return self.name.partition("_")[2] == wanted or f"{self.name}_".startswith(f"{wanted}_")


@functools.cache
def built(name: str) -> Patch:
    """The patch of one source, such as "help_synth" or "lesson_03"."""
    return next(source for source in sources() if source.answers_to(name)).build()


def sources() -> list[Source]:
    return [Source(".".join(path.relative_to(_HERE).with_suffix("").parts), folder)
            for pattern, folder in _PATTERNS for path in sorted(_HERE.glob(pattern))]
