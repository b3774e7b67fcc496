"""Banks, programs and errors of [operators~], and the instruments that it ships with."""

import itertools

import numpy as np
import pytest

from support.measure import amplitudes, db, key_hz, level_db
from support.pd import Patch, render
from support.places import LIBRARY, ROOT, aliquot

MONO = "operators~ -out 1"
BANK = LIBRARY / "soundbanks" / "fm.ops"
HEAD = "aliquot-operators 1\ninstrument 1 test\n"


def test_it_plays_with_no_arguments(tmp_path):
    run = render(tmp_path, "operators~", [(100, "60 100")], 0.3)
    assert not run.between(0, 0.1).any()
    assert -30 < level_db(run.between(0.15, 0.3)) < -10


def test_the_shipped_instruments_differ_keep_their_level_and_end(tmp_path):
    count = int(aliquot("check", BANK).stdout.split("instruments")[0].split()[-1])
    assert count >= 16
    spectra = []
    for program in range(1, count + 1):
        run = render(tmp_path, f"{MONO} fm.ops",
                     [(0, f"pgm {program}, 57 100"), (1000, "57 0"), (14000, "info")], 14.1)
        assert -22 < db(np.abs(run.sound).max()) < -9, program
        assert run.reports("voices") == [[0]], program
        spectrum = np.abs(np.fft.rfft(run.between(0, 1).reshape(10, -1) * np.hanning(4800)))
        spectra.append(np.sqrt(spectrum / spectrum.sum()).ravel())
    assert max(a @ b for a, b in itertools.combinations(spectra, 2)) < 0.97


@pytest.mark.parametrize("program, formant_hz", [(5, 730), (5, 1090), (5, 2440), (17, 2290)])
def test_the_vowels_have_their_formants(tmp_path, program, formant_hz):
    run = render(tmp_path, f"{MONO} fm.ops", [(0, f"pgm {program}, vibrato 5 0, 48 100")], 0.6)
    harmonics = key_hz(48) * np.arange(1, 25)
    levels = amplitudes(run.between(0.2, 0.6), harmonics)
    peaks = harmonics[1:-1][(levels[1:-1] >= levels[:-2]) & (levels[1:-1] >= levels[2:])]
    assert np.abs(peaks - formant_hz).min() < key_hz(48)


def test_the_printed_program_assembles_to_the_same_sound(tmp_path):
    algorithm = "algorithm 3>2*0.5>1 1>3 4>2 4>4 4>out2"
    first = render(tmp_path, "operators~", [(0, f"{algorithm}, disassemble, print, 60 100")], 0.1)
    lines = [" ".join(f"{atom:g}" if isinstance(atom, float) else atom for atom in atoms)
             for atoms in first.reports("instruction")]
    second = render(tmp_path, "operators~", [(0, f"assemble {' '.join(lines)}, 60 100")], 0.1)
    assert level_db(first.sound) > -30
    assert np.array_equal(first.sound, second.sound)
    assert lines[-1] == "COM" and all(line in first.log for line in lines)


def test_graph_reports_carriers_below_their_modulators(tmp_path):
    shapes = render(tmp_path, MONO, [(0, "algorithm 3>2>1 4>1 2>3, graph")], 0.01).reports("graph")
    assert shapes[0] == ["clear"]
    assert {tuple(shape[:3]) for shape in shapes if len(shape) == 7} == {
        ("path", 3, 2), ("path", 2, 1), ("path", 4, 1), ("feedback", 2, 3)}
    boxes = {shape[1]: shape for shape in shapes if len(shape) == 4}
    assert [boxes[n][0] for n in (1, 2, 3, 4)] == ["carrier"] + 3 * ["modulator"]
    assert 0 == boxes[1][3] < boxes[2][3] == boxes[4][3] < boxes[3][3]
    assert boxes[2][2] < boxes[1][2] < boxes[4][2]


def test_write_keeps_the_bank_and_every_edit(tmp_path):
    edits = ("pgm 3 2, edit 2, op 1 ratio 1.37 level 0.123456, vibrato 4 30, pgm 9 5, edit 5, "
             "assemble OP 0 (A1++) OP 3 (A1) WOB COM, assemble lighter OP 0 PAN COM, op 2 fixed 77")
    play = [(10 + 20 * n, f"pgm {n + 1} 1, {50 + n} 90 1") for n in range(20)]
    play.append((10, "pgm 3 2, 60 100 2, pgm 9 5, 64 100 5, pgm 3 6, 67 100 6"))
    first = render(tmp_path, "operators~ fm.ops", [(0, f"{edits}, write my bank.ops"), *play], 0.5)
    second = render(tmp_path, "operators~", [(0, "read my bank.ops"), *play], 0.5)
    unedited = render(tmp_path, "operators~ fm.ops", play, 0.5)
    assert np.array_equal(first.sound, second.sound)
    assert level_db(first.sound - unedited.sound) > -40


def test_convert_writes_a_bank_that_reads_the_same(tmp_path):
    source = ROOT / "tests" / "formats" / "version-1.ops"
    aliquot("convert", source, tmp_path / "copy.ops")
    assert (aliquot("check", tmp_path / "copy.ops").stdout.splitlines()[1:]
            == aliquot("check", source).stdout.splitlines()[1:])


@pytest.mark.parametrize("encoding, line_end", [("utf-8-sig", "\r\n"), ("utf-16", "\r")])
def test_a_bank_reads_as_editors_save_it(tmp_path, encoding, line_end):
    text = BANK.read_text(encoding="utf-8").upper().replace("  ", "\t").replace("\n", line_end)
    (tmp_path / "saved.ops").write_bytes(text.encode(encoding))
    notes = [(0, "60 100, pgm 15, 64 100, pgm 20, 67 100")]
    saved, clean = (render(tmp_path, f"{MONO} {name}", notes, 0.1)
                    for name in ("saved.ops", "fm.ops"))
    assert np.array_equal(saved.sound, clean.sound)


@pytest.mark.parametrize("message, text, cause", [
    ("read bad.ops", "assemble\nOP 0\nJUMP\nCOM\nend", "bad.ops: line 5: unknown instruction"),
    ("read bad.ops", "assemble\nOP 0\nPAN\nend", "bad.ops: line 5: missing COM"),
    ("read bad.ops", "assemble\nSET A1 32\nOP 0\nCOM",
     "bad.ops: line 5: OP: address A1 = 32 is out"),
    ("read bad.ops", "assemble\nOP 0\nWOB (A2++)\nWOB\nCOM", "bad.ops: line 6: output 2"),
    ("read bad.ops", "algorithm 1\nop 1 level 0,5",
     "bad.ops: line 4: the level \"0,5\" has a comma"),
    ("read none.ops", "", "none.ops"),
    ("assemble OP 0 (A1) JUMP 4 COM", "", "assemble: instruction 2: unknown instruction"),
    ("assemble OP 0 (A1) PAN", "", "instruction 2: missing COM"),
    ("assemble OP 0 WOB (A2++) WOB COM", "", "instruction 3: WOB: address A2 = 1 is out of range"),
    ("assemble", "", "missing COM"),
    ("algorithm 33>1", "", "algorithm: there is no operator 33"),
    ("algorithm 1>out2", "", "there is no out2"),
    ("algorithm", "", "expected an operator's number"),
    ("op 1 level 0.9 ratio -1", "", "op: the ratio must be from 0"),
    ("op 0 level 1", "", "the operator's number must be from 1 to 32"),
    ("op 1 level 1e+30", "", "the level must be from 0 to 100"),
    ("op 1", "", "expected ratio"),
    ("edit 17", "", "the channel must be from 1 to 16"),
    ("gain -1", "", "the gain must be from 0")])
def test_bad_input_is_one_error_and_the_old_program_plays_on(tmp_path, message, text, cause):
    (tmp_path / "bad.ops").write_text(HEAD + text)
    notes = [(0, "algorithm 3>2>1, 60 100"), (40, "67 100")]
    clean = render(tmp_path, MONO, notes, 0.1)
    run = render(tmp_path, MONO, [*notes, (20, message)], 0.1, allow_errors=True)
    assert len(run.errors) == 1 and cause in run.errors[0]
    assert len(run.reports("error")) == 1
    assert np.array_equal(run.sound, clean.sound)


def test_check_names_the_line_of_a_fault(tmp_path):
    (tmp_path / "bad.ops").write_text(HEAD + "algorithm 2>1\nop 2 adsr 1 2\n")
    done = aliquot("check", tmp_path / "bad.ops", check=False)
    assert done.returncode != 0 and "line 4: the sustain level is missing" in done.stderr


def test_sounding_notes_outlive_their_bank(tmp_path):
    notes = [(0, "pgm 2, 60 100, 67 100")]
    loads = [(20, "read other.ops"), (40, "algorithm 1 2, read other.ops")]
    (tmp_path / "other.ops").write_text(HEAD + "algorithm 1")
    kept, replaced = (render(tmp_path, f"{MONO} fm.ops", notes + more, 0.2) for more in ([], loads))
    assert np.array_equal(kept.sound, replaced.sound)


def test_open_loads_in_the_background(tmp_path):
    patch = Patch(tmp_path)
    synth = patch.object("aliquot/operators~")
    loaded, done = patch.chain("route loaded", "t b")
    patch.connect(synth, 2, loaded)
    patch.chain(done, patch.message("pgm 2, info; finished bang"), synth)
    patch.listen(synth, 2)
    patch.send(0, synth, "open fm.ops")
    assert patch.run(20, realtime=True, until="finished").reports("instrument") == [["bell"]]
