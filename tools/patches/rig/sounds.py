"""What the rig can play."""

INSTRUMENTS = ["lever voice", "General MIDI", "FM operators", "recordings", "drums"]
LEVER_SOUNDS = ["organ", "sawtooth", "piano", "pluck", "strings", "brass", "clarinet", "bell",
                "glass", "sweep", "vowel-a", "vowel-e", "vowel-i", "vowel-o", "vowel-u",
                "falling-line"]
MODELS = ["vowel", "pluck", "bell"]
PROGRAMS = [len(LEVER_SOUNDS), 128, 20, len(MODELS), 1]
PADS = {"kick": 36, "snare": 38, "clap": 39, "hat": 42, "open": 46, "tom": 45, "crash": 49,
        "ride": 51}

LEVERS = 20
FIRST_CONTROLLER = 12
DRUM_CHANNEL = 10

# Each is an instrument and a program, counted from 1.
FIRST_PRESETS = [(1, 1), (2, 1), (3, 1), (2, 49), (1, 11), (3, 2), (4, 1), (5, 1)]
