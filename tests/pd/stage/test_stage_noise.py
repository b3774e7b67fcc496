"""The spectrum stage's three kinds of noise."""

import numpy as np
import pytest

from support.measure import db, fit_sines, rms
from support.pd import render
from support.stage import (CHORD_HZ, INSTRUMENTS, band_rms, chord, plain_amps, pulsing, steady,
                           words)

each_object = pytest.mark.parametrize("name", [*INSTRUMENTS, "wola~"])
each_instrument = pytest.mark.parametrize("name", INSTRUMENTS)


def around_partials(samples):
    """The amplitude of a sine with the power that lies around each of the chord's partials."""
    edges = [0, 250, 900, 3000, 24000]
    return np.sqrt(2) * np.array([band_rms(samples, *pair) for pair in zip(edges, edges[1:])])


@each_object
def test_thirty_two_noise_bands_each_have_their_level(tmp_path, name):
    edges = np.geomspace(40, 20000, 33)
    levels = 0.02 * 10 ** (np.random.default_rng(2).uniform(-6, 0, 32) / 20)
    bands = words(np.column_stack([edges[:-1], edges[1:], levels]))
    noise = render(tmp_path, f"{name} -out 1", [(0, f"noise-bands {bands}")], 40).sound[0]
    found = np.array([band_rms(noise, *pair) for pair in zip(edges, edges[1:])])
    assert np.abs(db(found / levels)).max() < 1


@pytest.mark.parametrize("rate", [22050, 48000, 96000])
@pytest.mark.parametrize("low_hz, high_hz", [(0, 30), (45, 56), (100, 200), (600, 900),
                                             (1000, 1010), (2000, 10000)])
def test_a_lone_band_has_its_level_and_sharp_edges(tmp_path, rate, low_hz, high_hz):
    events = [(0, f"noise-bands {low_hz} {high_hz} 0.1")]
    noise = render(tmp_path, "partials~", events, 20, rate=rate).sound[0]
    assert abs(db(rms(noise) / 0.1)) < 0.5
    skirt_hz = 20 if high_hz < 600 else 150
    outside = np.hypot(band_rms(noise, 0, low_hz - skirt_hz, rate),
                       band_rms(noise, high_hz + skirt_hz, rate, rate))
    assert db(outside / 0.1) < -25


@pytest.mark.parametrize("message", ["noise-bands 20 20000 0.1", "noise-bands 3000 3200 0.1",
                                     "freq 5000, amp 0.5, noisiness 1",
                                     "freq 5000, amp 0.5, reflect 10"])
def test_noise_does_not_buzz_at_the_hop_rate_or_any_slower_one(tmp_path, message):
    # Fresh random bins in each hop would pulse 4% deep under this window.
    noise = steady(render(tmp_path, "partials~", [(0, message)], 120))[0]
    assert pulsing(noise, 64) < 0.005
    assert pulsing(noise, 512) < 0.03


@each_instrument
@pytest.mark.parametrize("shares", [[1], [0.3], [0.8, 0, 0.1, 0.5]])
def test_noisiness_turns_its_share_of_each_partial_into_noise(tmp_path, name, shares):
    sound = steady(chord(tmp_path, name, settings=f"noisiness {words(shares)}", seconds=10))[0]
    assert np.abs(db(around_partials(sound) / plain_amps(name))).max() < 0.5
    tones = np.abs(fit_sines(sound[:192000], CHORD_HZ)[0]) / plain_amps(name)
    assert np.abs(1 - tones ** 2 - np.resize(shares, 4)).max() < 0.07


@each_instrument
def test_reflected_noise_takes_the_shape_of_the_spectrum(tmp_path, name):
    plain, reflected = (steady(chord(tmp_path, name, settings=f"eq 1 0, reflect {amount}",
                                     seconds=10))[0] for amount in (0, 0.5))
    noise = reflected - plain
    assert np.abs(db(around_partials(noise) / (0.5 * plain_amps(name)))).max() < 1
    assert db(band_rms(noise, 2500, 6000) / rms(noise)) < -60


def test_reflected_noise_follows_live_sound(tmp_path):
    tone = 0.5 * np.sin(2 * np.pi * 3000 * np.arange(5 * 48000) / 48000)
    run = render(tmp_path, "wola~", [(0, "reflect 1")], 5.5, inputs={0: tone})
    noise = run.sound[0, 512:512 + len(tone)] - tone
    assert abs(db(band_rms(noise, 2700, 3300) / rms(tone))) < 1
    assert not run.between(5.1, 5.5).any()


@each_object
@pytest.mark.parametrize("correlation", [0, 0.3, 0.8, 1])
def test_noise_bands_have_the_correlation_that_is_set(tmp_path, name, correlation):
    events = [(0, f"noise-bands 50 600 0.1 2000 9000 0.1, correlation {correlation}")]
    sound = render(tmp_path, f"{name} -out 3", events, 8).sound
    assert np.abs(np.corrcoef(sound)[np.triu_indices(3, 1)] - correlation).max() < 0.05
    assert np.abs(db(sound.std(axis=1) / np.hypot(0.1, 0.1))).max() < 0.3


@each_instrument
@pytest.mark.parametrize("noise", ["noisiness 1", "noisiness 0.4", "reflect 1"])
@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_the_noise_of_partials_has_that_correlation_too(tmp_path, name, noise, correlation):
    sound = steady(chord(tmp_path, name, "-out 2", f"{noise}, correlation {correlation}", 12))
    pieces = sound[:, :11 * 48000].reshape(2, 11, 48000)  # the chord repeats every second
    assert abs(np.corrcoef((pieces - pieces.mean(axis=1, keepdims=True)).reshape(2, -1))[0, 1]
               - correlation) < 0.05


@each_instrument
def test_a_seed_repeats_the_noise_exactly(tmp_path, name):
    noise = "noisiness 0.5, reflect 0.2, noise-bands 100 9000 0.1, correlation 0.5"
    first, again, other = (chord(tmp_path, name, "-out 2", f"{noise}, seed {seed}", 0.3).sound
                           for seed in (7, 7, 8))
    assert np.array_equal(first, again)
    assert rms(first - other) > 0.1


def test_eq_shapes_noise_and_an_empty_message_ends_it(tmp_path):
    events = [(0, "noise-bands 1000 9000 0.2, eq 4990 0 5010 -20"), (4000, "noise-bands")]
    run = render(tmp_path, "partials~", events, 4.2)
    noise = run.between(0, 4)
    assert abs(db(band_rms(noise, 2000, 4000) / 0.1)) < 0.5
    assert abs(db(band_rms(noise, 6000, 8000) / 0.01)) < 0.5
    assert not run.between(4.01, 4.2).any()
