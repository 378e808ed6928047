"""Which of an oscilloscope's inputs a trace's name says that it is. Nothing is guessed."""

import re
import unicodedata

INPUT_WORD = r"channel|chan|ch|kanaal|kanal|canale|canal|voie|канал|通道|채널"
_INPUT = re.compile(
    rf"(?<![a-z0-9])(?:(?:{INPUT_WORD})[ _.-]*([0-9]{{1,3}}|[a-h])|c([0-9]{{1,3}}))v?(?![a-z0-9])"
)
_BARE = re.compile(r"([1-8]|[a-d])|([1-8])v")
_WORKED_OUT = re.compile(
    r"(?<![a-z])(math|ref|fft|func|function|mem|memory|min|max|minimum|maximum|rms|mean|avg)(?![a-z])"
    r"|^[fmrz][0-9]$|^[0-9a-d] *[-+*/] *[0-9a-d]$|[*×]|^-|\w\(\s*(ch?[0-9]|[a-d])\s*\)"
)


def input_number(name: str) -> int | None:
    """2 for `CH2`, `2`, `Channel B` or `Rail (C2)`. None for `CH1-CH2`, `Math 2` or `col2`."""
    plain = _plain(name)
    found = [bare] if (bare := _BARE.fullmatch(plain)) else list(_INPUT.finditer(plain))
    if len(found) != 1 or _WORKED_OUT.search(plain):
        return None
    tag = found[0][1] or found[0][2]
    return int(tag) if tag.isdigit() else ord(tag) - ord("a") + 1


def names_an_input(name: str) -> bool:
    """Whether it mentions one in so many words. A bare `A` or `C` might be a unit."""
    return bool(_INPUT.search(_plain(name)))


def is_worked_out(name: str) -> bool:
    """Whether the trace is a sum, a stored reference or the like, and so no input's own."""
    plain = _plain(name)
    return bool(_WORKED_OUT.search(plain)) or len(_INPUT.findall(plain)) > 1


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name[:200]).casefold().strip()
