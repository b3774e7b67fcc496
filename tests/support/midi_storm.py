"""Dense random MIDI, as the messages that every instrument takes."""

CONTROLLERS = [1, 5, 6, 7, 10, 11, 64, 65, 66, 74, 100, 101, 120, 121, 123, 126, 127]


def storm(generator, start_ms, end_ms, count):
    """(time in ms, message) in order of time."""
    for time_ms in sorted(generator.uniform(start_ms, end_ms) for _ in range(count)):
        channel = generator.choice([1, 1, 2, 10, generator.randint(1, 16)])
        key, value = generator.randint(30, 90), generator.randint(1, 127)
        text = generator.choices(
            [f"note {key} {value}", f"note {key} 0", f"pgm {value}", f"bend {value * 128}",
             f"ctl {value} {generator.choice(CONTROLLERS)}", f"touch {value}",
             f"polytouch {value} {key}"], [10, 8, 1, 1, 2, 1, 1])[0]
        yield round(time_ms, 3), f"{text} {channel}"
