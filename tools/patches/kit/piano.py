"""Where the keys of [keyboard] are."""

from .arrange import MARGIN

LOWEST = 48
KEYS = 37
WHITE = [key for key in range(KEYS) if key % 12 in (0, 2, 4, 5, 7, 9, 11)]
CELL = 20
LEFT = 24
TOP = 50


def key_offset(pitch: int) -> tuple[int, int]:
    """Where to click for a pitch, from the corner of the box."""
    key, left, top = pitch - LOWEST, LEFT - MARGIN, TOP - MARGIN
    if key in WHITE:
        return left + CELL * WHITE.index(key) + CELL // 2, top + 3 * CELL + 8
    return left + CELL * WHITE.index(key + 1), top + 8
