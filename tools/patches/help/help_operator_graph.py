"""Help for [operator-graph]."""

from ..kit import Help, Obj, feed, notes, say


def build() -> Help:
    page = Help(
        "operator-graph", "draws an FM algorithm",
        "Connect the rightmost outlet of [aliquot/operators~] and send that object the message "
        "graph. Modulation flows downward. Blue operators are heard, and red paths are feedback.")
    start = page.unique("start")
    example = page.sheet.example("aliquot/operators~", [
        say("algorithm 2>1 4>3 4>4, graph", "two pairs, one with feedback"),
        say("algorithm 3>2>1 6>5>4 4>6, graph", "feedback round three"),
        say("algorithm 2>1 4>3>1 6>5>1 6>6, graph", "three branches"),
        say("algorithm 1 2 3 4 5 6 7 8, graph", "additive"),
        notes([57], "hear it", plays=True), feed(f"r {start}"),
    ], outputs=2, scope=None)
    page.at_load(start, "algorithm 2>1 4>3 4>4, graph")
    page.sheet.side_y = example.subject.bottom + 20
    page.chain(example.subject[2], page.sheet.put_aside(Obj("aliquot/operator-graph")))
    page.reference(
        inlets=[("left", "the reports of [aliquot/operators~]. All but graph are ignored")])
    page.see_also("operators~", "lesson-14-fm")
    return page
