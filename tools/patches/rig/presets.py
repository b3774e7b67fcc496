"""The rig's presets, and the file that keeps them. docs/formats/presets.md describes it."""

from ..kit import Box, Canvas, Msg, Obj
from ..kit.canvas import Part
from .sounds import FIRST_PRESETS, LEVERS

FORMAT = "aliquot-presets"
HOME_FILE = "aliquot-presets.txt"
BYTE_ORDER_MARK = "\ufeff"
SLOTS = len(FIRST_PRESETS)
NUMBERS = 3 + LEVERS


def _status(canvas: Canvas, source: Part, text: str) -> None:
    canvas.chain(source, Msg(text, 30 if len(text) > 30 else 0), "s $0-say")


def _spellings(word: str) -> list[str]:
    return [word, word.capitalize(), word.upper()]


def memory(canvas: Canvas) -> None:
    """The lines of $0-presets are those of the file, so preset N is line N."""
    canvas.obj("text define $0-presets")
    all_up = " ".join(["127"] * LEVERS)
    start = canvas.chain("r $0-start", "t b b b")
    add = Obj("text set $0-presets 1e+09")
    canvas.chain(start[2], Msg(f"{FORMAT} 1"), "list", add)
    firsts = ", ".join(f"{slot} {instrument} {program}"
                       for slot, (instrument, program) in enumerate(FIRST_PRESETS, 1))
    canvas.chain(start[1], Msg(firsts, 30), "list prepend preset",
                 Obj(f"list append {all_up}", 30), add)
    canvas.chain(start, "symbol end", add)

    recalled = canvas.chain("r $0-slot", "+ 1", "text get $0-presets", "list split 4")
    levers, steps = Obj("list"), Obj("t b l l b")
    canvas.chain(recalled[1], levers[1])
    canvas.chain(recalled, steps, levers, "s $0-set-levers")
    canvas.chain(steps[3], "s $0-next-turn")
    canvas.chain(steps[2], Msg("$3"), "s $0-instrument")
    canvas.chain(steps[1], Msg("$4"), "s $0-program")


def storing(canvas: Canvas) -> None:
    for slot in range(1, SLOTS + 1):
        canvas.chain(f"r $0-store{slot}", Msg(str(slot)), "s $0-store")
    line, head, levers = Obj("text set $0-presets"), Obj("pack f f f"), Obj("list append")
    order = canvas.chain("r $0-store", f"clip 1 {SLOTS}", "i", "t b f f b f")
    canvas.chain(order[4], line[1])
    chosen = canvas.chain(order[3], "expr choice_$0 + 1; programs_$0[choice_$0]")
    canvas.chain(chosen, head[1])
    canvas.chain(chosen[1], head[2])
    canvas.chain("r $0-levers", "route levers", levers[1])
    canvas.chain(order[2], head, levers, "list prepend preset", line)
    canvas.chain(order[1], "- 1", Msg("set $1"), "s $0-set-slot")
    file = Obj("list")
    canvas.chain("r $0-file", file[1])
    none = canvas.chain(order, file, "route bang")
    _status(canvas, none, "stored but in no file yet: click save as")
    canvas.chain(none[1], "s $0-save")


def saving(canvas: Canvas) -> None:
    """The file is written under another name and read back before it replaces the old one."""
    canvas.chain("r $0-ask-save", "savepanel", "s $0-save")
    path, order = Obj("symbol"), Obj("t b s s s")
    canvas.chain("r $0-save", "list", "symbol", order)
    canvas.chain(order[3], path[1])
    canvas.chain(order[2], Msg("write -c $1.part"), "s $0-presets")
    canvas.chain(order[1], Msg("clear, read -c $1.part"), "s $0-incoming")
    short = canvas.chain(order, "symbol end", "text search $0-incoming", f"sel {SLOTS + 1}")
    move, failed = Obj("file move"), Obj("t b")
    moved = canvas.chain(short, path, Msg("list $1.part $1"), move, Msg("symbol $2"), "t s s")
    canvas.chain(moved[1], "s $0-file")
    _status(canvas, moved, "saved")
    canvas.chain(short[1], failed)
    canvas.chain(move[1], failed)
    _status(canvas, failed, "not saved: cannot write there")


def _presets_in_file(canvas: Canvas, source: Part) -> Box:
    """Gives the numbers of each line that starts with "preset". $0-line counts the lines."""
    first, index, step = Obj("t b b"), Obj("f"), Obj("t f f")
    canvas.chain(source, first, "text size $0-incoming", "until", index, step)
    canvas.chain(first[1], Msg("0"), index[1])
    following = canvas.chain(step[1], "+ 1", "t f f")
    canvas.chain(following[1], index[1])
    canvas.chain(following, "v line_$0")
    route = canvas.chain(step, "text get $0-incoming", "list trim",
                         "route " + " ".join(_spellings("preset")))
    values = Obj("list")
    for outlet in range(3):
        canvas.chain(route[outlet], values)
    return values


def _check(canvas: Canvas) -> None:
    """Gives the number of a line that is wrong, or 0."""
    order, wrong, fault = Obj("t b b b"), Obj("f"), Obj("v line_$0")
    canvas.chain("inlet", order, wrong, "outlet")
    canvas.chain(order[2], Msg("0"), wrong[1])
    line = canvas.chain(_presets_in_file(canvas, order[1]), "t l l")
    length = canvas.chain(line[1], "list length", f"sel {NUMBERS}")
    canvas.chain(length[1], "t b", fault, wrong[1])
    slot = canvas.chain(line, "t l l")
    split = canvas.chain(slot, "list split 1")
    canvas.chain(split[1], "t l", split)
    canvas.chain(split, "route symbol", "t b", fault)
    canvas.chain(slot[1], "list split 1", "route float", f"expr $f1 < 1 || $f1 > {SLOTS}",
                 "sel 1", fault)


def loading(canvas: Canvas) -> None:
    """Nothing changes unless the whole file is good. Presets that it leaves out stay."""
    canvas.chain("r $0-ask-load", "openpanel", "s $0-load")
    path, order, good = Obj("symbol"), Obj("t b s s"), Obj("t b b")
    canvas.chain("r $0-load", "list", "symbol", order)
    canvas.chain(order[2], path[1])
    canvas.chain(order[1], Msg("clear, read -c $1"), "s $0-incoming")
    canvas.obj("text define $0-incoming")
    empty = canvas.chain(order, "text size $0-incoming", "sel 0")
    _status(canvas, empty, "not loaded: the file is missing or empty")
    names = [mark + name for mark in ("", BYTE_ORDER_MARK) for name in _spellings(FORMAT)]
    kind = canvas.chain(empty[1], Msg("0"), "text get $0-incoming", "list trim",
                        Obj("route " + " ".join(names), 54))
    version = Obj("route 1")
    for outlet in range(len(names)):
        canvas.chain(kind[outlet], version)
    _status(canvas, kind[len(names)], f"not loaded: line 1 is not {FORMAT} 1")
    _status(canvas, version[1], "not loaded: only version 1 can be read")
    sound = canvas.chain(version, canvas.sub("check", _check), "sel 0")
    _status(canvas, sound[1], f"not loaded: line $1 needs 1-{SLOTS} and {NUMBERS - 1} numbers")
    done = canvas.chain(sound, good, path, "t b s")
    canvas.chain(done[1], "s $0-file")
    _status(canvas, done, "loaded")
    canvas.chain(good[1], canvas.sub("take", _take))


def _take(canvas: Canvas) -> None:
    line = Obj("text set $0-presets")
    order = canvas.chain(_presets_in_file(canvas, "inlet"), "t l l")
    canvas.chain(order[1], Msg("$1"), line[1])
    canvas.chain(order, "list prepend preset", line)


def home_file(canvas: Canvas) -> None:
    """A file that is there but cannot be loaded is never written over."""
    path, there = Obj("symbol"), Obj("file isfile")
    order = canvas.chain("r $0-open-home", "symbol ~/", "file glob", Msg(f"symbol $1/{HOME_FILE}"),
                         "t s s")
    canvas.chain(order[1], path[1])
    canvas.chain(order, there, "t b", path, "s $0-load")
    fresh = Obj("symbol")
    canvas.chain(order[1], fresh[1])
    canvas.chain(there[1], fresh, "s $0-file")
