"""The jump of timbre at the edge of a key zone: the distance between the key below it and the key
above it, bent down to the same pitch."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .fluid import Fluid
from .likeness import Cells, band_power, distance_db
from .notes import Note, bank_notes, font_notes

VELOCITY = 84
SEMITONE_DOWN = 4096
# A bank's noise and chorus differ from strike to strike, which is no jump.
STRIKES = 4


def _notes(program: int, edges: Sequence[int]) -> list[Note]:
    return [note for key in edges for note in (Note(program, key - 1, VELOCITY),
                                               Note(program, key, VELOCITY, SEMITONE_DOWN))]


def _jumps_db(powers: Sequence[Cells]) -> list[float]:
    return [distance_db(below, above) for below, above in zip(powers[::2], powers[1::2])]


def font_jumps_db(fluid: Fluid, program: int, edges: Sequence[int]) -> list[float]:
    """Each edge is the lowest key of a zone."""
    return _jumps_db([band_power(sound) for sound in font_notes(fluid, _notes(program, edges))])


def bank_jumps_db(bank: Path, program: int, edges: Sequence[int]) -> list[float]:
    notes = _notes(program, edges)
    strikes = [band_power(sound) for sound in bank_notes(bank, notes * STRIKES)]
    return _jumps_db([np.mean(strikes[index::len(notes)], axis=0) for index in range(len(notes))])
