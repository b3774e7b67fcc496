"""Saves sounds as .dpcm files, through the `aliquot` command that `make` builds."""
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from .parts import Sound

ROOT = Path(__file__).resolve().parents[3]
SOUNDBANKS = ROOT / "soundbanks"
COMMAND = ROOT / "build" / "aliquot" / "aliquot"


def save(sound: Sound, rate: int, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "plain.wav"
        wavfile.write(plain, rate, sound.astype(np.float32))
        subprocess.run([COMMAND, "encode", plain, path], check=True)
