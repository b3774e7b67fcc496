"""The General MIDI percussion map, keys 35 to 81, and the keys around it that GS added."""
from typing import Callable, NamedTuple

from . import effects, metals, skins
from .parts import Sound, Studio, finish


class Drum(NamedTuple):
    key: int
    name: str
    length_ms: float
    loudness_db: float  # of this key in FluidR3, by parts.loudness_db, at velocity 127 and gain 1
    pan: float
    make: Callable[[Studio], Sound]
    choke: int = 0

    def render(self) -> Sound:
        return finish(self.make(Studio(self.length_ms, seed=self.key)))


GAIN = 0.25  # of the whole kit against FluidSynth at gain 1, the same as gm.bank has
HAT, WHISTLE, GUIRO, CUICA, TRIANGLE, SURDO, SCRATCH = range(1, 8)

DRUMS = [
    Drum(27, "high-q", 45, -21.8, -0.2, effects.high_q),
    Drum(28, "slap", 290, -12.3, -0.2, effects.slap),
    Drum(29, "scratch-push", 125, -22.2, -0.15, lambda s: effects.scratch(s, 1.1, 0.6), SCRATCH),
    Drum(30, "scratch-pull", 125, -21.2, -0.15, lambda s: effects.scratch(s, 0.7, 1.3), SCRATCH),
    Drum(31, "sticks", 100, -21.6, 0, lambda s: effects.wood(s, 2400, 45, 2)),
    Drum(32, "square-click", 40, -28.0, -0.15, lambda s: effects.click(s, 560, 35)),
    Drum(33, "metronome-click", 30, -27.9, 0, lambda s: effects.click(s, 1250, 16)),
    Drum(34, "metronome-bell", 400, -12.4, 0, metals.metronome_bell),
    Drum(35, "acoustic-bass-drum", 330, -19.4, 0, lambda s: skins.kick(s, 49, -19)),
    Drum(36, "bass-drum", 320, -19.5, 0, lambda s: skins.kick(s, 54, -16)),
    Drum(37, "side-stick", 420, -19.5, 0, skins.side_stick),
    Drum(38, "acoustic-snare", 360, -16.2, 0, lambda s: skins.snare(s, 198, -4)),
    Drum(39, "hand-clap", 300, -15.4, -0.15, effects.clap),
    Drum(40, "electric-snare", 340, -18.0, 0, lambda s: skins.snare(s, 222, -1.5)),
    Drum(41, "low-floor-tom", 900, -15.0, -0.45, lambda s: skins.tom(s, 62, 1550)),
    Drum(42, "closed-hi-hat", 240, -25.5, 0.3, metals.closed_hat, HAT),
    Drum(43, "high-floor-tom", 800, -13.2, -0.3, lambda s: skins.tom(s, 74, 1350)),
    Drum(44, "pedal-hi-hat", 220, -25.0, 0.3, metals.pedal_hat, HAT),
    Drum(45, "low-tom", 780, -18.3, -0.1, lambda s: skins.tom(s, 87, 1350)),
    Drum(46, "open-hi-hat", 1850, -25.0, 0.3, metals.open_hat, HAT),
    Drum(47, "low-mid-tom", 720, -17.6, 0.1, lambda s: skins.tom(s, 102, 1250)),
    Drum(48, "high-mid-tom", 680, -17.7, 0.3, lambda s: skins.tom(s, 119, 1170)),
    Drum(49, "crash-cymbal-1", 3150, -15.0, 0.3, lambda s: metals.crash(s, 1.03, 5000)),
    Drum(50, "high-tom", 620, -18.9, 0.45, lambda s: skins.tom(s, 139, 1060)),
    Drum(51, "ride-cymbal-1", 1750, -22.7, -0.3, lambda s: metals.ride(s, 1, -12)),
    Drum(52, "chinese-cymbal", 1600, -17.9, -0.3, metals.china),
    Drum(53, "ride-bell", 1940, -21.6, -0.3, metals.ride_bell),
    Drum(54, "tambourine", 360, -14.9, 0.15, lambda s: metals.jingles(s, 4800, -7, 400)),
    Drum(55, "splash-cymbal", 1250, -18.9, -0.15, lambda s: metals.crash(s, 1.35, 2100)),
    Drum(56, "cowbell", 290, -20.1, 0.3, metals.cowbell),
    Drum(57, "crash-cymbal-2", 2650, -15.6, -0.3, lambda s: metals.crash(s, 0.92, 4600)),
    Drum(58, "vibraslap", 1130, -14.0, -0.55, effects.vibraslap),
    Drum(59, "ride-cymbal-2", 1620, -23.2, -0.45, lambda s: metals.ride(s, 1.12, -7)),
    Drum(60, "high-bongo", 190, -20.0, 0.55, lambda s: skins.hand_drum(s, 540, 130, -2)),
    Drum(61, "low-bongo", 230, -18.6, 0.55, lambda s: skins.hand_drum(s, 390, 190, -4)),
    Drum(62, "mute-high-conga", 170, -22.7, -0.4, lambda s: skins.hand_drum(s, 310, 90, 5)),
    Drum(63, "open-high-conga", 420, -17.4, -0.4, lambda s: skins.hand_drum(s, 288, 580, -11)),
    Drum(64, "low-conga", 400, -15.6, -0.3, lambda s: skins.hand_drum(s, 214, 520, -13)),
    Drum(65, "high-timbale", 600, -15.8, 0.3, lambda s: skins.timbale(s, 272)),
    Drum(66, "low-timbale", 600, -14.7, 0.3, lambda s: skins.timbale(s, 203)),
    Drum(67, "high-agogo", 340, -20.5, -0.55, lambda s: metals.agogo(s, 1330, 600)),
    Drum(68, "low-agogo", 450, -20.5, -0.55, lambda s: metals.agogo(s, 996, 820)),
    Drum(69, "cabasa", 120, -16.8, -0.55, lambda s: effects.shaker(s, 12500, 26, 120)),
    Drum(70, "maracas", 100, -19.7, -0.6, lambda s: effects.shaker(s, 9000, 16, 100)),
    Drum(71, "short-whistle", 160, -13.2, 0.55, lambda s: effects.whistle(s, 3050, 115), WHISTLE),
    Drum(72, "long-whistle", 480, -8.2, 0.55, lambda s: effects.whistle(s, 2780, 380), WHISTLE),
    Drum(73, "short-guiro", 120, -17.6, 0.45, lambda s: effects.guiro(s, 50, 150, 260), GUIRO),
    Drum(74, "long-guiro", 520, -19.9, 0.45, lambda s: effects.guiro(s, 390, 42, 90), GUIRO),
    Drum(75, "claves", 130, -16.4, 0.3, lambda s: effects.wood(s, 2200, 75, -19)),
    Drum(76, "high-wood-block", 170, -18.7, 0.55, lambda s: effects.wood(s, 780, 95, -6)),
    Drum(77, "low-wood-block", 200, -18.3, 0.55, lambda s: effects.wood(s, 570, 115, -6)),
    Drum(78, "mute-cuica", 380, -11.9, -0.3, lambda s: skins.cuica(s, 470, 630, 130), CUICA),
    Drum(79, "open-cuica", 560, -7.8, -0.3, lambda s: skins.cuica(s, 340, 285, 290), CUICA),
    Drum(80, "mute-triangle", 240, -19.6, -0.6, lambda s: metals.triangle(s, 400), TRIANGLE),
    Drum(81, "open-triangle", 1300, -15.9, -0.6, lambda s: metals.triangle(s, 2200), TRIANGLE),
    Drum(82, "shaker", 190, -18.4, 0.45, lambda s: effects.shaker(s, 9600, 28, 190)),
    Drum(83, "jingle-bell", 560, -13.1, 0.55, lambda s: metals.jingles(s, 3000, 0, 1000)),
    Drum(84, "bell-tree", 1100, -10.7, 0.6, metals.bell_tree),
    Drum(85, "castanets", 80, -24.2, -0.45, lambda s: effects.wood(s, 1850, 26, -4)),
    Drum(86, "mute-surdo", 320, -15.9, -0.3, lambda s: skins.surdo(s, 480), SURDO),
    Drum(87, "open-surdo", 640, -12.1, -0.3, lambda s: skins.surdo(s, 1250), SURDO),
]
