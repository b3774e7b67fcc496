"""The ringtone: the smallest hybrid of additive voices and compressed drums."""

from .kit import Canvas, Obj, Page, say, switch

BANK, KIT, SONG = "four.bank", "ringtone/ringtone.kit", "ringtone/ringtone.song"
SEQUENCER = f"aliquot/sequencer {SONG}"
SYNTH = f"aliquot/synth~ -voices 8 -out 1 -drums 10 {BANK}"
DRUMS = f"aliquot/dpcm~ -voices 3 -out 1 -drums 10 -align {KIT}"


def _band() -> Canvas:
    band = Canvas("synthesizer")
    inlet, outlet = Obj("inlet"), Obj("outlet~")
    band.chain(inlet, SYNTH, outlet)
    band.chain(inlet, DRUMS, outlet)
    return band


def build() -> Page:
    page = Page("ringtone", "ringtone", "a whole band in 16 KB")
    sheet = page.sheet
    sheet.text(
        "The synthesizer of a telephone of 2004: 8 voices of 16 partials, 4 instruments and 3 "
        "drums. Its bank, kit and song together take less than 16 KB.",
        "It was made for 22050 Hz, and the drums are stored at that rate. To hear all of it so, "
        "choose 22050 in Pd's audio settings, or start Pd with -r 22050.")
    sheet.example(SEQUENCER, [
        say("play", plays=True), say("stop"), switch("loop $1", "keep ringing"),
    ], then=[_band()])
    sheet.side_text("Inside [pd synthesizer]:", f"[{SYNTH}]", f"[{DRUMS}]")
    page.footer("see also", [(f"{name}-help", name) for name in ("synth~", "dpcm~", "sequencer")]
                + [("overview", "overview")])
    return page
