"""Builds MIDI files byte by byte, and logs what [sequencer] sends in a real Pd."""

import struct

import mido
import pytest

from support.pd import Patch

END = "00 FF 2F 00"


def chunk(name, data):
    return name + struct.pack(">I", len(data)) + data


def smf(*tracks, kind=1, division=100):
    """A file from tracks in hexadecimal. At this division a tick is 5 ms."""
    return chunk(b"MThd", struct.pack(">HHH", kind, len(tracks), division)) + b"".join(
        chunk(b"MTrk", bytes.fromhex(track)) for track in tracks)


def song(folder, text, name="test.song"):
    (folder / name).write_text(f"aliquot-song 1\n{text}\n", encoding="utf-8")
    return name


def mido_events(path):
    """(time in ms, bytes) for each message, and the length in ms, as mido reads them."""
    file = mido.MidiFile(path, clip=True)
    pieces = [file]
    if file.type == 2:
        pieces = [mido.MidiFile(ticks_per_beat=file.ticks_per_beat, tracks=[track])
                  for track in file.tracks]
    events, now = [], 0
    for message in (message for piece in pieces for message in piece):
        now += 1000 * message.time
        if not message.is_meta:
            events.append((now, tuple(message.bytes())))
    return events, now


def is_note_on(message):
    return message[0] >> 4 == 9 and message[2] > 0


def assert_events(found, expected, tolerance_ms=0.05):
    """Messages may be given in hexadecimal."""
    assert [message for _, message in found] == [
        tuple(bytes.fromhex(message)) if isinstance(message, str) else message
        for _, message in expected]
    assert [time for time, _ in found] == pytest.approx([time for time, _ in expected],
                                                        abs=tolerance_ms)


class Deck:
    """A [sequencer] in a patch. After `run`, it has `events`, `ends` and Pd's `result`."""

    def __init__(self, folder, name=""):
        self.patch = Patch(folder)
        self.box = self.patch.object(f"aliquot/sequencer {name}")
        self.patch.send(0, self.box, "progress 0")
        self.patch.listen(self.box, 2)
        self._log(0, "bytes")
        self._log(1, "end")

    def _log(self, outlet, name):
        """Pd prints six digits, so the time goes in two parts."""
        patch = self.patch
        order, stamp, _ = patch.chain("t a b", "list prepend", f"print heard-{name}")
        clock, parts, both = patch.chain("timer", r"expr int($f1); $f1 - int($f1)", "pack")
        patch.connect(self.box, outlet, order)
        patch.connect(order, 1, clock, 1)
        patch.connect(parts, 1, both, 1)
        patch.connect(both, 0, stamp, 1)

    def answer(self, outlet, filter_box, reply):
        """Sends `reply` straight back whenever something passes the filter."""
        first = self.patch.chain(filter_box, "t b", self.patch.message(reply), self.box)[0]
        self.patch.connect(self.box, outlet, first)
        return self

    def run(self, script, seconds=10, **options):
        """`script` maps times in ms to messages."""
        for time_ms, text in script.items():
            self.patch.send(time_ms, self.box, text)
        self.result = self.patch.run(seconds, **options)
        self.ends = [whole + atoms[0] for whole, atoms in self.result.heard["end"]]
        stream = []
        for whole, (fraction, byte) in self.result.heard["bytes"]:
            if byte >= 0x80 and byte != 0xF7:
                stream.append((whole + fraction, []))
            stream[-1][1].append(int(byte))
        # mido refuses a message that is not whole.
        self.events = [(time, tuple(mido.Message.from_bytes(data).bytes()))
                       for time, data in stream]
        self.notes = [(time, data[1]) for time, data in self.events if is_note_on(data)]
        return self

    def at(self, time_ms):
        """The messages of one instant, in hexadecimal."""
        return [bytes(data).hex(" ").upper() for time, data in self.events
                if abs(time - time_ms) < 0.01]

    def reports(self, selector):
        return [atoms[0] for atoms in self.result.reports(selector)]
