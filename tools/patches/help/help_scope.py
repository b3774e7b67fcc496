"""Help for [scope~]."""

from ..kit import Help, feed, say, slide


def build() -> Help:
    page = Help(
        "scope~", "waveform and spectrum of any signal",
        "The waveform holds a periodic sound still. In the spectrum a sine of amplitude 1 reaches "
        "0 dB, and equal distances are equal numbers of hertz, so harmonics stand evenly spaced.")
    page.sheet.example("osc~", [slide("", 50, 2000, 220, "frequency in Hz", log=True)],
                       then=["clip~ -0.4 0.4"])

    topic = page.topic("zoom", "choose the axes",
                       "The arguments set the same three things as these messages. Pd's audio "
                       "must be on.")
    topic.example("aliquot/scope~ 2000 10 1", [
        feed("phasor~ 200", "-~ 0.5"),
        slide("top $1", 500, 20000, 2000, "right edge of the spectrum in Hz", log=True),
        slide("span $1", 2, 500, 10, "width of the waveform in ms", log=True),
        say("range 1", "height of the waveform"),
        say("range 0", "follow the signal"),
    ], outputs=0)

    page.reference(
        arguments=[("TOP SPAN RANGE", "as the messages below (5000, 20 and 0)")],
        inlets=[("left", "the signal, and messages")],
        messages=[("top HZ", "the highest frequency shown, 100 to 96000"),
                  ("span MS", "the time shown, 1 to 500"),
                  ("range AMPLITUDE", "the top of the waveform, or 0 to follow the signal")])
    page.see_also("spectrum", "output~")
    return page
