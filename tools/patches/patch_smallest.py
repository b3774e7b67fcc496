"""The smallest useful patch."""

from .kit import Comment, Obj, Patch
from .kit.page import OUTPUT_SWITCH
from .kit.piano import key_offset


def build() -> Patch:
    patch = Patch("smallest")
    keyboard, synth = Obj("aliquot/keyboard").at(20, 50), Obj("aliquot/synth~ gm.bank").at(20, 180)
    output = Obj("aliquot/output~").at(20, 220)
    patch.chain(Obj("aliquot/midi").at(20, 14), keyboard, synth, output)
    patch.chain(synth[1], output[1])
    patch.add(Comment("switch the sound on, then play").at(252, 222))
    patch.add(Obj(patch.DECLARATION).at(352, 14))
    patch.click(output, OUTPUT_SWITCH)
    patch.click(keyboard, key_offset(60))
    return patch
