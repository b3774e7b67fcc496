"""Models, recordings and their measures, for the tests of analysis and resynthesis."""

import struct
import subprocess

import mido
import numpy as np
from scipy import signal
from scipy.io import wavfile

from support.measure import db, rms
from support.pd import read_sound
from support.places import aliquot

SOUND_FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
# Name: General MIDI program from 0, and key.
SAMPLED_NOTES = {"violin": (40, 59), "cello": (42, 43), "trumpet": (56, 69), "clarinet": (71, 55),
                 "saxophone": (65, 62), "bassoon": (70, 46), "guitar": (24, 52),
                 "vibraphone": (11, 84), "bells": (14, 67), "voice": (53, 57),
                 "low-piano": (0, 36), "harpsichord": (6, 64)}


def save(path, samples, rate=48000):
    wavfile.write(path, rate, np.float32(samples))
    return path


def harmonics(pitch_hz, count=10, seconds=1.0, rate=48000):
    """Harmonic h has amplitude 0.2 / h, and all of them start as cosines."""
    times = np.arange(round(seconds * rate)) / rate
    return sum(0.2 / h * np.cos(2 * np.pi * h * pitch_hz * times) for h in range(1, count + 1))


def thump(seconds=0.5, rate=48000):
    """A drum: a burst of noise below 300 Hz that dies away in a few cycles, under a steady tone."""
    times = np.arange(round(seconds * rate)) / rate
    noise = np.random.default_rng(1).standard_normal(len(times))
    burst = signal.sosfilt(signal.butter(4, 300, fs=rate, output="sos"), noise)
    return 3 * burst * np.exp(-30 * times) + 0.02 * np.sin(2 * np.pi * 1000 * times)


def drawn_notes(count, seed):
    """(program, key) at random, among General MIDI's pitched instruments and voices."""
    random = np.random.default_rng(seed)
    programs = np.r_[0:48, 52:54, 56:61, 64:80, 104:112]
    return [(int(random.choice(programs)), int(random.integers(40, 85))) for _ in range(count)]


def sampled_note(folder, program, key):
    """Two seconds of a recorded instrument from FluidSynth's sound font, dry, at 44.1 kHz."""
    song = mido.MidiFile()
    song.add_track().extend([mido.Message("program_change", program=program),
                             mido.Message("note_on", note=key, velocity=100),
                             mido.Message("note_off", note=key, time=2000)])
    song.save(folder / "note.mid")
    subprocess.run(["fluidsynth", "-niq", "-R0", "-C0", "-r44100", "-g1", "-Ofloat", "-o",
                    "synth.dynamic-sample-loading=1", "-F", folder / "note.wav", SOUND_FONT,
                    folder / "note.mid"], check=True, capture_output=True)
    fade = np.sin(np.pi / 2 * np.minimum(np.arange(88200, 0, -1) / 4410, 1)) ** 2
    return save(folder / f"{program}-{key}.wav",
                read_sound(folder / "note.wav")[1][0, :88200] * fade, 44100)


def analyzed(folder, recording, *options, name="model.sdif"):
    """The model of a sound file, or of samples at 48 kHz."""
    if isinstance(recording, np.ndarray):
        recording = save(folder / "recording.wav", recording)
    aliquot("analyze", *options, recording, folder / name)
    return folder / name


def rendered(model, *options):
    aliquot("render", *options, model, model.with_suffix(".out.wav"))
    return read_sound(model.with_suffix(".out.wav"))[1][0]


def ser_db(original, copy):
    """The waveform's signal-to-error ratio."""
    return db(rms(original)) - db(rms(original - copy))


def third_octaves_db(samples, rate):
    """The energy in each third octave from 50 Hz to 16 kHz."""
    power = np.abs(np.fft.rfft(samples)) ** 2
    edges = 1000 * 2 ** ((np.arange(-13, 14) - 0.5) / 3)
    sums = np.histogram(np.fft.rfftfreq(len(samples), 1 / rate), edges, weights=power)[0]
    return 10 * np.log10(sums[edges[1:] < 0.46 * rate])


def greedy_overlap_add(samples, count=20, hop=220):
    """The plain greedy method, as a peer: pick the highest peak, subtract it, and repeat."""
    window = signal.windows.hann(2 * hop, sym=False)
    padded = np.pad(samples, (hop, 2 * hop))
    frames = np.lib.stride_tricks.sliding_window_view(padded, 2 * hop)[::hop]
    left, steps = frames.copy(), np.arange(2 * hop)
    for _ in range(count):
        peaks = np.argmax(np.abs(np.fft.rfft(left * window, 4096)), axis=1)
        angles = 2 * np.pi / 4096 * np.outer(peaks, steps)
        basis = np.stack([np.cos(angles), np.sin(angles)], axis=1)
        gram = (basis * window) @ basis.transpose(0, 2, 1) + 1e-6 * np.eye(2)
        weights = np.linalg.solve(gram, (basis * window) @ left[:, :, None])
        left -= (weights * basis).sum(axis=1)
    out = np.zeros(len(padded))
    for index, frame in enumerate((frames - left) * window):
        out[index * hop:(index + 2) * hop] += frame
    return out[hop:hop + len(samples)]


def read_sdif(path):
    """(frame type, time, matrix type, values) for each matrix of numbers."""
    data, offset, found = path.read_bytes(), 16, []
    while offset < len(data):
        frame, _, time, _, count = struct.unpack_from(">4sIdII", data, offset)
        offset += 24
        for _ in range(count):
            matrix, kind, rows, columns = struct.unpack_from(">4sIII", data, offset)
            if kind in (4, 8):
                values = np.frombuffer(data, f">f{kind}", rows * columns, offset + 16)
                found.append((frame, time, matrix, values.reshape(rows, columns).astype(float)))
            offset += 16 + (rows * columns * (kind & 255) + 7) // 8 * 8
    return found


def track_frames(path, kind=b"1TRC"):
    return [(time, values) for _, time, matrix, values in read_sdif(path) if matrix == kind]


def sdif_frame(kind, time, rows, width=4, stream=0):
    values = np.array(rows, f">f{width}").reshape(len(rows), -1 if len(rows) else 4)
    body = struct.pack(">4sIII", kind, width, *values.shape) + values.tobytes()
    body += bytes(-len(body) % 8)
    return struct.pack(">4sIdII", kind, 16 + len(body), time, stream, 1) + body


def write_sdif(path, frames):
    path.write_bytes(b"SDIF" + struct.pack(">III", 8, 3, 1) + b"".join(frames))
    return path


def write_partials(path, partials):
    """SPEAR's partials format. Each partial is a list of (seconds, Hz, amplitude)."""
    lines = ["par-text-partials-format", "point-type time frequency amplitude",
             f"partials-count {len(partials)}", "partials-data"]
    for index, points in enumerate(partials):
        lines.append(f"{index} {len(points)} {points[0][0]} {points[-1][0]}")
        lines.append(" ".join(str(number) for point in points for number in point))
    path.write_text("\n".join(lines) + "\n")
    return path


def steady_model(path, partials, seconds=1):
    """A model of steady partials, from {Hz: amplitude}."""
    return write_partials(path, [[(0, hz, level), (seconds, hz, level)]
                                 for hz, level in partials.items()])
