"""[voice~] with 512 moving partials, in units of one [osc~] with [*~]."""

from support.bench import empty_load, heading, oscillator_load, pd_load, row, two_digits

NOTE = "partials 512, 40, velocity 1"  # the top partial is at 20,480 Hz
MOVING = ", ".join(f"envelope {lever} 10 0 3.6e+06 {-20 - lever} -1 -60 100 -60"
                   for lever in range(1, 21))
DECAY = "amp-formula exp(-t*n/10000)/n"
STIFF = "ratio-formula n*sqrt(1+0.0000004*n*n*(1+sin(t)))"


def oscillators(messages, seconds=400, lever_hz=0, box="voice~"):
    def build(patch):
        voice = patch.object(f"aliquot/{box}")
        patch.send(0, voice, messages)
        if lever_hz:
            clock, *_ = patch.chain(f"metro {1000 / lever_hz}", "random 128",
                                    patch.message("lever 9 $1"), voice)
            patch.send(0, clock, "1")
    return (pd_load(build, seconds) - empty_load()) / oscillator_load()


def main():
    heading("voice~, in units of one [osc~] with [*~]")
    moving = f"{MOVING}, {NOTE}"
    chord = ", ".join(f"{36 + key} 100" for key in range(16))
    cases = [
        ("512 partials, all envelopes moving", 50, oscillators(moving)),
        ("the same, a lever moved 100 times a second", 50, oscillators(moving, lever_hz=100)),
        ("the same, amp-formula of time", 100, oscillators(f"{DECAY}, {moving}")),
        ("the same, both formulas of time", 100, oscillators(f"{DECAY}, {STIFF}, {moving}")),
        ("16 partials, held", 16, oscillators("velocity 1", 1000)),
        ("16 notes of 64 partials, moving", None,
         oscillators(f"{MOVING}, partials 64, {chord}", 150, box="voice~ -voices 16")),
        ("silent", 1, oscillators("440", 5000)),
    ]
    for label, limit, cost in cases:
        row(label, two_digits(cost), at_most=limit, value=cost)
    row("one [osc~] with [*~]", f"{oscillator_load() * 64 / 48000 * 1e9:.0f} ns a block")
