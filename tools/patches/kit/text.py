"""How Pd stores the text of a box in a file, and how it wraps that text on the screen."""

import re
from collections.abc import Iterable

FONT_SIZE = 12
CHARACTER_WIDTH = 7
LINE_HEIGHT = 16
DEFAULT_COLUMNS = 60

_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_WORD = re.compile(r"[,;]|(?:\\.|[^\s,;])+")


def number(value: float) -> str:
    """A number as Pd prints it: six significant digits."""
    return f"{value:g}"


def numbers(values: Iterable[float]) -> str:
    """A list of numbers for a message box."""
    return " ".join(number(value) for value in values)


def escape(text: str, prose: bool = False) -> str:
    """The file form of what one would type into a box.

    Pd would turn the "440." that ends a sentence into 440, so in prose such words become symbols.
    """
    words = []
    for word in _WORD.findall(text):
        if word in ",;":
            word = "\\" + word
        elif prose and _NUMBER.fullmatch(word) and number(float(word)) != word:
            word = "\\" + word
        words.append(word.replace("$", "\\$"))
    return " ".join(words)


def symbol(text: str, empty: str = "empty") -> str:
    """The file form of a label or of a send or receive name."""
    if _NUMBER.fullmatch(text):
        return "\\" + text
    return re.sub(r"([ ,;$\\])", r"\\\1", text) or empty


def wrap(text: str, columns: int = 0) -> list[str]:
    """The lines that Pd draws: it breaks after each semicolon, and at spaces to fit the box."""
    limit = columns or DEFAULT_COLUMNS
    shown = re.sub(r" ([,;])", r"\1", " ".join(_WORD.findall(text))).replace("; ", ";\n")
    lines = []
    for rest in shown.split("\n"):
        while len(rest) > limit:
            space = rest.rfind(" ", 0, limit + 1)
            lines.append(rest[:space] if space >= 0 else rest[:limit])
            rest = rest[space + 1:] if space >= 0 else rest[limit:]
        lines.append(rest)
    return lines
