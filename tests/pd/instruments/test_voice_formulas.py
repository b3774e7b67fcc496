"""Formulas as Pd delivers them to [voice~]."""

import re

import numpy as np
import pytest

from support.measure import amplitudes, cents, db, peak_hz
from support.pd import Patch, render, word

N = np.arange(1, 9)
SETUP = "partials 8, 400, velocity 0.5"


def gains(run, start_s=0.2, frequencies=400 * N):
    return 16 * amplitudes(run.between(start_s, start_s + 0.1), frequencies)


@pytest.mark.parametrize("formula, expected", [
    ("1/n", 1 / N),
    ("1 / n * 0.123456 - -1e-01", 0.123456 / N + 0.1),
    ("0.5", 0.5 + 0 * N),
    (r"pow(n\, -2)", N ** -2.0),
    (r"if(n % 2 \\\, 1 \\\, 0.25 )", np.where(N % 2, 1, 0.25)),
    ("f0/f * v", 0.5 / N),
    ("a + b*(n == c) + d", 0.125 + 0.5 * (N == 3)),
    ("1/(n-3)", np.array([1 / 2, 1, 0, 1, 1 / 2, 1 / 3, 1 / 4, 1 / 5])),
    ("", 1 + 0 * N),
])
def test_the_amp_formula_gives_each_gain(tmp_path, formula, expected):
    run = render(tmp_path, "voice~", [
        (0, f"amp-formula 0, {SETUP}"),
        (50, f"amp-formula {formula}, a 0.25, b 0.5, c 3, d -0.125")], 0.3)
    assert gains(run) == pytest.approx(expected, abs=1e-4)


def test_time_counts_from_each_start(tmp_path):
    run = render(tmp_path, "voice~", [(0, "amp-formula exp(-t*n)/n"), (100, SETUP),
                                      (700, "velocity 0.5")], 1.2)
    for start_s, t in (0.25, 0.2), (0.55, 0.5), (1.05, 0.4):
        assert db(gains(run, start_s + 128 / 48000)) == pytest.approx(db(np.exp(-t * N) / N),
                                                                      abs=0.06)


def test_the_ratio_formula_moves_partials_through_the_bands(tmp_path):
    run = render(tmp_path, "voice~", [
        (0, f"{SETUP}, bands 0 4000, levers 127 47, amp-formula 400/f"),
        (50, "ratio-formula n*sqrt(1+0.004*n*n)")], 0.4)
    frequencies = 400 * N * np.sqrt(1 + 0.004 * N * N)
    for hz in frequencies:
        heard = peak_hz(run.between(0.2, 0.4), low_hz=hz - 100, high_hz=hz + 100)
        assert cents(heard, hz) == pytest.approx(0, abs=0.05)
    assert db(gains(run, 0.2, frequencies)) == pytest.approx(
        db(400 / frequencies) - frequencies / 100, abs=0.02)


def test_ratios_in_any_order_find_their_bands(tmp_path):
    run = render(tmp_path, "voice~", [
        (0, "partials 60, 100, ratio-formula n*23%61, levers" + " 127 87" * 10 + ", bands"
         + "".join(f" {300 * k}" for k in range(1, 21)) + ", velocity 1")], 0.4)
    frequencies = 100 * np.arange(1, 61)
    assert db(60 * amplitudes(run.between(0.1, 0.4), frequencies)) == pytest.approx(
        np.interp(frequencies, 300 * np.arange(1, 21), [0, -20] * 10), abs=0.02)


def test_a_ratio_without_a_value_silences_that_partial(tmp_path):
    run = render(tmp_path, "voice~", [(0, f"ratio-formula n*(n-2)/(n-2)*(1-2*(n==5)), {SETUP}")])
    assert gains(run) == pytest.approx([1, 0, 1, 1, 0, 1, 1, 1], abs=1e-4)


@pytest.mark.parametrize("formula, complaint", [
    ("1/x", "column 3, at 'x': unknown name x"),
    ("1/n^2", "pow(x, y)"),
    ("exp(-t", "column 4, at '(-t': this bracket is never closed"),
    ("pow(n, 2)", "type each comma as"),
    ("1 2", "an operator is missing"),
    ("n + " * 300 + "1", "longer than 1000"),
    ("(" * 40 + "n" + ")" * 40, "nested more than 32"),
], ids=range(7))
def test_a_wrong_formula_is_explained_and_the_old_one_stays(tmp_path, formula, complaint):
    run = render(tmp_path, "voice~", [(0, f"amp-formula 1/n, {SETUP}"),
                                      (50, f"amp-formula {formula}")], 0.3, allow_errors=True)
    assert complaint in run.errors[0] and run.reports("error")
    assert gains(run) == pytest.approx(1 / N, abs=1e-4)


def test_a_formula_may_be_one_symbol_or_come_from_a_list(tmp_path):
    patch = Patch(tmp_path)
    source, voice = patch.chain("list prepend amp-formula", "aliquot/voice~")
    patch.send(0, voice, SETUP)
    patch.send(0, source, r"symbol min(1\,\ 3\ /\ n)")
    patch.record(voice)
    assert gains(patch.run(0.3)) == pytest.approx(np.minimum(1, 3 / N), abs=1e-4)


@pytest.mark.parametrize("formula", [
    "1 + n * 2 - n / 4 - 1", "(n > 2 && n <= 5 || n == 8) + (n != 3 == n < 6)",
    "n % 3 + n * 1.5 % 4", "(n & 3 | 4) + (n << 1 >> 2) + !(n - 2)", "abs(~n + 4)",
    "int(n / 3) + rint(n / 2) + floor(n / 5) + ceil(n / 7)", "ln(n) + log(n) + log10(n)",
    "fmod(n, 2.5) + modf(n / 3) + fact(n / 3)", "atan2(n, 2) + tanh(n / 9) + erf(n / 5)",
    "mtof(n) - ftom(n + 8) / 9 + dbtorms(90 + n)", "if(n < 4, min(n, 2), max(n, 6)) + pow(n, .3)"])
def test_a_formula_means_what_it_means_in_expr(tmp_path, formula):
    patch = Patch(tmp_path)
    expr = patch.object("expr " + re.sub(r"\bn\b", "$f1", formula))
    voice = patch.object("aliquot/voice~")
    patch.listen(expr, 0)
    patch.record(voice)
    patch.send(0, expr, ", ".join(map(str, N)))
    patch.send(0, voice, f"{SETUP}, amp-formula " + word(f"({formula})/16"))
    run = patch.run(0.3)
    assert 16 * gains(run) == pytest.approx([atoms[0] for _, atoms in run.heard["report"]],
                                            abs=1e-3)


def test_an_escaped_comma_survives_saving_the_patch(tmp_path):
    (tmp_path / "kept.pd").write_text(
        "#N canvas 0 0 500 400 12;\n#X obj 10 10 loadbang;\n#X obj 10 90 outlet;\n"
        "#X msg 10 40 amp-formula min(1\\,3/n) * pow(n \\\\\\, 0);\n"
        "#X connect 0 0 2 0;\n#X connect 2 0 1 0;\n")
    for _ in range(2):
        patch = Patch(tmp_path)
        voice = patch.chain("kept", "aliquot/voice~")[1]
        patch.send(0, voice, SETUP)
        patch.send(1, "pd-kept.pd", "menusave")
        patch.record(voice)
        assert gains(patch.run(0.3)) == pytest.approx(np.minimum(1, 3 / N), abs=1e-4)
