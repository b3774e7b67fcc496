"""[sequencer] reads MIDI files as mido does, and as tolerantly as real players."""

import struct

import mido
import pytest

from support.pd import word
from support.places import corpus
from support.sequencing import END, Deck, assert_events, chunk, is_note_on, mido_events, smf, song
from support.songs import OPENMSX

TWO_NOTES = "00 90 3C 40  64 3C 00  00 3E 40  64 3E 00"


def play(folder, data, **options):
    (folder / "test.mid").write_bytes(data)
    return Deck(folder).run({0: "read test.mid, play"}, **options)


def assert_agrees_with_mido(folder, path):
    expected, length_ms = mido_events(path)
    deck = Deck(folder).run({0: f"read {word(path)}, play"}, length_ms / 1000 + 1)
    assert_events(deck.events[:len(expected)], expected)
    assert deck.ends == pytest.approx([length_ms], abs=0.05)
    for time, message in deck.events[len(expected):]:  # what the song left held
        assert time == deck.ends[0] and message[2] == 0


def test_the_public_test_files_agree_with_mido(tmp_path):
    paths = sorted(corpus("midi").glob("*.mid"))
    assert len(paths) >= 24
    for path in paths:
        assert_agrees_with_mido(tmp_path, path)


@pytest.mark.once
@pytest.mark.parametrize("path", sorted(OPENMSX.glob("*.mid")), ids=lambda path: path.stem)
def test_real_songs_agree_with_mido(tmp_path, path, monkeypatch):
    # Some have key signatures that mido refuses, and that have no bearing on time.
    monkeypatch.setattr(mido.midifiles.meta.MetaSpec_key_signature, "decode", lambda *_: None)
    assert_agrees_with_mido(tmp_path, path)


def test_a_tempo_map_in_one_track_times_the_others(tmp_path):
    deck = play(tmp_path, smf("32 FF 51 03 0F 42 40" + END, TWO_NOTES + END))
    assert deck.notes == [(0, 60), (750, 62)]
    assert deck.ends == [1750]
    assert deck.reports("tempo") == [60]


@pytest.mark.parametrize("frames, rate", [(24, 24), (25, 25), (29, 30000 / 1001), (30, 30)])
def test_smpte_time_ignores_tempo(tmp_path, frames, rate):
    division = (256 - frames) << 8 | 4
    deck = play(tmp_path, smf("00 FF 51 03 01 00 00" + TWO_NOTES + END, division=division))
    assert deck.notes[1][0] == pytest.approx(1000 * 100 / (4 * rate), abs=0.001)


def test_each_piece_of_type_2_has_its_own_tempo(tmp_path):
    deck = play(tmp_path, smf("00 FF 51 03 0F 42 40" + TWO_NOTES + END, TWO_NOTES + END, kind=2))
    assert [time for time, _ in deck.notes] == [0, 1000, 2000, 2500]


CLEAN = smf(TWO_NOTES + END)
ODD = {
    "riff": b"RIFF" + struct.pack("<I", len(CLEAN) + 12) + b"RMIDdata" +
            struct.pack("<I", len(CLEAN)) + CLEAN + b"LIST\4\0\0\0INFO",
    "unknown chunk": CLEAN[:14] + chunk(b"XFIH", b"MTrk junk") + CLEAN[14:],
    "long header": chunk(b"MThd", CLEAN[8:14] + b"\0\0") + CLEAN[14:],
    "trailing bytes": CLEAN + b"\x1a" * 50,
    "status after meta": smf("00 90 3C 40  00 FF 01 01 41  64 3C 00  00 3E 40  64 3E 00" + END),
    "nonsense key": smf("00 FF 59 02 63 FF" + TWO_NOTES + END),
    "events after the end": smf(TWO_NOTES + END + "00 90 40 40"),
}


@pytest.mark.parametrize("oddity", ODD)
def test_odd_files_play_like_clean_ones(tmp_path, oddity):
    deck = play(tmp_path, ODD[oddity])
    assert deck.notes == [(0, 60), (500, 62)] and deck.ends == [1000]
    assert not deck.reports("warning")


def test_a_truncated_track_plays_what_is_there_and_warns(tmp_path):
    deck = play(tmp_path, CLEAN[:-5])
    assert deck.notes == [(0, 60), (500, 62)]
    assert deck.at(500)[-1] == "80 3E 00"
    assert "offset" in deck.reports("warning")[0] and "truncated" in deck.reports("warning")[0]


def test_sysex_packets_are_joined(tmp_path):
    track = "00 F0 02 7D 01  0A F7 02 02 F7  00 F7 03 90 3C 40  0A 80 3C 00"
    deck = play(tmp_path, smf(track + END))
    assert_events(deck.events, [(0, "F0 7D 01 02 F7"), (50, "90 3C 40"), (100, "80 3C 00")])


@pytest.mark.parametrize("data, cause", [
    (b"", "empty"),
    (b"RIFF\0\0\0\0WAVEfmt " + bytes(99), "not a MIDI file"),
    (CLEAN[:10], "inside its header"),
    (CLEAN[:14], "before its first track"),
    (smf(END, division=0), "division"),
    (smf(END, kind=7), "type"),
    (smf("00 3C 40" + END), "offset 23"),
    (smf("FF FF FF FF FF 90 3C 40" + END), "four bytes"),
    (smf("00 FF 01 7F 41", TWO_NOTES + END), "past the end of its track"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_damaged_file_gives_one_error_and_the_song_plays_on(tmp_path, data, cause):
    (tmp_path / "bad.mid").write_bytes(data)
    deck = Deck(tmp_path, song(tmp_path, "C4 D4")).run({0: "play", 100: "read bad.mid"},
                                                       allow_errors=True)
    assert len(deck.result.errors) == 1
    assert "bad.mid" in deck.reports("error")[0] and cause in deck.reports("error")[0]
    assert deck.notes == [(0, 60), (500, 62)]


def test_text_from_a_file_is_one_inert_symbol(tmp_path):
    texts = [b"; pd quit, $1 {x} [y]", b"12", b"caf\xe9\r\n", b"a" * 2000]
    file = mido.MidiFile()
    file.add_track().extend(mido.MetaMessage("marker", text=text.decode("latin-1"), time=1)
                            for text in texts)
    file.save(tmp_path / "text.mid")
    deck = Deck(tmp_path, "text.mid")
    codes = deck.patch.chain("route marker", "symbol", "list fromsymbol", "list length")
    deck.patch.connect(deck.box, 2, codes[0])
    deck.patch.listen(codes[-1], 0, "lengths")
    deck.run({0: "play"})
    assert deck.reports("marker")[0] == texts[0].decode()
    assert deck.reports("marker")[2] == "café  "
    assert [atoms[0] for _, atoms in deck.result.heard["lengths"]] == [21, 2, 7, 900]


def test_karaoke_text_is_reported_as_lyrics(tmp_path):
    path = corpus("midi/test-karaoke-kar.mid")
    deck = Deck(tmp_path).run({0: f"read {word(path)}, play"}, 12)
    sung = [message.text for message in mido.MidiFile(path)
            if message.type == "text" and not message.text.startswith("@")][1:]  # after a remark
    assert len(sung) > 20 and deck.reports("lyric") == sung


def test_open_loads_in_the_background(tmp_path):
    (tmp_path / "test.mid").write_bytes(CLEAN)
    deck = Deck(tmp_path).answer(2, "route loaded", "speed 100, play")
    deck.patch.connect(deck.box, 1, deck.patch.object("s done"))
    deck.run({0: "open test.mid"}, 60, realtime=True, until="done")
    assert [key for _, key in deck.notes] == [60, 62] and deck.reports("length") == [1000]


def test_without_a_file_it_plays_the_demo(tmp_path):
    deck = Deck(tmp_path).run({0: "bang"}, 60)
    assert len(deck.ends) == 1
    assert {data[0] & 15 for _, data in deck.events if is_note_on(data)} == {0, 1, 2, 3, 4, 9}
