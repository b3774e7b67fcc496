"""Partials by rule, and the endless glissando."""

from ..kit import feed, say, slide
from .course import Lesson
from .parts import preparation

# Partial n is this many octaves up; the loudness follows a raised cosine over the eight octaves.
OCTAVES = "fmod(n+t/a\\,8)"


def build() -> Lesson:
    lesson = Lesson(
        10, "a rule instead of a list",
        "Hundreds of partials are too many to set by hand. A formula sets them all. It is worked "
        "out for each partial: n is the partial's number, f its frequency and t the seconds since "
        "the note began. The letter a is a slider. In a message box, a comma inside a formula "
        "needs a backslash.",
        "The glissando has 8 partials an octave apart. All rise, fading in at the bottom and out "
        "at the top. After one octave each stands where its neighbour stood, so the sound is back "
        "at its start without ever having come down.")
    lesson.sheet.example("aliquot/voice~", [
        say(f"partials 8, ratio-formula pow(2\\,{OCTAVES})/4, "
            f"amp-formula pow(sin(0.3927*{OCTAVES})\\,2), velocity 1", "glissando", plays=True),
        slide("a $1", 1, 12, 4, "seconds for an octave"),
        say("partials 40, ratio-formula n, amp-formula 1/n", "saw"),
        say("amp-formula (1+sin(n-6.283*t/a))/n", "a moving comb"),
        say("velocity 0", "stop"),
        feed(preparation("110, normalize 0, amplitude 0.2")),
    ], scope="4000 20")
    lesson.things_to_try(
        "Follow one peak up the spectrum until it fades. Then listen without looking. With a at "
        "4, the spectrum repeats every 4 seconds.",
        "To change a formula, choose Edit > Edit Mode, type in its box, leave Edit Mode and click.")
    lesson.exercise(
        "Click the saw. Then change its amp-formula to make a square.",
        "amp-formula (n%2)/n",
        "n%2 is the remainder after dividing by 2. It is 1 for odd harmonics and 0 for even ones, "
        "which leaves the recipe of lesson 3.")
    return lesson
