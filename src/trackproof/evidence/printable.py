"""Text from a file that may be forged must not be able to write lines of its own on a terminal."""


def printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
