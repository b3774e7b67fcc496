"""The order of the lessons, and the layout that each of them has."""

from ..kit import Canvas, Comment, Page, Panel
from ..kit.guis import BANNER, PAPER
from ..kit.page import SIDE

LESSONS = [
    ("sine", "One sine"),
    ("harmonics", "Harmonics"),
    ("waveforms", "Saw, square, triangle"),
    ("phase", "Phase"),
    ("beats", "Beats and critical bands"),
    ("drawbars", "Drawbars"),
    ("envelopes", "An envelope per partial"),
    ("bells", "Bells"),
    ("formants", "Formants"),
    ("formulas", "Formulas"),
    ("noise", "Sines plus noise"),
    ("analysis", "Your own recording"),
    ("transform", "The inverse transform"),
    ("fm", "FM beside additive"),
    ("dpcm", "DPCM"),
]


def file_name(number: int) -> str:
    return f"lesson-{number:02}-{LESSONS[number - 1][0]}"


class Lesson(Page):
    """One idea and its example on the left; the picture, things to try and an exercise right."""

    def __init__(self, number: int, idea: str, *paragraphs: str) -> None:
        super().__init__(file_name(number), f"{number}. {LESSONS[number - 1][1]}", idea)
        self.sheet.text(*paragraphs)
        neighbours = [(file_name(other), f"{word}: {LESSONS[other - 1][1]}")
                      for word, other in (("back", number - 1), ("next", number + 1))
                      if 1 <= other <= len(LESSONS)]
        self.footer("", [*neighbours, ("overview", "all lessons")])

    def things_to_try(self, *steps: str) -> None:
        self.sheet.side_heading("try this")
        for step in steps:
            self.sheet.side_text(step)
            self.sheet.side_y -= 4

    def exercise(self, question: str, *answer: str) -> None:
        self.sheet.side_y += 4
        self.sheet.side_heading("exercise")
        heading_y = self.sheet.side_y - 28
        self.sheet.side_text(question)
        window = Canvas("answer")
        window.for_readers = True
        window.add(Panel((516, 32), "answer", colour=BANNER, ink=PAPER, font=14).at(2, 2))
        y = 46
        for paragraph in answer:
            y = window.add(Comment(paragraph, 68).at(20, y)).bottom + 8
        window.window = (522, y + 10)
        self.add(window.at(SIDE + 352, heading_y))
