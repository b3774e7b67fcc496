"""[polyvoice~]: the lever synthesizer with many voices, for a keyboard with a pedal."""

from ..kit import Canvas, Msg, Obj, Patch

VOICES = 32
AMPLITUDE = 0.5


def _arguments(canvas: Canvas) -> None:
    """File names belong to the parent patch's folder, not to this abstraction's."""
    outlet = Obj("outlet")
    start = canvas.chain("loadbang", "t b b b")
    canvas.chain(start[2], Msg(f"amplitude {AMPLITUDE}"), outlet)
    canvas.chain(start[1], Msg("dir 1"), "pdcontrol", "list prepend folder", "list trim", outlet)
    rest = canvas.chain(start, Msg("args"), "pdcontrol", "list split 1")
    bands = Obj("list")
    canvas.chain(rest[1], bands[1])
    first = canvas.chain(rest, "t b l")
    canvas.chain(first[1], "list prepend sound", "list trim", outlet)
    canvas.chain(first, bands, "list split 1", "list prepend bands", "list trim", outlet)


def build() -> Patch:
    patch = Patch("polyvoice~")
    voice = Obj(f"aliquot/voice~ -voices {VOICES}")
    patch.chain("inlet", voice, "outlet~")
    patch.chain(voice[1], "outlet")
    levers, named = patch.chain("inlet", "route levers"), Obj("list prepend levers")
    patch.chain(levers, named, "list trim", voice)
    patch.chain(levers[1], named)
    patch.chain(patch.sub("arguments", _arguments), voice)
    return patch
