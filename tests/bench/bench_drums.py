"""What a voice of [dpcm~] costs, beside an [osc~] with [*~]."""

import functools

import numpy as np

from support import bench, drums

VOICES = 256
SECONDS = 10


def build(own_rate, patch):
    noise = np.random.default_rng(1).normal(0, 0.1, own_rate * (SECONDS + 1))
    drums.encode(patch.folder, "noise", noise, own_rate)
    kit = patch.object(f"aliquot/dpcm~ -voices {VOICES} noise.dpcm")
    patch.send(0, kit, ", ".join(["60 100"] * VOICES))


def main():
    bench.heading("dpcm~ at 48 kHz, in stereo")
    for label, own_rate in [("a sound at Pd's rate", 48000), ("a sound at 44.1 kHz", 44100),
                            ("a sound at 96 kHz", 96000)]:
        load = bench.pd_load(functools.partial(build, own_rate), SECONDS) / VOICES
        bench.row(label, f"{bench.two_digits(1 / load)} voices a core; each is "
                         f"{load / bench.oscillator_load():.1f} [osc~]")
