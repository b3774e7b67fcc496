"""Cymbals and bells. A plate has hundreds of modes, and the high ones die first."""
import numpy as np

from .parts import Points, Sound, Studio, at_level


def plate(s: Studio, bands: Points, modes: int, noise_db: float, bloom_ms: float) -> Sound:
    """Modes that ring, noise that swells over `bloom_ms` and dies sooner, and the stick."""
    ring = at_level(s.wash(bands, modes=modes), 0)
    noise = s.wash([(hz, db, 0.7 * ms) for hz, db, ms in bands if hz > 1000], bloom_ms)
    stick = s.wash([(1500, -32, 30), (5000, -23, 30), (11000, -24, 22)])
    return ring + at_level(noise, noise_db) + stick


def closed_hat(s: Studio) -> Sound:
    return plate(s, [(300, -10, 260), (900, -13, 280), (2000, -14, 280), (4400, -5, 330),
                     (8000, -4, 290), (14000, 0, 260)], 500, 0, 0.3)


def pedal_hat(s: Studio) -> Sound:
    air = s.wash([(260, -7, 220), (600, -14, 160)], 2, modes=900)
    return air + plate(s, [(900, -14, 200), (2000, -13, 230), (4400, -8, 280), (8000, -5, 240),
                           (13500, 0, 200)], 500, 0, 4)


def open_hat(s: Studio) -> Sound:
    return plate(s, [(500, -4, 3000), (1000, -5, 3000), (2000, -5, 3000), (4000, -3, 3000),
                     (7500, -2, 2700), (14000, -3, 2100)], 380, -3, 3)


def crash(s: Studio, pitch: float, decay_ms: float) -> Sound:
    bands = [(450, -10, 1.2), (900, -10, 1.1), (1900, -9, 1.1), (3800, 0, 1), (7000, -1, 0.75),
             (12500, -9, 0.45)]
    return plate(s, [(hz * pitch, db, share * decay_ms) for hz, db, share in bands], 650, -2, 22)


def china(s: Studio) -> Sound:
    roar = s.wash([(900, -14, 1500), (2200, -4, 1700), (3800, -1, 1700), (6800, -3, 1300),
                   (12000, -13, 800)], 9)
    return roar + 0.7 * plate(s, [(400, -17, 4000), (1000, -11, 3600), (2400, -2, 3000),
                                  (4400, 0, 2200), (8000, -7, 1300)], 350, -8, 9)


def ride(s: Studio, pitch: float, low_db: float) -> Sound:
    bands = [(400, low_db, 3800), (900, low_db, 3400), (1900, -10, 3100), (3400, 0, 2900),
             (7000, 0, 2200), (13000, -1, 1200)]
    ping = s.wash([(4000, -13, 300), (8000, -9, 260), (14000, -10, 180)], modes=250)
    return ping + plate(s, [(hz * pitch, db, ms) for hz, db, ms in bands], 420, -9, 2)


def ride_bell(s: Studio) -> Sound:
    bell = s.modes([(735, -17, 3600), (1560, -12, 3800), (2010, -6, 3900), (2680, -7, 3400),
                    (2890, -3, 3800), (2896, -12, 3000), (4250, -10, 2500), (5630, -13, 1900),
                    (7120, -13, 1400)])
    return bell + 0.5 * plate(s, [(500, -14, 3300), (2000, -5, 3000), (3800, 0, 2500),
                                  (7000, -1, 1600), (12500, -7, 800)], 220, -12, 1)


def cowbell(s: Studio) -> Sound:
    body = s.modes([(478, 0, 330), (512, -9, 260), (1010, -19, 200), (1490, -15, 210),
                    (1975, -14, 220), (2480, -9, 250), (2690, -15, 200)])
    return body + s.wash([(2000, -16, 130), (4000, -12, 170), (7000, -10, 150),
                          (12000, -19, 90)], modes=120)


def agogo(s: Studio, hz: float, decay_ms: float) -> Sound:
    ratios = [(1, 0, 1), (2.49, -12, 0.7), (3.73, -7, 0.7), (5.12, -4, 0.65), (6.46, -13, 0.5),
              (7.9, -9, 0.5), (9.6, -17, 0.35)]
    bell = s.modes([(ratio, db, share * decay_ms) for ratio, db, share in ratios], hz)
    return bell + s.wash([(2500, -20, 40), (7000, -15, 45), (13000, -21, 30)])


def triangle(s: Studio, decay_ms: float) -> Sound:
    """A bent bar: its modes come in pairs, in and across its plane."""
    bar = [(1230, -21, 1.4), (2180, -12, 1.4), (3930, -14, 1), (4770, -11, 1), (5980, -10, 0.9),
           (7840, -11, 0.7), (9150, -14, 0.6), (10500, -2, 0.6), (11240, 0, 0.55),
           (13400, -13, 0.4), (15500, -10, 0.3)]
    return (s.modes([(hz, db, share * decay_ms) for hz, db, share in bar])
            + s.wash([(5000, -23, 20), (12000, -17, 20)]))


def jingles(s: Studio, low_hz: float, low_db: float, decay_ms: float) -> Sound:
    """Tambourine and sleigh bells: many small metals that strike a few times."""
    clashes = [(0, 1), (0.02 * decay_ms, 0.6), (0.055 * decay_ms, 0.5), (0.11 * decay_ms, 0.25)]
    bands = [(low_hz, low_db), (7000, -2), (11300, 0), (15500, -5)]
    return (s.hiss(bands, s.bursts(clashes, decay_ms), modes=170)
            + 0.5 * s.hiss(bands, s.bursts(clashes, decay_ms / 3)))


def bell_tree(s: Studio) -> Sound:
    """A beater drawn along a row of bells, from the smallest to the largest."""
    total = np.zeros(len(s.ms))
    for start_ms, hz in zip(np.linspace(0, 520, 22), np.geomspace(7200, 2100, 22)):
        bell = s.modes([(1, 0, 1500), (2.71, -1, 1000)], hz * s.random.uniform(0.99, 1.01))
        first = int(np.searchsorted(s.ms, start_ms))
        total[first:] += s.random.uniform(0.5, 1) * bell[:len(total) - first]
    return total


def metronome_bell(s: Studio) -> Sound:
    return (s.modes([(2090, -14, 700), (5560, 0, 620), (10500, -19, 300)])
            + s.wash([(2000, -22, 15), (8000, -19, 15)]))
