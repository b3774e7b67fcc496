"""What the spectrum stage's features cost, beside the same partials with all of them off."""

import numpy as np

from support.bench import heading, pd_load, row, times

COUNT = 100_000


def load(flags="", setting=None, count=COUNT, seconds=8, **options):
    def build(patch):
        patch.array("hz", np.random.default_rng(1).uniform(20, 20000, count))
        patch.array("levels", np.random.default_rng(2).uniform(0, 1, count) ** 4 / count ** 0.5)
        box = patch.object(f"aliquot/partials~ -max {count} {flags}")
        patch.send(0, box, "arrays hz levels" + (f", {setting}" if setting else ""))
    return pd_load(build, seconds, **options)


def upsampled_load():
    def build(patch):
        patch.object("block~ 256 1 4")
        patch.array("hz", np.random.default_rng(1).uniform(20, 20000, COUNT))
        patch.array("levels", np.full(COUNT, 1 / COUNT))
        patch.send(0, patch.object(f"aliquot/partials~ -max {COUNT}"), "arrays hz levels")
    return pd_load(build, 8)


def main():
    heading(f"The spectrum stage: cost at {COUNT:,} partials, against one plain output")
    plain = load()
    for label, flags, setting, target in [
            ("8 outputs, spread in pairs by number", "-out 8", "spread number 0.37", 2.5),
            ("8 outputs, spread in pairs by frequency", "-out 8", "spread frequency 20 20000", 2.5),
            ("8 outputs, by crossover", "-out 8", "crossover 300 600 1200 2400 4800 9600 15000",
             None),
            ("eq", "", "eq 100 -6 1000 3 10000 -12", None),
            ("noisiness", "", "noisiness 0.5", None),
            ("reflected noise", "", "reflect 0.5", None),
            ("agc", "", "agc -20", None),
            ("mask", "", "mask 1", None),
            ("all of those on, then off again", "",
             "eq 100 -6, noisiness 1, reflect 1, agc 1, mask 1, "
             "eq, noisiness, reflect 0, agc 0, mask 0", None)]:
        ratio = load(flags, setting) / plain
        row(label, times(ratio), at_most=target, value=ratio)
    row("upsampled four times", times(upsampled_load() / plain))
    ratio = load("-transform hartley", None, 16, 500) / load("", None, 16, 1000)
    row("16 partials by Hartley, against Fourier", f"{times(ratio)}: "
        f"{'Fourier' if ratio > 1 else 'Hartley'} is faster")
