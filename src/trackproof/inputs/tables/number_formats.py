"""What a cell's number format makes of its number: a date, a percentage, money, or words.

A number is never rounded to the places shown, since 1499.6 shown as 1500 is still under 1500.
"""

import datetime
import operator
import re
from dataclasses import dataclass
from functools import lru_cache

from openpyxl.utils.datetime import from_excel

from trackproof.inputs.tables.grid import Exact, Unreadable

_LONGEST = 255
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+\.?[0-9]*)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_CURRENCY = re.compile(r'\[\$([^\]-]+)|([€£¥]|[A-Z]{2}\$)|"([A-Z]{3}) ?"')
_DATE = re.compile(r"[dmyhs]|\[(h+|m+|s+)\]", re.IGNORECASE)
_FIGURE = re.compile(r"[0#?@]|general", re.IGNORECASE)


@dataclass(frozen=True)
class _Section:
    """One of a format's parts between semicolons."""

    condition: tuple[str, float] | None
    is_date: bool
    is_percentage: bool
    digits: int
    places: int
    before: str
    after: str


def cell_number(value: float, code: str, epoch: datetime.datetime) -> str:
    if code == "General":
        return Exact(f"{value:.15g}")  # a spreadsheet keeps 15 figures; the rest is binary residue
    sections, currency = _parse(code[:_LONGEST])
    section = _section_for(value, sections)
    if section.is_date:
        if not 0 <= value < 2_000_000:
            return Unreadable("is shown as a date, but cannot be one")
        return str(from_excel(value, epoch)).removesuffix(" 00:00:00")
    sign = "%" if section.is_percentage else ""
    figures = f"{value * 100 if sign else value:.15g}"
    number = Exact(figures + sign)
    shown = f"{section.before}{_padded(figures, section)}{sign}{section.after}".strip()
    if currency:
        number.currency = currency
        if re.search(r"\w\w", (section.before + section.after).replace(currency, "")):
            number.shown, number.worded = f"{currency} {shown.replace(currency, '')}", True
    elif shown != number:
        number.shown, number.worded = shown, bool(section.before or section.after)
    return number


def _padded(figures: str, section: _Section) -> str:
    if not (found := re.fullmatch(r"(-?)([0-9]+)\.?([0-9]*)", figures)):
        return figures
    whole, fraction = found[2].zfill(section.digits), found[3].ljust(section.places, "0")
    return f"{found[1]}{whole}.{fraction}".rstrip(".")


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    usual = [(">=" if len(sections) == 2 else ">", 0.0), ("<", 0.0)]
    for section, fallback in zip(sections[:-1], usual, strict=False):
        comparison, bound = section.condition or fallback
        if _COMPARE[comparison](value, bound):
            return section
    return sections[-1]


@lru_cache(maxsize=4096)
def _parse(code: str) -> tuple[tuple[_Section, ...], str]:
    """The sections that can show a number, and the currency that they name."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    # A section with no figures, such as a dash for nought, says nothing of the number's scale.
    shows = [any(_FIGURE.fullmatch(t) or _DATE.fullmatch(t) for t in part) for part in parts]
    usable = [p if s and "@" not in p else parts[0] for p, s in zip(parts, shows, strict=True)]
    currency = _CURRENCY.search(code)
    sign = next(filter(None, currency.groups())) if currency else ""
    return tuple(map(_section, usable[:3])), sign


def _section(tokens: list[str]) -> _Section:
    conditions = (_CONDITION.fullmatch(token) for token in tokens)
    condition = next(((found[1], float(found[2])) for found in conditions if found), None)
    figures = [at for at, token in enumerate(tokens) if _FIGURE.fullmatch(token)] or [0]
    first, end = figures[0], figures[-1] + 1
    pattern = "".join(tokens[first:end])
    # Thousands dropped by a last comma, exponents and fractions are shown as the plain number.
    plain = re.fullmatch(r"[0#?,]*\.?[0#?]*|(?i:general)", pattern) and tokens[end:][:1] != [","]
    whole, _, fraction = pattern.partition(".") if plain else ("", "", "")
    if tokens[:first][-1:] == ["."]:
        whole, fraction = "", whole
    return _Section(
        condition,
        is_date=any(map(_DATE.fullmatch, tokens)),
        is_percentage="%" in tokens,
        digits=whole.count("0"),
        places=fraction.count("0"),
        before=_words(tokens[:first]) if plain else "",
        after=_words(tokens[end:]) if plain else "",
    )


def _words(tokens: list[str]) -> str:
    """The text that these add, unless it is only brackets, signs and spaces."""
    shown = (t.strip('"').removeprefix("\\") for t in tokens if t[0] not in "[_*%")
    text = re.sub(r"[()]", "", "".join(shown))
    return text if re.search(r"[\w%‰]", text) else ""
