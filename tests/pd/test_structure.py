"""The lint's rules about folders and modules find what they are meant to find, in made-up trees."""

from pathlib import PurePosixPath

import pytest

from tools import structure

pytestmark = pytest.mark.once


def tree(files):
    return {PurePosixPath(name): text for name, text in files.items()}


def including(name):
    return f'#include "{name}"\n'


def test_a_folder_may_hold_thirty_files_and_no_more():
    paths = [PurePosixPath(f"docs/{number}.md") for number in range(31)]
    assert structure.crowded_folders([*paths[:30], PurePosixPath("docs/more/0.md")]) == []
    assert len(structure.crowded_folders(paths)) == 1


@pytest.mark.parametrize("path, name, cause", [
    ("core/instruments/synth/a.c", "core/midi/b.h", None),
    ("core/instruments/synth/formats/a.c", "core/instruments/synth/b.h", None),
    ("core/instruments/synth/formats/a.c", "core/base/file.h", None),
    ("core/dsp/filterbank/a.c", "core/dsp/b.h", None),
    ("synth~.c", "host/stage/b.h", None),
    ("core/midi/a.c", "core/songs/b.h", "below"),
    ("core/dsp/a.c", "core/dsp/filterbank/b.h", "below"),
    ("core/instruments/synth/a.c", "core/instruments/voice/b.h", "below"),
    ("host/a.c", "glue/voice/b.h", "below"),
    ("core/instruments/synth/a.c", "core/base/file.h", "handle files"),
    ("core/instruments/synth/a.c", "core/midi/formats/b.h", "handle files"),
    ("core/instruments/synth/formats/a.c", "core/stage/stage.h", "engine"),
    ("core/misc/a.c", "core/base/b.h", "no layer")])
def test_a_file_includes_only_what_lies_below_it(path, name, cause):
    faults = structure.misplaced_includes(tree({path: including(name), name: ""}))
    assert [cause in fault for fault in faults] == ([True] if cause else [])


@pytest.mark.parametrize("name", ["m_pd.h", "fftw3.h", "sndfile.h"])
def test_the_core_at_large_includes_no_outside_library(name):
    assert len(structure.misplaced_includes(tree({"core/midi/a.c": f"#include <{name}>\n"}))) == 1


@pytest.mark.parametrize("header, users, faults", [
    ("host/a.h", 2, 0), ("host/a.h", 1, 1), ("glue/one/a.h", 1, 0), ("glue/one/a.h", 2, 1)])
def test_glue_lies_with_those_who_use_it(header, users, faults):
    files = {name: including(header) for name in ["one~.c", "two.c"][:users]}
    assert len(structure.misplaced_glue(tree({**files, header: ""}))) == faults


def test_a_function_is_static_or_declared_in_its_own_header():
    source = "static int one(void) {\n}\nconst int *two(int a,\n    int b) {\n}\n"
    declaration = "const int *two(int a, int b);"
    assert structure.undeclared_functions(tree({"a.c": source, "a.h": declaration})) == []
    (fault,) = structure.undeclared_functions(
        tree({"a.c": source, "a.h": "/* two() */", "b.h": declaration}))
    assert "two" in fault


def test_a_circle_of_calls_is_found_through_several_modules_and_inline_functions():
    files = {"a.c": "void fa(void) {\n    fb();\n}\n", "b.c": "void fb(void) {\n    fc();\n}\n",
             "c.h": "static inline void fc(void) {\n    /* fa() */\n}\n"}
    assert structure.circular_calls(tree(files)) == []
    files["c.h"] = files["c.h"].replace("/* fa() */", "fa();")
    assert len(structure.circular_calls(tree(files))) == 1
