"""The grammar of SCPI: headers, chains of commands, and parameters."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")

ERRORS = {
    -102: "Syntax error",
    -104: "Data type error",
    -108: "Parameter not allowed",
    -109: "Missing parameter",
    -113: "Undefined header",
    -114: "Header suffix out of range",
    -131: "Invalid suffix",
    -221: "Settings conflict",
    -222: "Data out of range",
    -224: "Illegal parameter value",
    -230: "Data corrupt or stale",
    -350: "Queue overflow",
}
_MARKS = {"[": "(?:", "]": ")?", "{": "(?:", "}": ")", "#": r"(\d{0,3})", "?": r"\?", "*": r"\*"}
_MULTIPLIERS = {"": 1.0, "K": 1e3, "M": 1e-3, "U": 1e-6, "N": 1e-9}
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)\s*([A-Z]*)")
_SUFFIX = re.compile(r"([KMUN]?)(?:V|VPP|VRMS|A|S|HZ|OHM)?")
_PIECE = {
    mark: re.compile(rf"""(?:[^{mark}"'(]+|"[^"]*"|'[^']*'|\([^)]*\)|["'(])*""") for mark in ";,"
}


class Refusal(Exception):
    """An entry for the error queue."""

    def __init__(self, code: int, text: str = "") -> None:
        self.code, self.text = code, text or ERRORS[code]


def short(word: str) -> str:
    return re.sub("[a-z]", "", word)


def pattern(header: str) -> re.Pattern[str]:
    """A header as manuals print it: CAPitals for short, [optional], {either|or}, # a number."""

    def translate(found: re.Match[str]) -> str:
        return _MARKS.get(word := found[0]) or f"(?:{word.upper()}|{short(word)})"

    return re.compile(re.sub(r"[A-Za-z_]+|[][{}#?*]", translate, header))


def _split(text: str, mark: str) -> Iterator[str]:
    at = 0
    while at <= len(text) and (piece := _PIECE[mark].match(text, at)):
        yield piece[0].strip()
        at = piece.end() + 1


def units(message: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each command's full header and parameters. Without a leading colon it stays in its branch."""
    path = ""
    for unit in filter(None, _split(message, ";")):
        header, *rest = unit.split(None, 1)
        header = header.upper()
        if not header.startswith("*"):
            header = header[1:] if header.startswith(":") else path + header
            path = header[: header.rfind(":") + 1]
        yield header, tuple(_split(rest[0], ",")) if rest else ()


def number(text: str, low: float = -math.inf, high: float = math.inf) -> float:
    text = text.upper()
    limit = {"MIN": low, "MINIMUM": low, "MAX": high, "MAXIMUM": high}.get(text, math.inf)
    if math.isfinite(limit):
        return limit
    if not (found := _NUMBER.fullmatch(text)):
        raise Refusal(-104)
    if not (suffix := _SUFFIX.fullmatch(found[2])):
        raise Refusal(-131)
    value = float(found[1]) * (1e6 if found[2] in ("MHZ", "MOHM") else _MULTIPLIERS[suffix[1]])
    return within(value, low, high)


def within(value: float, low: float, high: float) -> float:
    if not (math.isfinite(value) and low - abs(low) * 1e-9 <= value <= high + abs(high) * 1e-9):
        raise Refusal(-222)
    return value


def at_least(value: float, steps: tuple[float, ...]) -> float:
    """The lowest step that covers a value, as when a range is chosen."""
    for step in steps:
        if abs(value) <= step * (1 + 1e-9):
            return step
    raise Refusal(-222)


def one_two_five(value: float) -> float:
    """The nearest step of a knob that goes 1, 2, 5, 10."""
    power = math.floor(math.log10(value))
    steps = (float(f"{digit}e{power}") for digit in (1, 2, 5, 10))
    return min(steps, key=lambda step: abs(math.log(step / value)))


def channel_list(text: str) -> list[int]:
    if not re.fullmatch(r"\(@(\d{3}(:\d{3})?(,\d{3}(:\d{3})?)*)?\)", text := text.replace(" ", "")):
        raise Refusal(-102)
    channels: list[int] = []
    for first, last in re.findall(r"(\d{3})(?::(\d{3}))?", text):
        channels += range(int(first), int(last or first) + 1)
    return channels


def block(data: bytes, digits: int = 0) -> bytes:
    count = str(len(data)).zfill(digits)
    return f"#{len(count)}{count}".encode() + data


@dataclass(frozen=True)
class Kind(Generic[T]):
    """How a parameter is read, and how it is given back."""

    parse: Callable[[str], T]
    show: Callable[[T], str]


def real(low: float = -math.inf, high: float = math.inf, form: str = "+.8E") -> Kind[float]:
    return Kind(lambda text: number(text, low, high), lambda value: format(value, form))


def whole(low: int, high: int, form: str = "+d") -> Kind[int]:
    return Kind(lambda text: round(number(text, low, high)), lambda value: format(value, form))


def stepped(steps: tuple[float, ...], form: str = "+.8E") -> Kind[float]:
    def parse(text: str) -> float:
        lowest = text.upper().startswith("MIN")
        return steps[0] if lowest else at_least(number(text, 0, steps[-1]), steps)

    return Kind(parse, lambda value: format(value, form))


def flag(off: str = "0", on: str = "1") -> Kind[bool]:
    def parse(text: str) -> bool:
        word = text.upper()
        return word == "ON" if word in ("ON", "OFF") else round(number(word)) != 0

    return Kind(parse, lambda value: on if value else off)


def words(choices: str, *, long: bool = False) -> Kind[str]:
    """One of these, kept in its short form."""
    known = {form: word for word in choices.split() for form in (short(word), word.upper())}

    def parse(text: str) -> str:
        if text.upper() not in known:
            raise Refusal(-224)
        return short(known[text.upper()])

    return Kind(parse, lambda value: known[value].upper() if long else value)


FLAG = flag()
