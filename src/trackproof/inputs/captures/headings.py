"""What a text export says about its columns: names, units and the oscilloscope's settings."""

import re
import unicodedata
from dataclasses import dataclass

from trackproof.inputs.captures.layout import Layout, cell_at, is_number
from trackproof.inputs.values import BadValue, exact_quantity

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "milli": 1e-3, "u": 1e-6, "μ": 1e-6, "micro": 1e-6}
_PREFIXES |= {"n": 1e-9, "nano": 1e-9, "p": 1e-12, "к": 1e3, "м": 1e-3, "мк": 1e-6, "н": 1e-9}
_PREFIXES |= {"kilo": 1e3, "千": 1e3, "毫": 1e-3, "微": 1e-6, "纳": 1e-9}
_SECONDS = "s sec secs second seconds sekunde sekunden seconde secondes segundo segundos с 秒"
SECONDS = {p + name: size for p, size in _PREFIXES.items() for name in _SECONDS.split()}
SECONDS |= {"min": 60.0}
_VOLTS = "v volt volts voltio voltios в 伏"
VOLTS = {p + name: size for p, size in _PREFIXES.items() for name in _VOLTS.split()}
_OTHER_UNIT = re.compile(
    r"[kmgunμ]?(a|amps?|amperes?|w|watts?|hz|hertz|va|ω|ohms?)|db\w*|°\w?|%|divs?|counts?|adc|lsb"
)
_TIME = re.compile(
    r"(time|zeit|temps|tiempo|tempo|tijd|tid|czas|aika|время|时间|時間|시간|t$|x axis)"
)
_COUNTER = re.compile(r"(index|sequence|samples?|points?|nr?|no\.?|#|)$")
_BRACKET = re.compile(r"\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")
_LAST_WORD = re.compile(r"(\s*\bin |\s*/ ?|[_, ]+)([^\s_/]+)$")
_MERELY_VALUE = re.compile(r"(value|volts?|waveform data|)$")

INTERVAL = ("increment", "sampleinterval", "samplingperiod", "hresolution", "timeinterval", "tinc")
RATE = ("samplerate", "samplingrate")
START = ("start", "hoffset", "t0")
LENGTH = ("recordlength", "memorylength", "blocksize", "segmentsize", "size")
_NAME = ("source", "tracename", "channel")
_X_UNIT = ("horizontalunits", "horizontalunit", "hunit", "xunit")
_Y_UNIT = ("verticalunits", "verticalunit", "vunit", "yunit", "units")
_OTHER_SETTING = re.compile(r"#\w+=|.*:$|(horizontal|vertical|trigger|probe|firmware) ", re.I)


@dataclass(frozen=True)
class Heading:
    name: str = ""
    unit: str = ""
    """As typed; empty if the file gives none."""

    @property
    def seconds(self) -> float | None:
        return SECONDS.get(_plain(self.unit))

    @property
    def volts(self) -> float | None:
        return VOLTS.get(_plain(self.unit))

    @property
    def is_time(self) -> bool:
        return bool(self.seconds or _TIME.match(_plain(self.name).replace("-", " ")))

    @property
    def is_counter(self) -> bool:
        return bool(_COUNTER.match(_plain(self.unit or self.name)))


class Settings:
    """Named values from above or beside the samples, with one value for each channel."""

    def __init__(self, layout: Layout) -> None:
        self._values: dict[str, list[str]] = {}
        for cells in (*layout.above, *layout.beside):
            self._add_row([cell for cell in cells if cell])
        if len(layout.above) > 1:  # Rigol puts `Start` and `Increment` over their values
            for name, value in zip(*layout.above[-2:], strict=False):
                if _key(name) in ("start", "increment"):
                    self._values[_key(name)] = [value]

    def _add_row(self, cells: list[str]) -> None:
        for at, cell in enumerate(cells):
            name, sign, value = re.sub(":(?=.)", "=", cell, count=1).partition("=")
            if sign and value:
                self._values.setdefault(_key(name), []).append(value.strip())
            elif not is_number(cell) and (at % 2 == 0 or cell == cells[0]):
                # Side by side, each channel repeats the name before its own value.
                values = [
                    each.rpartition(":")[2].strip() for each in cells[at + 1 :] if each != cell
                ]
                self._values.setdefault(_key(cell), values)

    def has(self, name: str) -> bool:
        return name in self._values

    def texts(self, *names: str) -> list[str]:
        return next((self._values[name] for name in names if self._values.get(name)), [])

    def number(self, *names: str, unit: str = "") -> float | None:
        text = next(iter(self.texts(*names)), "").replace("(", "").replace(")", "")
        try:
            return float(exact_quantity(text, unit, "," if "," in text else "."))
        except BadValue:
            return None

    @property
    def x_unit(self) -> str:
        return next(iter(self.texts(*_X_UNIT)), "")

    def describe(self, heading: Heading, channel: int, channels: int) -> Heading:
        """A channel's heading, completed from the settings."""
        names = self.texts(*_NAME)
        units = [unit for unit in self.texts(*_Y_UNIT) if not is_number(unit)]
        name = "" if _MERELY_VALUE.match(_plain(heading.name)) else heading.name
        name = name or (names[channel] if len(names) == channels else heading.name)
        return Heading(name, heading.unit or (units[min(channel, len(units) - 1)] if units else ""))


def read_headings(layout: Layout) -> tuple[dict[int, Heading], bool]:
    """Each column's heading, and whether the headings are too few for the columns."""
    rows = [[cell_at(cells, n) for n in layout.columns] for cells in layout.above[-3:]]
    are_settings = [_is_setting(cells, layout) for cells in layout.above[-3:]]
    units = names = [""] * len(layout.columns)
    garbled = len(rows) > 1 and not any(are_settings[-2:]) and all(map(is_number, rows[-1][1:]))
    if garbled and all(_heading(cell, "").unit for cell in rows[-2]):
        # A first sample whose time is unreadable must not hide the units above it.
        del rows[-1], are_settings[-1]
    if rows and not are_settings[-1] and _is_units_row(rows[-1]):
        units = [cell.strip("()[] ") for cell in rows.pop()]
        are_settings.pop()
    if rows and not are_settings[-1] and sum(map(bool, rows[-1])) > (len(names) > 1):
        names = rows[-1]
    headings = [_heading(name, unit) for name, unit in zip(names, units, strict=True)]
    too_few = (any(names) or any(units)) and not (names[-1] or units[-1])
    return dict(zip(layout.columns, headings, strict=True)), too_few


def _is_setting(cells: list[str], layout: Layout) -> bool:
    known = (*INTERVAL, *RATE, *LENGTH, *_X_UNIT, *_Y_UNIT, "waveformdata")
    if cells[0] and layout.columns[0] > 0:
        return layout.columns[0] == 1
    return _key(cells[0]) in known or bool(_OTHER_SETTING.match(cells[0]))


def _is_units_row(cells: list[str]) -> bool:
    if all(re.fullmatch(r"[(\[].*[)\]]|", cell) for cell in cells):
        return any(cells)
    return any(cells[1:]) and all(_is_unit(c) or c in ("sequence", "") for c in map(_plain, cells))


def _heading(cell: str, unit: str) -> Heading:
    cell = cell[:200]
    for found in _BRACKET.finditer(cell):
        name = cell[: found.start()] + cell[found.end() :]
        # A time's bracket is its unit, known or not; a channel's may be a label.
        if _is_unit(_plain(found[1])) or Heading(name).is_time:
            return Heading(re.sub("(?i)[_ ]voltage$", "", name), unit or found[1])
    if last := _LAST_WORD.search(cell):
        word = _plain(last[2])
        # `Channel A` is not in amperes, but `CH1 in A` is.
        if word in SECONDS or word in VOLTS or (last[1].strip("_, ") and _is_unit(word)):
            return Heading(cell[: last.start()], unit or last[2])
    if _plain(cell) in SECONDS or _plain(cell) in VOLTS:
        return Heading(cell, unit or cell)
    if re.match("freq", _plain(cell)):
        return Heading(cell, unit or "Hz")
    return Heading(cell, unit)


def _is_unit(plain: str) -> bool:
    return plain in SECONDS or plain in VOLTS or bool(_OTHER_UNIT.fullmatch(plain))


def _plain(text: str) -> str:
    """Case is dropped: in a capture, MS and MV can only be milliseconds and millivolts."""
    return unicodedata.normalize("NFKC", text).casefold().strip("()[] ")


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
