"""[live-resynth~]: Pd's [sigmund~] follows a sound's partials, and [partials~] plays them."""

from ..kit import Msg, Obj, Patch

PARTIALS, MOST_PARTIALS = 40, 500
WINDOW, HOP = 2048, 256


def build() -> Patch:
    patch = Patch("live-resynth~")
    inlet = patch.obj("inlet~ fwd")
    tracker = Obj(f"sigmund~ -npts {WINDOW} -hop {HOP} -npeak {PARTIALS} tracks")
    gate, bank = Obj("spigot 1"), Obj(f"aliquot/partials~ -max {MOST_PARTIALS}")
    patch.chain(inlet, tracker, gate, "list prepend track", "list trim", bank, "outlet~")
    patch.chain(bank[1], "outlet")

    route = patch.chain(inlet[1], "route partials window freeze")
    patch.chain(route[3], bank)
    patch.chain(route[2], "== 0", gate[1])
    patch.chain(route[1], "clip 256 16384", "expr pow(2, rint(log($f1) / log(2)))", Msg("npts $1"),
                tracker)
    # Tracks past a smaller number would never be told to end.
    number = patch.chain(route, f"clip 1 {MOST_PARTIALS}", "t b f")
    patch.chain(number[1], Msg("npeak $1"), tracker)
    patch.chain(number, Msg("clear"), bank)
    given = patch.chain("loadbang", "f $1", "moses 1")
    patch.chain(given[1], Msg("partials $1"), route)
    return patch
