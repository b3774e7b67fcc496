"""Each stated limit is refused by name under a cap on memory. `make bench` has the times."""

import pytest

from support.oversized import cap_memory, past_each_limit
from support.pd import render
from support.places import aliquot


@pytest.mark.once
def test_a_file_past_a_limit_is_refused_with_that_limit(tmp_path):
    for what, arguments, limit in past_each_limit(tmp_path):
        done = aliquot(*arguments, check=False, preexec_fn=cap_memory)
        cause = done.stderr.replace(str(tmp_path), "").replace("long.wav", "").replace(",", "")
        assert done.returncode == 1 and limit in cause and "out of memory" not in cause, what


@pytest.mark.parametrize("box, limit", [
    ("partials~ -max 5000000", "4194304"), ("partials~ -out 65", "64"), ("partials~ -in 65", "64"),
    ("synth~ -voices 1e+09", "16384"), ("resynth~ -voices 4097", "4096"),
    ("operators~ -voices 1025", "1024"), ("dpcm~ -voices 1025", "1024"),
    ("wola~ -store 3601", "3600")])
def test_a_flag_past_its_limit_refuses_the_object(tmp_path, box, limit):
    run = render(tmp_path, box, seconds=0.01, outputs=0, allow_errors=True)
    assert limit in run.errors[0] and "couldn't create" in run.log
    assert run.peak_bytes < 500e6
