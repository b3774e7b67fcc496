"""The rig's front panel."""

from ..kit import Button, Canvas, Label, ListBox, Number, Obj, Panel, Radio
from ..kit.guis import ALARM, PAPER, SHADE
from .sounds import FIRST_PRESETS, INSTRUMENTS, LEVERS, PADS

WIDTH, HEIGHT = 1076, 490
_RIGHT = 668


def _heading(face: Canvas, title: str, x: int, y: int, width: int) -> None:
    face.add(Panel((width, 20), title).at(x, y))


def _button(face: Canvas, label: str, send: str, x: int, y: int) -> Button:
    return face.add(Button(label, send=f"$0-{send}", receive="$0-unused").at(x, y))


def _instruments(face: Canvas) -> None:
    _heading(face, "instrument", 28, 28, 216)
    face.add(Radio(len(INSTRUMENTS), upright=True, send="$0-choice", receive="$0-set-choice")
             .at(30, 54))
    for index, name in enumerate(INSTRUMENTS):
        face.add(Label(name).at(56, 55 + 18 * index))
    _button(face, "<", "previous", 30, 154).labelled(6, 9)
    face.add(Number(3, 1, 128, send="$0-program", receive="$0-show-program").at(52, 153))
    _button(face, ">", "next", 82, 154).labelled(6, 9)
    face.add(Label("program", font=11, receive="$0-name").at(108, 155))


def _levers(face: Canvas) -> None:
    _heading(face, "levers of the lever voice, from low to high", 258, 28, 394)
    face.chain("r $0-set-levers", Obj("aliquot/levers -1").at(258, 54), "s $0-levers")


def _presets(face: Canvas) -> None:
    _heading(face, "presets", 28, 188, 624)
    face.add(Radio(len(FIRST_PRESETS), "recall", size=24, send="$0-slot", receive="$0-set-slot")
             .at(30, 214))
    for slot in range(len(FIRST_PRESETS)):
        button = Button(str(slot + 1), size=22, send=f"$0-store{slot + 1}", receive="$0-unused",
                        colour=SHADE)
        face.add(button.labelled(8, 11).at(31 + 24 * slot, 243))
    face.add(Label("store").at(228, 246))
    _button(face, "load a file", "ask-load", 310, 216)
    _button(face, "save as", "ask-save", 430, 216)
    face.add(ListBox(48, receive="$0-status", send="$0-unread").at(310, 244))


def _pads(face: Canvas) -> None:
    _heading(face, "drums, also on MIDI channel 10", 28, 278, 394)
    for index, name in enumerate(PADS):
        pad = Button(name, size=44, send=f"$0-pad-{name}", receive="$0-unused")
        face.add(pad.labelled(22 - 7 * len(name) // 2, 22, 11).at(30 + 49 * index, 304))
    _heading(face, "click, then turn a knob", 436, 278, 216)
    _button(face, "lever", "learn-lever", 438, 304)
    face.add(Number(2, 1, LEVERS, send="$0-which-lever", receive="$0-show-lever").at(502, 303))
    _button(face, "volume", "learn-volume", 560, 304)
    _button(face, "preset", "learn-preset", 438, 330)
    _button(face, "program", "learn-program", 560, 330)


def _playing(face: Canvas) -> None:
    _heading(face, "keyboard, and any MIDI keyboard", 28, 360, 624)
    face.chain("r $0-keyboard", Obj("aliquot/keyboard").at(28, 386), "s $0-played")
    panic = Button("panic", size=64, send="$0-stop-all", receive="$0-unused", colour=ALARM)
    face.add(panic.labelled(12, 32, 14).at(532, 410))


def _sound(face: Canvas) -> None:
    scope = Obj("aliquot/scope~ 8000").at(_RIGHT, 28)
    _heading(face, "song", _RIGHT, 302, 420)
    player = Obj("aliquot/player~").at(_RIGHT, 328)
    output = Obj("aliquot/output~").at(_RIGHT + 200, 446)
    face.add(Label("start here >", colour=PAPER, font=14).at(_RIGHT + 90, 452))
    face.chain("r $0-song", player)
    face.chain("r $0-output", output)
    for side in range(2):
        bus = Obj(f"catch~ $0-mix{side}")
        for source in (bus[0], player[side]):
            face.chain(source, output[side])
            face.chain(source, scope)


def front_panel() -> Canvas:
    face = Canvas("front-panel")
    face.show_on_parent(WIDTH, HEIGHT)
    for part in (_instruments, _levers, _presets, _pads, _playing, _sound):
        part(face)
    return face
