"""Sets gm.kit's drums beside FluidR3's recordings: python3 -m tools.soundbanks.compare_kit OUT.png

Prints loudness, decay times and spectral centroids, and draws both spectrograms of every key.
"""
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import mido
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import signal
from scipy.io import wavfile

from .percussion.encoding import COMMAND, SOUNDBANKS
from .percussion.general_midi import DRUMS, Drum
from .percussion.parts import RATE, Sound, loudness_db

FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
STEP_S = 5
COLUMNS = 10


def recorded(drums: list[Drum], folder: Path) -> list[Sound]:
    """Each key in stereo, from its onset."""
    track = mido.MidiTrack()
    for drum in drums:
        track += [mido.Message("note_on", channel=9, note=drum.key, velocity=127, time=100),
                  mido.Message("control_change", channel=9, control=120, time=STEP_S * 1000 - 100)]
    mido.MidiFile(ticks_per_beat=500, tracks=[track]).save(folder / "keys.mid")
    subprocess.run(["fluidsynth", "-niq", "-R0", "-C0", "-g1", f"-r{RATE}", "-Ofloat", "-Traw",
                    "-F", "keys.raw", FONT, "keys.mid"], cwd=folder, check=True)
    stereo = np.fromfile(folder / "keys.raw", np.float32).reshape(-1, 2).astype(float)
    hits = [stereo[round((index * STEP_S + 0.08) * RATE):(index + 1) * STEP_S * RATE]
            for index in range(len(drums))]
    return [hit[int(np.argmax(np.abs(hit).max(axis=1) > 1e-3 * np.abs(hit).max())):]
            for hit in hits]


def shipped(drum: Drum, folder: Path) -> Sound:
    subprocess.run([COMMAND, "decode", SOUNDBANKS / "gm-samples" / f"{drum.name}.dpcm",
                    folder / "own.wav"], check=True)
    warnings.simplefilter("ignore", wavfile.WavFileWarning)  # about the PEAK chunk
    return np.asarray(wavfile.read(folder / "own.wav")[1], float)


def decay_ms(sound: Sound, drop_db: float) -> float:
    """Until the energy still to come has fallen this far: Schroeder's backward integral."""
    to_come = np.cumsum(sound[::-1] ** 2)
    return float(np.sum(to_come > to_come[-1] * 10 ** (-drop_db / 10)) * 1000 / RATE)


def centroid_hz(sound: Sound) -> float:
    """The mean of the logarithm of frequency, weighted by power."""
    power = np.abs(np.fft.rfft(sound)) ** 2
    octaves = np.log2(np.maximum(np.fft.rfftfreq(len(sound), 1 / RATE), 20))
    return float(2 ** np.average(octaves, weights=power))


def draw(axes: Axes, sound: Sound, length_ms: float, title: str) -> None:
    frames = round(length_ms * RATE / 1000)
    size = 1024 if length_ms > 500 else 512
    padded = np.pad(sound, (size // 2, frames))[:frames + size]
    hz, _, power = signal.spectrogram(padded, RATE, "hann", size, max(size - frames // 200, 0),
                                      2048, detrend=False)
    rows = np.geomspace(40, 22000, 200)
    levels = 10 * np.log10(power[np.searchsorted(hz, rows)] + 1e-20)
    axes.imshow(levels - levels.max(), origin="lower", aspect="auto", vmin=-65, cmap="magma",
                extent=(0, length_ms, 0, len(rows)))
    axes.set_yticks(np.searchsorted(rows, [100, 1000, 10000]), ["100", "1k", "10k"])
    axes.set_visible(True)
    axes.set_title(title, fontsize=9, pad=1)
    axes.tick_params(labelsize=6)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    figure = Figure(figsize=(22, 21), layout="constrained")
    grid = figure.subplots(2 * -(-len(DRUMS) // COLUMNS), COLUMNS)
    for axes in grid.flat:
        axes.set_visible(False)
    ratios = []
    print("key, FluidR3's loudness, then own/FluidR3: 20 dB in ms, 40 dB in ms, centroid in Hz")
    with tempfile.TemporaryDirectory() as name:
        for index, (drum, stereo) in enumerate(zip(DRUMS, recorded(DRUMS, Path(name)))):
            own, real = shipped(drum, Path(name)), stereo.mean(axis=1)
            pairs = np.transpose([(decay_ms(sound, 20), decay_ms(sound, 40), centroid_hz(sound))
                                  for sound in (own, real)])
            print(f"{drum.key} {drum.name:<20}{loudness_db(stereo):6.1f} dB",
                  *(f"{ours:6.0f}/{theirs:<6.0f}" for ours, theirs in pairs))
            if 35 <= drum.key <= 81:
                ratios.append(pairs[:, 0] / pairs[:, 1])
            row, column = divmod(index, COLUMNS)
            length_ms = max(100, decay_ms(real, 45))
            draw(grid[2 * row, column], real, length_ms, f"FluidR3 {drum.key}")
            draw(grid[2 * row + 1, column], own, length_ms, drum.name)
    print("least, median and greatest ratios of keys 35 to 81:")
    print(np.percentile(ratios, [0, 50, 100], axis=0).round(2))
    figure.savefig(sys.argv[1], dpi=80)


if __name__ == "__main__":
    main()
