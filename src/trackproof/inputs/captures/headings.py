"""What a text export says about its columns: names, units and the oscilloscope's settings."""

import re
import unicodedata
from dataclasses import dataclass

from trackproof.inputs.captures.layout import Layout, cell_at, is_number
from trackproof.inputs.captures.names import INPUT_WORD, input_number, names_an_input
from trackproof.inputs.values import BadValue, exact_quantity

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "milli": 1e-3, "u": 1e-6, "μ": 1e-6, "micro": 1e-6}
_PREFIXES |= {"n": 1e-9, "nano": 1e-9, "p": 1e-12, "к": 1e3, "м": 1e-3, "мк": 1e-6, "н": 1e-9}
_PREFIXES |= {"kilo": 1e3, "千": 1e3, "毫": 1e-3, "微": 1e-6, "纳": 1e-9}
_SECONDS = "s sec secs second seconds sekunde sekunden seconde secondes segundo segundos с 秒"
SECONDS = {p + name: size for p, size in _PREFIXES.items() for name in _SECONDS.split()}
SECONDS |= {"min": 60.0}
_VOLTS = "v vdc volt volts voltio voltios в 伏"
VOLTS = {p + name: size for p, size in _PREFIXES.items() for name in _VOLTS.split()}
_OTHER_UNIT = re.compile(
    r"(milli|kilo|[kmgunμкм毫])?(a|amps?|amp[eè]res?|а|安|w|watts?|wh|hz|hertz|var?|ω|ohms?|pa|bar)"
    r"|m?[av] ?(rms|pp|pk|ac)|m?a ?dc|db(m|u|m?v|μv|fs)?|[°˚] ?\w?|deg(ree)?s?([ _.]*\w+)?|celsius"
    r"|fahrenheit|kelvin|[cfk]|%.*|percent|rh|rad|rpm|psi\w?|[mk]?m|k?g|k?n|divs?|counts?|adc|lsb"
    r"|codes?|raw|logic|\w{1,2}/\w{1,3}"
)
_OTHER_QUANTITY = re.compile(
    r"(?<![a-z])(current|amps?|amperes?|strom|courant|corriente|temp|temp[eé]ratur[ea]?|humidity"
    r"|watts?|pressure|resistance|angle|events?|alarm|marker|status|logic|digital)(?![a-z])"
    r"|^(i|power|phase)[ _]?[0-9]*$|^i_|^d[0-9]+$|电流|温度|電流|ток"
)
_PROBE = re.compile(r"(probe )?([x×] ?[0-9]+|[0-9]+ ?[x×]|[0-9]+:[0-9]+)( probe)?|ac|dc|min|max")
_EXTREME = re.compile(r"[\s_(\[.-]*(?<![a-z])(min|max)(?:imum)?(?![a-z])[\s_)\].]*", re.IGNORECASE)
_MINIMUM = re.compile(r"(?i)[\s_(\[]min[)\]]?$")  # and not minutes
_CLOCK_OR_DATE = re.compile(r"[0-9]{1,2}:[0-9]{2}|[0-9]{1,4}([-/.])\w{1,3}\1[0-9]{1,4}")
_TIME = re.compile(
    r"(time|zeit|temps|tiempo|tempo|tijd|tid|czas|aika|время|时间|時間|시간|t$|x axis|x_value)"
)
_COUNTER = re.compile(r"(index|sequence|samples?|points?|nr?|no\.?|#|)$")
_BRACKET = re.compile(r"\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")
_LAST_WORD = re.compile(r"(\s*\bin |\s*/ ?|[_, ]+)([^\s_/]+)$")
_MERELY_VALUE = re.compile(r"(value|volts?|waveform data|)$")

INTERVAL: tuple[str, ...] = (
    "increment",
    "sampleinterval",
    "samplingperiod",
    "hresolution",
    "timeinterval",
    "tinc",
)
INTERVAL += ("deltax",)
RATE = ("samplerate", "samplingrate")
START = ("start", "hoffset", "t0", "x0")
LENGTH = ("recordlength", "memorylength", "blocksize", "segmentsize", "size", "samples")
_NAME = ("source", "tracename", "channel")
_X_UNIT = ("horizontalunits", "horizontalunit", "hunit", "xunit", "xunits", "xunitlabel")
_Y_UNIT = (
    "verticalunits",
    "verticalunit",
    "vunit",
    "yunit",
    "yunits",
    "yunitlabel",
    "units",
    "unit",
)
_OWN_UNIT = re.compile(r"(.+?)(vertical|v|y)?units?")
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
    def is_other_quantity(self) -> bool:
        """Whether its name says that it is no voltage, such as `Feed current`."""
        name = _plain(self.name)
        return bool(_OTHER_QUANTITY.search(name)) and "volt" not in name

    @property
    def extreme(self) -> tuple[str, str] | None:
        """`("CH1", "max")` for `CH1 MAX`, one side of an envelope."""
        found = _EXTREME.search(self.name)
        return (_EXTREME.sub(" ", self.name).strip(), found[1].lower()) if found else None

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
                if at == 0 and _key(cell) in (*_NAME, *_Y_UNIT):  # or each has a block of rows
                    self._values.setdefault(_key(cell), []).extend(values)
                else:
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
        others = [each for each in self.texts("xdimension") if not Heading(each).is_time]
        return next(iter(self.texts(*_X_UNIT) or others), "")

    def describe(self, headings: list[Heading]) -> list[Heading] | None:
        """The channels' headings, completed. None if the units cannot be matched to them."""
        names = self.texts(*_NAME)
        units = [u for u in self.texts(*_Y_UNIT) if not is_number(u) and _plain(u) not in SECONDS]
        if len(units) != len(headings):
            if len(set(map(_plain, units))) > 1 and not all(each.unit for each in headings):
                return None
            units = (units or [""])[:1] * len(headings)
        own_units = {
            found[1]: values[0]
            for key, values in self._values.items()
            if values and (found := _OWN_UNIT.fullmatch(key))
        }
        described = []
        for at, heading in enumerate(headings):
            name = heading.name
            if len(names) == len(headings) and _MERELY_VALUE.match(_plain(name)):
                name = names[at]
            unit = heading.unit or own_units.get(_key(name)) or units[at] or _unknown_unit(name)
            described.append(Heading(name, unit))
        return described


def read_headings(layout: Layout) -> tuple[dict[int, Heading], bool]:
    """Each column's heading, and whether the headings are too few for the columns."""
    blank = units = names = [""] * len(layout.columns)
    rows = [
        blank if _is_setting(cells, layout) else [cell_at(cells, n) for n in layout.columns]
        for cells in layout.above[-4:]
    ]
    # A remark, a rule or a garbled first sample must not hide the units above it.
    telling = [at for at, row in enumerate(rows) if _gives_units(row)]
    if telling and not any(Heading(cell).is_time for cell in rows[-1]):
        del rows[telling[-1] + 1 :]
    if len(rows) > 1 and _is_units_row(rows[-2]) and not _is_units_row(rows[-1]):
        rows[-2:] = rows[-1], rows[-2]
    if rows and _is_units_row(rows[-1]):
        units = [cell.strip("()[] ") for cell in rows.pop()]
    if rows and sum(map(bool, rows[-1])) > (len(names) > 1):
        names = rows[-1]
    headings = [_heading(name, unit) for name, unit in zip(names, units, strict=True)]
    too_few = (any(names) or any(units)) and not (names[-1] or units[-1])
    return dict(zip(layout.columns, _with_letter_units(headings), strict=True)), too_few


def _is_setting(cells: list[str], layout: Layout) -> bool:
    known = (*INTERVAL, *RATE, *LENGTH, *_X_UNIT, *_Y_UNIT, "waveformdata", "tracename")
    values = [cell for n in layout.columns if n and (cell := cell_at(cells, n))]
    if values and all(map(_CLOCK_OR_DATE.match, values)):
        return True
    if len(values) > 1 and len(set(values)) == 1 and is_number(values[0]):
        return True
    if cells[0] and layout.columns[0] > 0:
        return layout.columns[0] == 1 and _key(cells[0]) != "xvalue"
    return _key(cells[0]) in known or bool(_OTHER_SETTING.match(cells[0]))


def _gives_units(cells: list[str]) -> bool:
    """Whether this row has a word for each column, among them the time or a unit."""
    headings = [_heading(cell, "") for cell in cells]
    in_words = all(cell and not is_number(cell) for cell in cells)
    return _is_units_row(cells) or (in_words and any(h.is_time or h.volts for h in headings))


def _is_units_row(cells: list[str]) -> bool:
    if all(re.fullmatch(r"[(\[].*[)\]]|", cell) for cell in cells):
        return any(cells)
    plain = [_plain(cell) for cell in cells]
    if plain[0] in SECONDS and any(each in VOLTS for each in plain):
        return True  # whatever else is beside seconds and volts is a unit too
    return any(cells[1:]) and all(_is_unit(each) or each in ("sequence", "") for each in plain)


def _heading(cell: str, unit: str) -> Heading:
    cell = cell[:200]
    if (least := _MINIMUM.search(cell)) and not Heading(cell).is_time:
        rest = _heading(cell[: least.start()], unit)
        return Heading(rest.name + least[0], rest.unit)
    for found in _BRACKET.finditer(cell):
        name = cell[: found.start()] + cell[found.end() :]
        # A time's bracket is its unit, known or not; a channel's may be a label.
        if _is_unit(_plain(found[1])) or Heading(name).is_time:
            return Heading(re.sub("(?i)[_ ]voltage$", "", name), unit or found[1])
    if last := _LAST_WORD.search(cell):
        word = _plain(last[2])
        # `Channel A` is not in amperes, but `CH1 in A` is.
        plainly = last[1].strip("_, ") or len(word) > 1 or word == "%"
        if word in SECONDS or word in VOLTS or (plainly and _is_unit(word)):
            return Heading(cell[: last.start()], unit or last[2])
    if _is_unit(_plain(cell)) and (len(cell) > 1 or _plain(cell) in (*SECONDS, *VOLTS)):
        return Heading(cell, unit or cell)
    if re.match("freq", _plain(cell)):
        return Heading(cell, unit or "Hz")
    return Heading(cell, unit)


def _with_letter_units(headings: list[Heading]) -> list[Heading]:
    """`Feed_A` and `CH2 A` are in amperes. `Channel_A` is not, nor `Rail_A` beside `Rail_B`."""
    names = {_plain(each.name) for each in headings}
    for at, heading in enumerate(headings):
        if _plain(heading.name) in [*"acfkw"] and any(map(names_an_input, names)):
            headings[at] = Heading(heading.name, heading.unit or heading.name)
        found = re.fullmatch(r"(.+)([ _])([acfkw])", _plain(heading.name))
        if heading.unit or not found or f"{found[1]}{found[2]}b" in names:
            continue
        if names_an_input(found[1]) or (
            found[2] == "_" and not re.search(f"({INPUT_WORD})$", found[1])
        ):
            headings[at] = Heading(heading.name[:-2], heading.name[-1])
    return headings


def _unknown_unit(name: str) -> str:
    """What stands in brackets, unless it is plainly a label, as in `CH1 (rail)` or `Rail (10X)`."""
    for found in _BRACKET.finditer(name):
        inside = _plain(found[1])
        is_label = input_number(inside) or _PROBE.fullmatch(inside) or _EXTREME.fullmatch(inside)
        if not (is_label or (names_an_input(name) and len(inside) > 3)):
            return found[1]
    return ""


def _is_unit(plain: str) -> bool:
    return plain in SECONDS or plain in VOLTS or bool(_OTHER_UNIT.fullmatch(plain))


def _plain(text: str) -> str:
    """Case is dropped: in a capture, MS and MV can only be milliseconds and millivolts."""
    return unicodedata.normalize("NFKC", text).casefold().strip("()[] ")


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
