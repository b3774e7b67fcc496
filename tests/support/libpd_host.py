"""A small libpd host, run as a process of its own so that a crash cannot take the tests with it.

    libpd_host.py LIBPD SEARCH_FOLDER PATCH BLOCKS EVENTS_JSON OUT.npy

EVENTS_JSON maps a block's number to bytes. As in Pd itself, each byte goes to [midiin], and each
whole message to [notein], [ctlin] and the rest.
"""

import ctypes
import json
import os
import sys

import mido
import numpy as np

RATE = 48000
BLOCK = 64


def deliver(pd, message):
    if message.type in ("note_on", "note_off"):
        velocity = message.velocity if message.type == "note_on" else 0
        pd.libpd_noteon(message.channel, message.note, velocity)
    elif message.type == "control_change":
        pd.libpd_controlchange(message.channel, message.control, message.value)
    elif message.type == "program_change":
        pd.libpd_programchange(message.channel, message.program)
    elif message.type == "pitchwheel":
        pd.libpd_pitchbend(message.channel, message.pitch)
    elif message.type == "aftertouch":
        pd.libpd_aftertouch(message.channel, message.value)


def main(library, search_folder, patch, blocks, events, out):
    pd = ctypes.CDLL(library, mode=ctypes.RTLD_GLOBAL)
    pd.libpd_openfile.restype = ctypes.c_void_p
    assert pd.libpd_init() == 0 and pd.libpd_init_audio(0, 1, RATE) == 0
    pd.libpd_add_to_search_path(os.fsencode(search_folder))
    folder, name = os.path.split(os.fsencode(patch))
    assert pd.libpd_openfile(name, folder)
    script, parser = json.loads(events), mido.Parser()
    sound = np.zeros((int(blocks), BLOCK), np.float32)
    for number, block in enumerate(sound):
        for byte in script.get(str(number), []):
            pd.libpd_midibyte(0, byte)
            parser.feed_byte(byte)
            for message in parser:
                deliver(pd, message)
        pd.libpd_process_float(1, None, block.ctypes.data_as(ctypes.c_void_p))
    np.save(out, sound.ravel())


if __name__ == "__main__":
    main(*sys.argv[1:])
