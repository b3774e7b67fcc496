"""Subpatches that several lessons use."""

from collections.abc import Sequence

from ..kit import Button, Canvas, Label, Msg, Obj, Page, Panel, Slider, numbers
from ..kit.guis import SHADE, text_width

_FADER_PITCH = 44


def faders(page: Page, labels: Sequence[str], top: float, start: Sequence[float], *,
           height: int = 70, whole: bool = False) -> Canvas:
    """A row of upright sliders. A list at the inlet sets them, and the outlet gives the list."""
    canvas = Canvas("faders")
    width = _FADER_PITCH * len(labels) + 8
    canvas.show_on_parent(width, height + 32)
    canvas.add(Panel((width - 2, height + 30)).at(21, 21))
    name = page.unique("faders")
    unpack, pack = Obj("unpack" + " f" * len(labels)), Obj("pack" + " f" * len(labels))
    canvas.chain("inlet", unpack)
    canvas.chain(f"r {name}", unpack)
    for index, label in enumerate(labels):
        middle = 24 + _FADER_PITCH * index + _FADER_PITCH // 2
        canvas.add(Slider(0, top, size=(22, height), send=f"{name}-{index}",
                          receive=f"{name}-set{index}").at(middle - 11, 28))
        canvas.add(Label(label, font=11, colour=SHADE)
                   .at(middle - text_width(label, 11) // 2, height + 33))
        canvas.chain(unpack[index], f"s {name}-set{index}")
        moved = canvas.chain(f"r {name}-{index}", *(["expr rint($f1)"] if whole else []), "t b f")
        canvas.chain(moved[1], pack[index])
        canvas.chain(moved, pack)
    canvas.chain(pack, "outlet")
    page.at_load(name, numbers(start))
    return canvas


def series(name: str, message: str, formula: str) -> Canvas:
    """Takes N and further numbers, and sends MESSAGE with one value for each k from 1 to N.

    The formula is for [expr]: $f1 is k, and $f2 and $f3 are the numbers that came with N.
    """
    canvas = Canvas(name)
    order, k, values = Obj("t b l b"), Obj("f"), Obj("list store")
    settings, step = Obj("unpack f f f"), Obj("t f f")
    value = Obj(f"expr {formula}").noted("$f1 is the number of the partial")
    canvas.chain("inlet", order, values, f"list prepend {message}", "list trim", "outlet")
    canvas.chain(order[1], settings, "until", k, step, value, Msg("append $1"), values)
    canvas.chain(step[1], "+ 1", k[1])
    canvas.chain(order[2], Msg("1"), k[1])
    canvas.chain(order[2], values[1])
    for inlet in (1, 2):
        if f"$f{inlet + 1}" in formula:
            canvas.chain(settings[inlet], value[inlet])
    return canvas


def buttons(page: Page, choices: dict[str, str], start: str = "") -> Canvas:
    """A row of labelled buttons, each of which sends its message. `start` is pressed on loading."""
    canvas = Canvas("buttons")
    outlet, x = Obj("outlet"), 26
    for label, message in choices.items():
        name = page.unique("button")
        x = canvas.add(Button(label, send=name, receive=name).at(x, 25)).right + 14
        canvas.chain(f"r {name}", Msg(message, 40 if len(message) > 40 else 0), outlet)
        if label == start:
            page.at_load(name, "bang")
    canvas.show_on_parent(x - 26, 28)
    canvas.add(Panel((x - 28, 26)).at(21, 21))
    return canvas
