"""Makes soundbanks/gm.kit and its sounds: python3 -m tools.soundbanks.gm_kit"""
from .percussion.encoding import SOUNDBANKS, save
from .percussion.general_midi import DRUMS, GAIN
from .percussion.parts import RATE, loudness_db

HEAD = f"""aliquot-kit 1
# General MIDI percussion (keys 35 to 81) and the keys that GS added around it.
# Every sound is synthesised, by tools/soundbanks/gm_kit.py.

gain {GAIN}  # mixes with gm.bank, and leaves room for a full song

"""


def main() -> None:
    lines = []
    for drum in DRUMS:
        sound = drum.render()
        name = f"gm-samples/{drum.name}.dpcm"
        save(sound, RATE, SOUNDBANKS / name)
        gain = 10 ** ((drum.loudness_db - loudness_db(sound)) / 20)
        choke = f"choke {drum.choke}" if drum.choke else ""
        lines.append(f"key {drum.key} {name:<35} gain {gain:.3f}  pan {drum.pan:<6g}{choke}")
    (SOUNDBANKS / "gm.kit").write_text(HEAD + "".join(f"{line.strip()}\n" for line in lines),
                                       encoding="utf-8")


if __name__ == "__main__":
    main()
