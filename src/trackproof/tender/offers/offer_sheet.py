"""Reads an offer's prices, figures and terms from its Offer sheet, or from what replaces it."""

import re
from decimal import Decimal
from operator import attrgetter
from typing import Any

from trackproof.errors import InputError
from trackproof.inputs.tables.grid import Exact
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.tables.table import Row
from trackproof.inputs.values import BadValue, DecimalMark
from trackproof.safe_text import quoted
from trackproof.subjects.specification import Specification
from trackproof.tender.inputs import Tender
from trackproof.tender.offers.bid import UNDATED, Bid, Source
from trackproof.tender.offers.prices import Priced, read_price
from trackproof.tender.offers.reservations import says_nothing
from trackproof.tender.offers.returnable import COMMERCIAL_ITEMS, ITEMS
from trackproof.tender.offers.returned import Returned, written
from trackproof.tender.record import Override
from trackproof.tender.wording import money, plain, shown

_DEAREST = 10**9
_MAY_BE_FREE = ("other", "maintenance")
_COLUMNS = {"item": ("description",), "entry": ("your entry", "value", "price", "amount")}


class OfferSheet:
    def __init__(self, tender: Tender, bid: Bid, returned: Returned | None) -> None:
        self.tender, self.bid, self.offer = tender, bid, bid.file
        self.rows: dict[str, Row] = {}
        """Those with an entry, by their keys in the tender file, as are the next three."""
        self.cells: dict[str, str] = {}
        self.places: dict[str, str] = {}
        self.asked: set[str] = set()
        if returned and "Offer" in returned.parts:
            self._find_rows(returned)

    def read_into_bid(self) -> None:
        self._refuse_anothers_file()
        self.bid.entries = {ITEMS[key][0]: written(cell) for key, cell in self.cells.items()}
        self._currency()
        for name in (*self.tender.rails, *_MAY_BE_FREE):
            if (amount := self._price(name)) is not None:
                self.bid.prices[name] = amount
        self._figures()
        self._commercial()

    def _find_rows(self, returned: Returned) -> None:
        table = returned.table("Offer", _COLUMNS, tuple(_COLUMNS))
        unwanted = tuple(f".{e}" for e in ("single", "double") if e not in self.tender.rails)
        keys = {squash(text[0]): key for key, text in ITEMS.items() if not key.endswith(unwanted)}
        cells = returned.cells(table)
        for row in table:
            item, entry = (_cell(cells[row.line], row.index(column)) for column in _COLUMNS)
            # Any other row, and the second of two, stays unused and so is asked about.
            if (key := keys.get(squash(item[:200]))) is None or key in self.rows:
                continue
            self.asked.add(key)
            returned.use(table, row, "item", "entry")
            if entry.strip("-–—"):
                self.rows[key], self.cells[key] = row, entry
                self.places[key] = returned.where(row, "entry")

    def _stated(self, key: str) -> tuple[Any, Source] | None:
        """What the tender file last states in place of an entry. Each such statement is listed."""
        found = None
        for source in self.bid.sources():
            if (value := attrgetter(key)(source.stated)) not in (None, ""):
                if found:
                    self.bid.overrides[-1].replaced = True
                self._list(key, _in_words(value), source.name)
                found = value, source
        return found

    def _list(self, key: str, evaluated: str, source: str) -> None:
        self.bid.overrides.append(
            Override(
                subject=ITEMS[key][0],
                offered=written(self.cells.get(key, "")),
                where=self.places.get(key, ""),
                evaluated=shown(evaluated),
                source=source,
            )
        )

    def _refuse_anothers_file(self) -> None:
        def refuse(row: Row, expected: str) -> InputError:
            problem = f"is for {quoted(row.text('entry'), 500)}, not {quoted(expected)}"
            return row.mistake("entry", problem, "Check that it is this supplier's file.")

        row = self.rows.get("model")
        if row and squash(row.text("entry")) != squash(self.offer.model):
            raise refuse(row, self.offer.model)
        # A firm spells its name in many ways, so only a rival's name is refused.
        if (row := self.rows.get("supplier")) and (typed := squash(row.text("entry"))):
            firms = {squash(each.supplier) for each in self.tender.file.offers}
            named = {typed} & firms or {e for e in firms if e in typed or typed in e}
            if named and squash(self.offer.supplier) not in named:
                raise refuse(row, self.offer.supplier)

    def _currency(self) -> None:
        tender, bid, stated = self.tender, self.bid, self.offer.currency
        typed = row.text("entry") if (row := self.rows.get("currency")) else tender.currency
        bid.currency = (
            tender.currency_code(stated, *bid.keys, "currency") if stated else typed.upper()
        )
        if row and not re.fullmatch("[A-Za-z]{3}", typed):
            if not stated:
                cure = "Give its three letters as the offer's `currency` in the tender file."
                raise row.mistake("entry", f"{quoted(typed, 500)} is not a currency's code", cure)
            self._list("currency", bid.currency, UNDATED)
        elif row and typed.upper() != bid.currency:
            problem = f"says {typed}, but the tender file says {bid.currency}"
            raise row.mistake("entry", problem, "Correct the offer's `currency`.")
        elif not row and bid.currency != tender.currency:
            self._list("currency", bid.currency, UNDATED)
        if bid.currency not in (tender.currency, *tender.rates):
            cure = f"Under `rates`, state what one {bid.currency} is worth in {tender.currency}."
            if row and not stated:
                raise row.mistake("entry", f"{bid.currency} has no rate in the tender file", cure)
            raise tender.mistake(f"{bid.currency} has no rate", cure, *bid.keys, "currency")

    def _price(self, name: str) -> Decimal | None:
        key = f"prices.{name}"
        if not (stated := self._stated(key)) and key not in self.rows:
            return None

        def mistake(problem: str, cure: str) -> InputError:
            if stated:
                return self.tender.mistake(problem, cure, *stated[1].keys, "prices", name)
            cure += f" Or give the confirmed price as `prices: {{{name}: ...}}` in the tender."
            return self.rows[key].mistake("entry", problem, cure)

        text = stated[0] if stated else self.cells[key]
        if name in _MAY_BE_FREE and (says_nothing(text) or squash(text) == "included"):
            return Decimal(0)
        try:
            amount, had_tax = self._amount(text, None if stated else self.rows[key])
        except BadValue as error:
            raise mistake(error.problem, error.cure or "") from None
        except InputError as error:
            raise mistake(error.problem, "Ask the supplier.") from None
        if not (0 < amount < _DEAREST or (name in _MAY_BE_FREE and not amount)):
            raise mistake(f"{amount:f} cannot be a price", "Check it with the supplier.")
        if had_tax:
            tax = f"{self.tender.file.tax} of {plain(self.tender.tax_percent or Decimal(0))} %"
            if stated:
                self.bid.overrides[-1].evaluated += f", which is {money(amount)} without {tax}"
            else:
                self._list(key, money(amount), f"the tender's basis, without {tax}")
                self.bid.overrides[-1].conversion = True
        return amount

    def _amount(self, cell: str, row: Row | None) -> Priced:
        worded = cell.worded if isinstance(cell, Exact) else re.search(r"\d.*[A-Za-z]", cell)
        if row and not worded:
            # The rest of the column may settle whether 1,234 has a decimal comma.
            return Priced(row.money("entry", self.bid.currency) or Decimal(0), False)
        mark: DecimalMark | None = "." if isinstance(cell, Exact) else None
        return read_price(row.text("entry") if row else cell, self.bid.currency, self.tender, mark)

    def _figures(self) -> None:
        bid, tender = self.bid, self.tender
        for rails in tender.rails:
            # No circuit is so short: a reach of 1.2 is in kilometres.
            if reach := self._figure(f"reach_m.{rails}", "m", tender.lengths(rails)[0]):
                bid.reach_m[rails] = reach
            if (sets := self._figure(f"sets.{rails}", None, 0)) is not None:
                bid.sets[rails] = int(sets)
        bid.power_w = self._figure("power_w", "W", 0)
        stated, row = (
            self._stated("mounted_at_track_level"),
            self.rows.get("mounted_at_track_level"),
        )
        low = stated[0] if stated else row.flag("entry") if row else None
        facts = {
            "new to the Principal": self.offer.new_to_principal,
            "at track level": low is not False,
        }
        bid.spec = Specification(tender.spec.catalogue, tender.spec.enquiry, facts)

    def _figure(self, key: str, unit: str | None, least: Decimal | int) -> Decimal | None:
        if stated := self._stated(key):
            return Decimal(stated[0])
        if (row := self.rows.get(key)) is None or (value := row.decimal("entry", unit)) is None:
            return None
        if not least <= value <= 100_000 or (unit is None and value != int(value)):
            cure = f"Check it with the supplier, and give the offer's `{key.partition('.')[0]}`."
            raise row.mistake("entry", f"{value:f} {unit or 'sets'} cannot be right", cure)
        return value

    def _commercial(self) -> None:
        self.bid.basis_stated = bool(self.asked & COMMERCIAL_ITEMS.keys())
        for key, (label, _) in COMMERCIAL_ITEMS.items():
            if key == "prices.maintenance":
                given = "maintenance" in self.bid.prices
            else:
                stated = self._stated(key)
                if given := bool(stated or key in self.cells):
                    self.bid.commercial[label] = written(stated[0] if stated else self.cells[key])
            if key in self.asked and not given:
                self.bid.left_blank.append(label)


def _cell(cells: list[str], at: int | None) -> str:
    return cells[at] if at is not None and at < len(cells) else ""


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return plain(value) if isinstance(value, Decimal) else str(value)
