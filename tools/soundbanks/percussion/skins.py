"""Drums with a head. Overtones follow a circular membrane, lowered by the air that it moves."""
import numpy as np

from .parts import Sound, Studio, at_level


def kick(s: Studio, hz: float, beater_db: float) -> Sound:
    head = s.modes([(1, 0, 360), (1.85, -5, 230), (3.1, -13, 170), (4.3, -19, 130)], hz, 1.3, 11)
    shell = s.wash([(110, -15, 330), (260, -21, 190), (700, -29, 110)])
    beater = s.wash([(1600, beater_db - 2, 70), (3400, beater_db, 65), (7000, beater_db - 8, 45)])
    return head + shell + beater


def snare(s: Studio, hz: float, wires_db: float) -> Sound:
    head = s.modes([(1, -2, 210), (1.16, -11, 260), (1.56, -13, 380), (2.2, -14, 330),
                    (2.52, -17, 300), (3.27, -16, 360), (3.7, -19, 280), (4.4, -21, 200)],
                   hz, 0.18, 12)
    wires = s.wash([(400, -4, 330), (900, -2, 370), (1900, -1, 370), (3800, -1, 380),
                    (7000, -2, 320), (12000, -16, 200)], 1.2)
    stick = s.wash([(900, -17, 30), (2500, -16, 22), (6000, -19, 15)])
    return head + at_level(wires, wires_db) + stick


def side_stick(s: Studio) -> Sound:
    wood = s.modes([(470, -14, 110), (790, -7, 90), (1220, -4, 100), (1730, -10, 70),
                    (3080, -7, 60), (4200, -10, 45)])
    crack = s.wash([(1200, -9, 50), (3300, -6, 45), (7000, -7, 35), (13000, -17, 22)])
    return wood + crack + s.wash([(300, -21, 600), (1200, -12, 750), (3500, -12, 650),
                                  (7000, -15, 450)], 4, modes=700)


def tom(s: Studio, hz: float, decay_ms: float) -> Sound:
    head = s.modes([(1, 0, decay_ms), (1.34, -15, decay_ms * 0.5), (1.9, -11, decay_ms * 0.55),
                    (2.42, -12, decay_ms * 0.5), (2.85, -15, decay_ms * 0.4),
                    (3.25, -16, decay_ms * 0.35), (3.7, -20, decay_ms * 0.3)], hz, 0.28, 75)
    return head + s.wash([(450, -17, 400), (900, -18, 260), (1900, -21, 170), (3800, -21, 120),
                          (7000, -25, 80)])


def hand_drum(s: Studio, hz: float, decay_ms: float, slap_db: float) -> Sound:
    """Bongos and congas. The more slap, the more of the overtones and of the hand."""
    upper = [(1.52, -4, 0.5), (1.98, -3, 0.45), (2.7, -2, 0.4), (3.05, -6, 0.35), (3.9, -9, 0.3)]
    head = s.modes([(1, 0, decay_ms)] + [(ratio, slap_db + db, decay_ms * share)
                                         for ratio, db, share in upper], hz, 0.07, 14)
    hand = s.wash([(250, -12, 60), (900, 0, 55), (2000, -4, 40), (4500, -10, 30), (9000, -17, 20)])
    room = s.wash([(hz, -22, 330), (3 * hz, slap_db - 15, 280), (8 * hz, slap_db - 24, 190)], 4)
    return head + at_level(hand, slap_db) + room


def timbale(s: Studio, hz: float) -> Sound:
    head = s.modes([(1, -3, 560), (1.02, -12, 1200), (1.98, -9, 800), (2.83, -11, 750),
                    (3.55, -14, 600), (4.4, -16, 520), (5.8, -16, 480)], hz, 0.06, 25)
    shell = s.wash([(1100, -13, 650), (2100, -10, 520), (3800, -12, 400), (7500, -18, 260)],
                   modes=160)
    return head + shell + s.wash([(1000, -12, 60), (3000, -10, 50), (8000, -16, 35)])


def surdo(s: Studio, decay_ms: float) -> Sound:
    head = s.modes([(1, 0, decay_ms), (1.55, -7, decay_ms * 0.6), (2.2, -12, decay_ms * 0.5),
                    (3.3, -20, decay_ms * 0.4)], 86, 0.15, 40)
    return head + s.wash([(200, -16, 250), (700, -24, 140), (2200, -35, 60)])


def cuica(s: Studio, start_hz: float, end_hz: float, stroke_ms: float) -> Sound:
    """A stick rubbed behind the head: a voice that slides, and rings on when the hand stops."""
    slide = s.line((0, start_hz), (0.55 * stroke_ms, end_hz), (stroke_ms, 0.97 * end_hz))
    grip = 1 + 0.01 * s.tone(s.line((0, 41), (stroke_ms, 29))) * (s.ms < stroke_ms)
    ring = 10 ** (-3 * np.maximum(s.ms - stroke_ms, 0) / 420)
    shape = s.line((0, 0), (12, 0.7), (0.5 * stroke_ms, 1), (stroke_ms, 0.45)) * ring
    voice = s.tone(slide * grip, [0, -12, -22, -29, -36, -44]) * shape
    return at_level(voice, 0) + 0.04 * s.hiss([(700, 0), (2000, -6)], np.square(shape))
