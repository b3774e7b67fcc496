"""Reference entries for the messages that several objects share."""

from .reference import Entry

MIDI: list[Entry] = [
    ("note PITCH VELOCITY [CHANNEL], list",
     "start a note, or end it with velocity 0. Channels count from 1, and 60.5 is a note too"),
    ("float", "a raw MIDI byte, from [midiin] or [aliquot/sequencer]"),
    ("ctl VALUE NUMBER [CHANNEL]", "controller: 1 modulation, 7 volume, 10 pan, 64 pedal ..."),
    ("pgm PROGRAM [CHANNEL]", "choose an instrument, 1 to 128"),
    ("bend VALUE [CHANNEL]", "pitch bend, 0 to 16383 with the centre at 8192"),
    ("touch VALUE [CHANNEL]", "pressure on the whole channel"),
    ("polytouch VALUE PITCH [CHANNEL]", "pressure on one note"),
    ("panic", "silence every note and lift the pedals"),
]

READ: list[Entry] = [
    ("read FILE", "load at once. After a failure, what was loaded stays"),
    ("open FILE", "load in the background while the sound goes on"),
]

WRITE: list[Entry] = [("write FILE", "save. After a failure, the old file is still whole")]

FILES = READ + WRITE

SEED: list[Entry] = [("seed N", "restart the random numbers, to repeat a sound exactly")]

COMMON: list[Entry] = [
    ("info", "report the object's state on the rightmost outlet"),
    ("messages", "report the name of every message that the object accepts"),
]

REPORT: list[Entry] = [("rightmost", "reports: loaded FILE, error ..., and the answers to info")]
