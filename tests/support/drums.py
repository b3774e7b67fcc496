"""Sounds and kits for the tests of DPCM, and a decoder written from docs/formats/dpcm.md."""

import struct
import zlib

import numpy as np
from scipy.io import wavfile

from support.places import aliquot

SIGNATURE = b"aliquot-dpcm 1\n"
FIELDS = "<BHIIfBB16h"


def write_sound(path, samples, rate=48000):
    """`samples` has one row for each channel, or is one row."""
    wavfile.write(path, rate, np.float32(samples).T)
    return path


def sine(frequency_hz, seconds=0.5, rate=48000, amplitude=0.5):
    return amplitude * np.sin(2 * np.pi * frequency_hz * np.arange(round(seconds * rate)) / rate)


def thump(frames=6000, seed=1):
    """A falling tone and a burst of noise. Its very first sample is loud."""
    n = np.arange(frames)
    noise = np.random.default_rng(seed).normal(0, 0.1, frames) * np.exp(-n / 400)
    return 0.5 * np.cos(0.02 * n + 3 * -np.expm1(-n / 300)) * np.exp(-n / 1500) + noise


def encode(folder, name, samples, rate=48000, codec="adaptive"):
    plain = write_sound(folder / f"{name}.wav", samples, rate)
    aliquot("encode", "--codec", codec, plain, folder / f"{name}.dpcm")
    return folder / f"{name}.dpcm"


def write_kit(folder, *lines, name="test.kit"):
    (folder / name).write_text("\n".join(["aliquot-kit 1", *lines, ""]), encoding="utf-8")
    return name


def error_ratio_db(original, copy):
    return 10 * np.log10(np.sum(original ** 2) / np.sum((original - copy) ** 2))


def sealed(body):
    return body + struct.pack("<I", zlib.crc32(body))


def header(data):
    codec, channels, rate, frames, peak, scale, count, *levels = struct.unpack_from(
        FIELDS, data, len(SIGNATURE))
    start = len(SIGNATURE) + struct.calcsize(FIELDS)
    predictors = list(struct.iter_unpack("<4h", data[start:start + 8 * count]))
    return dict(classic=codec == 1, channels=channels, rate=rate, frames=frames, peak=peak,
                scale=scale, levels=levels, predictors=predictors, start=start + 8 * count)


def _decode_block(head, choice, codes, past):
    scale = choice % 32
    if scale == 0:
        past += [0] * 64
        return
    weights = (head["predictors"] + [(0, 0, 0, 0)] * 8)[choice // 32]
    for code in (nibble for byte in codes for nibble in (byte & 15, byte >> 4)):
        step = head["levels"][code] * (256 if scale % 2 else 181) >> (31 - scale) // 2
        guess = sum(weight * past[-1 - age] for age, weight in enumerate(weights)) + 2048 >> 12
        past.append((guess + step + 2 ** 31) % 2 ** 32 - 2 ** 31)


def decode(path):
    """The samples of a .dpcm file, with one row for each channel."""
    data = path.read_bytes()
    assert data.startswith(SIGNATURE) and data == sealed(data[:-4])
    head = header(data)
    size = 32 if head["classic"] else 33
    channels = [[0] * 4 for _ in range(head["channels"])]
    for index, start in enumerate(range(head["start"], len(data) - 4, size)):
        block = data[start:start + size]
        choice = head["scale"] if head["classic"] else block[0]
        _decode_block(head, choice, block[-32:], channels[index % len(channels)])
    whole = np.clip(np.array(channels)[:, 4:4 + head["frames"]], -2 ** 22, 2 ** 22)
    return np.float32(whole) * np.float32(head["peak"] / 2 ** 22)
