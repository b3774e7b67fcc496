"""Makes the ringtone's three drums: python3 -m tools.soundbanks.ringtone_kit"""
from scipy import signal

from .percussion import metals, skins
from .percussion.encoding import SOUNDBANKS, save
from .percussion.parts import RATE, Studio, finish

RINGTONE_RATE = 22050
FOLDER = SOUNDBANKS / "ringtone"
KIT = """aliquot-kit 1
# The ringtone's three drums, at 22050 Hz.
key 36 kick.dpcm  gain 0.3
key 38 snare.dpcm gain 0.35
key 49 crash.dpcm gain 0.19
"""


def main() -> None:
    sounds = {"kick": skins.kick(Studio(170, seed=36), 66, -13),
              "snare": skins.snare(Studio(200, seed=38), 205, -2),
              "crash": metals.crash(Studio(640, seed=49), 1, 1500)}
    for name, sound in sounds.items():
        save(signal.resample_poly(finish(sound), RINGTONE_RATE, RATE), RINGTONE_RATE,
             FOLDER / f"{name}.dpcm")
    (FOLDER / "ringtone.kit").write_text(KIT, encoding="utf-8")


if __name__ == "__main__":
    main()
