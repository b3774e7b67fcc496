"""Wood, shakers, scrapers, hands and whistles."""
import numpy as np

from .parts import Sound, Studio, at_level


def clap(s: Studio) -> Sound:
    """Several pairs of hands, not quite together, in a room."""
    bands = [(450, -11), (1100, 0), (2000, -1), (4000, -5), (8000, -9), (14000, -15)]
    hands = s.hiss(bands, s.bursts([(0, 0.8), (9, 0.7), (19, 0.9), (27, 1)], 42))
    room = s.wash([(450, -13, 330), (1150, -3, 330), (2200, -5, 290), (4500, -10, 230),
                   (9000, -16, 160)], 22)
    return hands + room


def slap(s: Studio) -> Sound:
    return s.wash([(800, -14, 350), (1900, -6, 420), (4000, 0, 480), (7000, -1, 400),
                   (12000, -14, 250)]) + s.wash([(1500, -4, 35), (5000, -1, 35)])


def wood(s: Studio, hz: float, decay_ms: float, overtones_db: float) -> Sound:
    """Claves, blocks, sticks and castanets."""
    block = s.modes([(1, 0, decay_ms), (1.13, overtones_db - 4, decay_ms * 0.6),
                     (2.19, overtones_db, decay_ms * 0.6), (2.9, overtones_db - 3, decay_ms * 0.5),
                     (4.7, overtones_db - 4, decay_ms * 0.35)], hz)
    tick = s.wash([(1500, overtones_db - 5, 16), (4000, overtones_db - 3, 14),
                   (9000, overtones_db - 10, 10)])
    return block + tick + s.wash([(hz, -17, 4 * decay_ms), (3 * hz, overtones_db - 16,
                                                            3 * decay_ms)], 3)


def shaker(s: Studio, hz: float, swell_ms: float, length_ms: float) -> Sound:
    """Beads that land in a crowd, so the noise is grainy."""
    shape = s.line((0, 0), (2, 0.2), (swell_ms, 1), (2 * swell_ms, 0.35),
                   (0.6 * length_ms, 0.05), (length_ms, 0.004))
    beads = s.bursts([(ms, s.random.rand()) for ms in s.random.uniform(0, s.ms[-2], 120)], 6)
    return s.hiss([(0.4 * hz, -17), (0.7 * hz, -4), (hz, 0), (1.4 * hz, -4)],
                  shape * (beads + beads.mean()))


def guiro(s: Studio, stroke_ms: float, slow_hz: float, fast_hz: float) -> Sound:
    """A stick that gathers speed over the ridges of a gourd."""
    turns = np.cumsum(s.line((0, slow_hz), (stroke_ms, fast_hz))) * s.ms[1] / 1000
    times = np.interp(np.arange(float(np.interp(stroke_ms, s.ms, turns))), turns, s.ms)
    weights = s.random.uniform(0.6, 1, len(times)) * np.interp(times, [0, stroke_ms], [0.7, 1])
    gourd = [(1100, -7, 45), (1650, -9, 30), (2740, -4, 28), (3350, -2, 24), (4080, -1, 24),
             (4650, -4, 18), (6300, -7, 12)]
    scrape = s.hiss([(1200, -7), (3600, 0), (7500, -5)], s.bursts(list(zip(times, weights)), 16))
    return s.strokes(times, weights, gourd) + 0.7 * scrape


def vibraslap(s: Studio) -> Sound:
    """Pins that rattle in a wooden box on each swing of a sprung rod."""
    times = np.arange(0, s.ms[-1] - 30, 27.0)
    weights = 10 ** (-3 * times / 2000) * np.where(np.arange(len(times)) % 2, 0.7, 1)
    box = [(970, -7, 140), (2370, -1, 110), (3300, -6, 35), (4700, -4, 25), (6500, -3, 20)]
    pins = s.hiss([(2500, -3), (5500, 0), (9000, -4)], s.bursts(list(zip(times, weights)), 110))
    return s.strokes(times, weights, box) + 1.1 * pins


def whistle(s: Studio, hz: float, blow_ms: float) -> Sound:
    """The pea circles inside, and bends and chops the tone."""
    pea = s.tone(s.line((0, 48), (40, 66), (blow_ms, 62)))
    shape = s.line((0, 0), (7, 0.9), (blow_ms - 20, 1), (blow_ms, 0.05), (blow_ms + 40, 0))
    pitch = hz * s.line((0, 0.94), (18, 1)) * (1 + 0.035 * pea)
    tone = s.tone(pitch, [0, -19, -27, -36]) * shape * (1 + 0.45 * pea)
    return at_level(tone, 0) + 0.08 * s.hiss([(hz, 0), (2.5 * hz, -5)], shape)


def high_q(s: Studio) -> Sound:
    return s.tone(110 + 7000 * np.exp(-s.ms / 3.2)) * s.line((0, 0), (0.3, 1), (22, 0.8), (40, 0))


def scratch(s: Studio, start: float, end: float) -> Sound:
    """A record moved by hand: a rough tone whose pitch follows the speed."""
    speed = s.line((0, start), (45, max(start, end)), (110, end))
    shape = s.line((0, 0), (6, 0.8), (40, 1), (85, 0.3), (120, 0))
    groove = s.tone(170 * speed, [-2, -9, -9, -5, -2, 0, -3, -7, -10, -13, -17, -20])
    return at_level(groove * shape, 0) + 0.8 * s.hiss([(80, 2), (1100, 0), (3500, -7)], shape)


def click(s: Studio, hz: float, decay_ms: float) -> Sound:
    """The odd harmonics of a square wave, cut short."""
    return s.modes([(number, -10 * np.log10(number), decay_ms) for number in (1, 3, 5, 7, 9)], hz)
