"""Help topics for the spectrum stage, which every instrument on the filterbank can include."""

from collections.abc import Callable

from ..kit import Help, Obj, say, slide, switch
from ..kit.controls import Control
from ..kit.page import Example, Sheet

# Makes the control that starts a held sound rich in partials, with `plays=True`.
Start = Callable[[], Control]


def show_spectrum(sheet: Sheet, example: Example, report: int, arguments: str = "") -> None:
    """Puts [spectrum] in the side column. Sends and receives keep long cords out of the text."""
    asks, answers = sheet.page.unique("ask"), sheet.page.unique("answer")
    subject = example.subject
    sheet.canvas.chain(sheet.put_aside(Obj(f"r {answers}")),
                       sheet.put_aside(Obj(f"aliquot/spectrum {arguments}".strip())),
                       sheet.put_aside(Obj(f"s {asks}")))
    left = max(subject.right + 20, 400)
    sheet.canvas.chain(Obj(f"r {asks}").at(left, subject.y - 23), subject)
    sheet.canvas.chain(subject[report], Obj(f"s {answers}").at(left, subject.bottom + 14))


def _noise(page: Help, subject: str, start: Start) -> None:
    page.topic(
        "noise", "three ways to add noise",
        "Noisiness roughens each partial and keeps its power. Reflected noise takes the shape of "
        "the whole spectrum. Noise bands sound by themselves.",
    ).example(f"{subject} -out 2", [
        start(),
        slide("noisiness $1", 0, 1, 0.3, "a list gives each partial its own"),
        slide("reflect $1", 0, 2, 0, "at 1 it is as loud as the partials"),
        say("noise-bands 100 200 0.03 3000 4000 0.02", "low Hz, high Hz, RMS"),
        say("noise-bands", "none"),
        slide("correlation $1", 0, 1, 1, "0 is wide, 1 is in the middle"),
    ], outputs=2)


def _outputs(page: Help, subject: str, start: Start) -> None:
    page.topic(
        "outputs", "partials across speakers",
        "Each partial can go to its own speakers. -out takes up to 64. With -sums 8 -out 2, a "
        "piece for eight speakers is mixed down to two, by the message matrix.",
    ).example(f"{subject} -out 2", [
        start(),
        say("spread number", "each partial to the next output"),
        slide("spread number 1 $1", 1, 3, None, "turn that ring"),
        say("spread frequency 200 3000", "low to high"),
        say("crossover 700", "a split without a filter"),
        say("dose 1 1 0 0 1, dose 2 0 1 0.5", "each partial's gain in each output"),
        say("channel-phase 2 0.5", "in turns. A list gives each partial its own"),
        say("matrix 1 0 1, matrix 2 1 0", "swap the outlets"),
        say("spread 0, crossover, dose, channel-phase, matrix", "undo"),
    ], outputs=2)


def _shaping(page: Help, subject: str, start: Start) -> None:
    topic = page.topic(
        "eq-and-view", "shape and see the spectrum",
        "The equaliser sets each partial's level exactly, however steep its curve. The picture "
        "comes from the messages spectrum, bands, centroid and dump.")
    example = topic.example(f"{subject} -out 1", [
        start(),
        say("eq 300 0 500 -40 900 -40 1200 6", "Hz and dB"),
        slide("eq $1 0 8000 -80", 100, 6000, None, "a low-pass", log=True),
        say("eq", "flat"),
        switch("agc $1", "hold the level at -20 dB"),
        switch("mask $1", "drop partials that cannot be heard"),
    ], scope=None)
    show_spectrum(topic, example, report=1)


def add_stage_topics(page: Help, subject: str, start: Start) -> None:
    """Adds three topics. `subject` is the object without flags, such as "aliquot/synth~"."""
    for topic in (_noise, _outputs, _shaping):
        topic(page, subject, start)
