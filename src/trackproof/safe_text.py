"""Other people's text, made safe to show: one function for each place that it may go."""

import unicodedata

# Readings are joined to their units by these.
_NO_BREAK_SPACES = "\u00a0\u202f"
# These would reorder the words round them, so that a name could be made to read as another.
_REORDERING = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """For one line of a terminal or a log. Whatever it would obey is spelt out, like `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _NO_BREAK_SPACES else ascii(c)[1:-1] for c in text)


def quoted(text: str, longest: int = 60) -> str:
    """For a message: short, printable and in quotation marks."""
    return f"'{printable(text if len(text) <= longest else f'{text[:longest]}…')}'"


def one_line(text: str) -> str:
    """For a sentence that takes in a paragraph: its lines run on."""
    return " ".join(text.split())


def visible(text: str) -> str:
    """For a PDF, a workbook or XML. What no font or file could hold is spelt like `[U+0007]`."""
    if text.isprintable():
        return text
    return "".join(f"[U+{ord(each):04X}]" if _is_hidden(each) else each for each in text)


def _is_hidden(character: str) -> bool:
    if character in "\t\r\n":
        return False
    return character in _REORDERING or unicodedata.category(character) in ("Cc", "Cs", "Co", "Cn")
