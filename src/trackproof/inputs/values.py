"""Numbers, money, quantities, dates and yes or no, as people write them. Nothing is guessed."""

import datetime
import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from typing import Literal

from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.safe_text import quoted

DecimalMark = Literal[".", ","]


class BadValue(InputError, ValueError):
    """Text that is not the kind of value wanted. Whoever catches it adds the file and place."""


class Ambiguous(BadValue):
    """Text that could be either of two values."""


_NUMBER = re.compile(
    r"([+-]?) ?([0-9][0-9.,' _]*?|[.,][0-9]+)(?:[eE]([+-]?[0-9]{1,3}))?", flags=re.ASCII
)
_PLAIN = re.compile(r"[+-]?[0-9]{1,30}(?:\.(?:[0-9]{1,2}|[0-9]{4,30}))?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' _])[0-9]{3}(?:\1[0-9]{3})*")
_SIGNS = str.maketrans("−–’\u00a0\u202f\u2009", "--'   ")
_LONGEST = 60
_LARGEST_EXPONENT = 100


def parse_number(text: str, decimal: DecimalMark | None = None) -> Decimal:
    """An exact number. `decimal` is the mark that its writer uses, which settles 1,234."""
    if _PLAIN.fullmatch(text):
        return Decimal(text)
    tidy = text.translate(_SIGNS).strip()
    if len(tidy) <= _LONGEST and (found := _NUMBER.fullmatch(tidy)):
        sign, digits, exponent = found.groups()
        whole, fraction = _split(digits, decimal, may_group=exponent is None)
        if grouped := _GROUPED.fullmatch(whole):
            whole = whole.replace(grouped[1], "")
        if (whole + fraction).isdigit() and abs(int(exponent or 0)) <= _LARGEST_EXPONENT:
            return Decimal(f"{sign}{whole or 0}.{fraction}e{exponent or 0}")
    has_unit = re.fullmatch(r"[-+0-9., ]*[0-9] ?[^0-9.,]+", tidy[:_LONGEST])
    cure = "Write the number alone, without its unit." if has_unit else "Write it like 1250 or 0.2."
    raise BadValue(f"{quoted(text)} is not a number", cure=cure)


def _split(digits: str, decimal: DecimalMark | None, *, may_group: bool) -> tuple[str, str]:
    """The digits before and after the decimal mark."""
    mark = max(".,", key=digits.rfind)
    if digits.count(mark) != 1:
        return digits, ""
    whole, fraction = digits.split(mark)
    if may_group and _GROUPED.fullmatch(digits) and mark != (decimal or "."):
        if decimal is None:
            raise _two_readings(digits)
        return digits, ""
    return whole, fraction


def _two_readings(digits: str) -> Ambiguous:
    large, small = re.sub("[.,]", "", digits), digits.replace(",", ".")
    return Ambiguous(
        f"{quoted(digits)} could be {large} or {small}",
        cure=f"Write {large}, or else {small}0.",
    )


def decimal_mark_of(text: str) -> DecimalMark | None:
    """The decimal mark that this one number proves its writer to use, if it proves any."""
    found = re.fullmatch(r"[^\w.,]{0,3}([0-9][0-9.,]*)([.,])([0-9]+)([eE][+-]?[0-9]+)?", text)
    if not found or found[2] in found[1]:
        return None
    if not found[4] and _GROUPED.fullmatch(found[1] + found[2] + found[3]):
        return None
    return "." if found[2] == "." else ","


def refuse_lone_group(text: str) -> None:
    """Refuse 1.234 as well as 1,234, where nothing shows which mark the writer uses."""
    if found := re.fullmatch(r"[^0-9.,]*([1-9][0-9]{0,2}[.,][0-9]{3})[^0-9.,]*", text):
        raise _two_readings(found[1])


_CURRENCY_SIGNS = {
    "AUD": ("A$", "AU$", "$A", "$"),
    "NZD": ("NZ$", "$"),
    "USD": ("US$", "$"),
    "EUR": ("€",),
    "GBP": ("£",),
}


def parse_money(text: str, currency: str = "AUD", decimal: DecimalMark | None = None) -> Decimal:
    """An amount such as `$12,400.00`. One marked with another currency is refused."""
    found = re.fullmatch(r"(-?)([^0-9.,-]*)(-?[0-9.,' ]+)([^0-9]*)", text.translate(_SIGNS).strip())
    if not found or len(text) > _LONGEST:
        raise BadValue(f"{quoted(text)} is not an amount of money", cure="Write it like 12400.00.")
    sign, before, digits, after = found.groups()
    code = currency.upper()
    for marking in (before, after):
        if marking.upper().replace(code, "").strip() not in ("", *_CURRENCY_SIGNS.get(code, ())):
            cure = f"Give the amount in {code}, with nothing else in the cell."
            raise BadValue(f"{quoted(text)} is not a plain amount in {code}", cure=cure)
    if "." in digits and decimal is None:
        refuse_lone_group(digits)
    # Dollars and pounds are never written with a decimal comma and three places.
    point: DecimalMark | None = "." if re.search("[$£]|AUD", before.upper()) else None
    return parse_number(sign + digits, decimal or point)


_PREFIXES = {"p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "": 0, "k": 3, "K": 3, "M": 6, "G": 9}
_SPELLINGS = {
    "Ω": ("ohm", "ohms", "r"),
    "Ω·km": ("ohm km", "ohm.km", "ohm·km", "ohm-km", "ohmkm", "ω km", "ω.km", "ωkm"),
    "V": ("volt", "volts", "vac", "vdc", "v ac", "v dc", "vrms", "v rms"),
    "A": ("amp", "amps"),
    "W": ("watt", "watts"),
    "Hz": ("hertz",),
    "s": ("sec", "secs", "second", "seconds"),
    "m": ("metre", "metres", "meter", "meters"),
    "km/h": ("kph", "kmh"),
    "°C": ("c", "oc", "degc", "deg c", "° c"),
    "%": ("%rh", "% rh", "percent", "per cent"),
}
_NO_PREFIX = ("", "%", "°C", "km/h")


def parse_quantity(text: str, unit: str) -> float:
    """A value in `unit`, typed with or without it: `0,2`, `200 mΩ` and `200 mohm` are 0.2 Ω."""
    return float(exact_quantity(text, unit))


def exact_quantity(text: str, unit: str, decimal: DecimalMark | None = None) -> Decimal:
    tidy = text.translate(_SIGNS).strip()[: _LONGEST + 1]
    found = re.fullmatch(r"([-+0-9.,' ]*[0-9][.,]?(?:[eE][+-]?[0-9]+)?) *(.*)", tidy)
    if not found:
        raise BadValue(f"{quoted(text)} is not a number", cure=f"Write it like 1.5 {unit}".strip())
    number = parse_number(found[1], decimal)
    if not found[2]:
        return number
    if (power := power_of_ten(found[2], unit)) is None:
        cure = f"Give it in {unit}." if unit else "Write the number alone."
        raise BadValue(f"{quoted(text)} is not in {unit or 'a known unit'}", cure=cure)
    return number.scaleb(power)


def power_of_ten(typed: str, unit: str) -> int | None:
    """How `typed` scales to `unit`: -3 for mV to V, 3 for MΩ to kΩ. None for another quantity."""
    typed, unit = (unicodedata.normalize("NFKC", each).strip() for each in (typed, unit))
    base = unit[1:] if unit[:1] in _PREFIXES and unit[1:] in _SPELLINGS else unit
    own = _PREFIXES[unit[0]] if base != unit else 0
    names = {base.casefold(), *_SPELLINGS.get(base, ())}
    if typed.casefold() in names:
        return -own
    # The prefix keeps its case: m and M are a thousand million apart.
    if base not in _NO_PREFIX and typed[:1] in _PREFIXES and typed[1:].casefold().strip() in names:
        return _PREFIXES[typed[0]] - own
    return None


_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "on", "1"), True),
    **dict.fromkeys(("no", "n", "false", "off", "0"), False),
}


def parse_flag(text: str) -> bool:
    if (flag := _FLAGS.get(fold(text))) is None:
        raise BadValue(f"{quoted(text)} is neither yes nor no", cure="Write yes or no.")
    return flag


_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_TIME_OF_DAY = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")


def parse_date(text: str) -> datetime.date:
    """A date with a four-figure year, whose day and month cannot be taken for each other."""
    tidy = _WEEKDAY.sub("", _TIME_OF_DAY.sub("", text[:_LONGEST].casefold().strip()))
    tidy = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", tidy)
    parts = re.split(r"[-–/.,\s]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", tidy).rstrip("."))
    dates = set()
    for year, month, day in _orders(parts):
        with suppress(ValueError, OverflowError):
            dates.add(datetime.date(int(year), _month_number(month), int(day)))
    if len(dates) == 1:
        return dates.pop()
    if dates:
        first, second = sorted(dates)
        raise Ambiguous(
            f"{quoted(text)} could be {_in_words(first)} or {_in_words(second)}",
            cure=f"Write it year first: {first} or {second}.",
        )
    raise BadValue(f"{quoted(text)} is not a date", cure="Write it year first, like 2025-03-31.")


def _orders(parts: list[str]) -> list[tuple[str, str, str]]:
    """Each year, month and day that the three parts could be."""
    if len(parts) != 3:
        return []
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return [(first, second, third)]
    return [(third, second, first), (third, first, second)] if len(third) == 4 else []


def _month_number(month: str) -> int:
    named = (n for n, name in enumerate(_MONTHS, 1) if len(month) > 2 and name.startswith(month))
    return next(named, None) or int(month)


def _in_words(date: datetime.date) -> str:
    return f"{date.day} {_MONTHS[date.month - 1].title()} {date.year}"
