"""Makes any text safe to show, without dropping any of it."""

import unicodedata

# These would reorder the words round them, so that a name could be made to read as another.
_REORDERING = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def visible(text: str) -> str:
    """Spell out, like `[U+0007]`, each character that no font or XML file could hold."""
    if text.isprintable():
        return text
    return "".join(f"[U+{ord(each):04X}]" if _is_hidden(each) else each for each in text)


def _is_hidden(character: str) -> bool:
    if character in "\t\r\n":
        return False
    return character in _REORDERING or unicodedata.category(character) in ("Cc", "Cs", "Co", "Cn")


def shorten(text: str, most: int) -> str:
    """For a heading or a summary whose whole text stands elsewhere in the document."""
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def sentence(text: str) -> str:
    """Capitalise the first word, unless it is a name or a symbol such as `kV` or `s12`."""
    first = text.partition(" ")[0].rstrip(":,;")
    plain = first.islower() and first.isascii() and first.replace("-", "").isalpha()
    return text[0].upper() + text[1:] if plain else text
