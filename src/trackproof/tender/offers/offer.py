"""One offer, put together from the tender file and from what the supplier sent."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.run_folder import evidence_name
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.tables.table import Row
from trackproof.inputs.text import fold
from trackproof.inputs.values import BadValue, parse_money
from trackproof.inputs.yaml.reader import files_of
from trackproof.safe_text import quoted
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.enquiry import Rails
from trackproof.tender.inputs import Key, Tender
from trackproof.tender.offers import returnable
from trackproof.tender.offers.allocation import Circuit, read_allocation
from trackproof.tender.offers.small_print import loose_reservations
from trackproof.tender.offers.statement import (
    Statement,
    answer_keys,
    is_yaml,
    read_statement,
    understand,
)
from trackproof.tender.tender_file import Departure, Offer
from trackproof.tender.wording import shown

_DEAREST = 10**9


@dataclass
class Bid:
    file: Offer
    keys: tuple[Key, ...]
    """Its place in the tender file."""
    name: str
    folder: str = field(init=False)
    """Where its files are kept in the evaluation."""
    spec: Specification = field(init=False)
    currency: str = field(init=False)
    statement: Statement = field(default_factory=Statement)
    prices: dict[str, Decimal] = field(default_factory=dict)
    reach_m: dict[Rails, Decimal] = field(default_factory=dict)
    sets: dict[Rails, int] = field(default_factory=dict)
    power_w: Decimal | None = None
    documents: set[str] = field(default_factory=set)
    departures: list[Departure] = field(default_factory=list)
    unplaced: list[str] = field(default_factory=list)
    """Departures that name no requirement, and so might be from any."""
    allocation: list[Circuit] = field(default_factory=list)
    concessions: dict[str, str] = field(default_factory=dict)


def read_bids(tender: Tender) -> list[Bid]:
    """In order of name, so that nothing depends on the order in the file."""
    offers = tender.file.offers
    if not offers:
        raise tender.mistake("there are no offers", "List them under `offers`.", "offers")
    suppliers = [fold(offer.supplier) for offer in offers]
    bids: dict[str, Bid] = {}
    for index, offer in enumerate(offers):
        several = suppliers.count(fold(offer.supplier)) > 1
        name = f"{offer.supplier}, {offer.model}" if several else offer.supplier
        if fold(name) in bids:
            cure = "Keep one, or tell the models apart."
            raise tender.mistake(f"{quoted(name)} is offered twice", cure, "offers", index)
        bids[fold(name)] = Bid(offer, ("offers", index), name)
    ordered = [bids[name] for name in sorted(bids)]
    for number, bid in enumerate(ordered, 1):
        # Short, since Windows limits the length of a path and an archive adds to it.
        bid.folder = evidence_name("offers", f"{number} {bid.name[:20]}".replace(".", " ")).lower()
    return [_Reader(tender, bid).read() for bid in ordered]


class _Reader:
    def __init__(self, tender: Tender, bid: Bid) -> None:
        self.tender, self.bid, self.offer = tender, bid, bid.file
        self.catalogue = tender.spec.catalogue
        self.rows: dict[str, Row] = {}

    def read(self) -> Bid:
        bid, offer = self.bid, self.offer
        bid.departures = [self.departure(n, each) for n, each in enumerate(offer.departures)]
        if offer.statement:
            self.statement(self.file(offer.statement, "statement"))
        if offer.allocation:
            path = self.file(offer.allocation, "allocation")
            bid.allocation = read_allocation(path, returnable.find_sheet(path, "allocation"))
        replies = Statement()
        for typed, text in offer.answers.items():
            key = self.known(typed, answer_keys(self.catalogue), "answers", typed)
            replies.add(key, understand(text, "the tender file"))
        bid.statement.answers |= replies.answers
        for typed, reason in offer.concessions.items():
            bid.concessions[self.requirement(typed, "concessions", typed)] = reason
        self.documents()
        self.prices()
        self.figures()
        return bid

    def file(self, typed: str, *keys: Key) -> Path:
        path = self.tender.existing(typed, *self.bid.keys, *keys)
        builds_on = keys == ("statement",) and is_yaml(path)
        self.tender.keep(self.bid.folder, files_of(path) if builds_on else [path])
        return path

    def known(self, typed: str, names: list[str], *keys: Key) -> str:
        what = f"in {self.catalogue.standard}"
        return self.tender.known(typed, names, what, *self.bid.keys, *keys)

    def requirement(self, typed: str, *keys: Key) -> str:
        return self.known(typed, list(self.tender.spec.entries), *keys)

    def departure(self, index: int, given: Departure) -> Departure:
        named = given.requirement and self.requirement(given.requirement, "departures", index)
        return Departure(requirement=named or None, text=given.text)

    def statement(self, path: Path) -> None:
        self.bid.statement = read_statement(path, self.catalogue)
        if is_yaml(path):
            return
        self.rows = returnable.read_particulars(path)
        self.refuse_anothers_file()
        ids = {squash(key): key.partition("/")[0] for key in answer_keys(self.catalogue)}
        placed = {squash(each.text) for each in self.offer.departures}
        for row in (declared := returnable.read_departures(path)):
            text = shown(row.text("departure") or row.text("requirement"))[:2000]
            if named := ids.get(squash(row.text("requirement"))):
                self.bid.departures.append(Departure(requirement=named, text=text))
            elif squash(text) not in placed:
                where = f"{path.name}, {row.address('requirement')}"
                self.bid.unplaced.append(f"{quoted(text, 200)} ({where})")
        if not self.offer.allocation and (sheet := returnable.find_sheet(path, "allocation")):
            self.bid.allocation = read_allocation(path, sheet)
        self.small_print(path, [row.text("departure") for row in declared])

    def refuse_anothers_file(self) -> None:
        def refuse(row: Row, expected: str) -> InputError:
            problem = f"is for {quoted(row.text('entry'))}, not {quoted(expected)}"
            return row.mistake("entry", problem, "Check that it is this supplier's file.")

        if (row := self.rows.get("model")) and squash(row.text("entry")) != squash(
            self.offer.model
        ):
            raise refuse(row, self.offer.model)
        # A firm spells its name in many ways, so only a rival's name is refused.
        if (row := self.rows.get("supplier")) and (typed := squash(row.text("entry"))):
            firms = {squash(each.supplier) for each in self.tender.file.offers}
            named = {typed} & firms or {e for e in firms if e in typed or typed in e}
            if named and squash(self.offer.supplier) not in named:
                raise refuse(row, self.offer.supplier)

    def small_print(self, path: Path, departures: list[str]) -> None:
        statement, tender = self.bid.statement, self.tender
        statement.strays += [
            f"The sheet {quoted(shown(name))} of {path.name} is no part of the returnable, "
            "and was not evaluated. Does it change any answer or price?"
            for name in returnable.unread_sheets(path, statement.sheet)
        ]
        expected = returnable.own_words(tender.spec, tender.sections)
        expected |= {*departures, *(each.text for each in self.offer.departures)}
        expected |= {row.text("entry") for row in self.rows.values()}
        read = {(statement.sheet, line) for line in statement.lines}
        statement.strays += loose_reservations(path, read, expected)

    def documents(self) -> None:
        entries = self.tender.spec.entries.values()
        items = [item for entry in entries for item in entry.items]
        for typed, name in self.offer.documents.items():
            self.bid.documents.add(self.known(typed, [*items, "all"], "documents", typed))
            self.file(name, "documents", typed)

    def prices(self) -> None:
        tender, bid = self.tender, self.bid
        row = self.rows.get("currency")
        if self.offer.currency:
            bid.currency = tender.currency_code(self.offer.currency, *bid.keys, "currency")
        else:
            bid.currency = row.text("entry").upper() if row else tender.currency
        if row and not re.fullmatch("[A-Z]{3}", typed := row.text("entry").upper()):
            if not self.offer.currency:
                cure = "Give its three letters as the offer's `currency` in the tender file."
                raise row.mistake("entry", f"{quoted(typed)} is not a currency's code", cure)
        elif row and typed != bid.currency:
            problem = f"says {typed}, but the tender file says {bid.currency}"
            raise row.mistake("entry", problem, "Correct the offer's `currency`.")
        if bid.currency not in (tender.currency, *tender.rates):
            cure = f"Under `rates`, state what one {bid.currency} is worth in {tender.currency}."
            if row and not self.offer.currency:
                raise row.mistake("entry", f"{bid.currency} has no rate in the tender file", cure)
            raise tender.mistake(f"{bid.currency} has no rate", cure, *bid.keys, "currency")
        for name in (*tender.rails, "other"):
            if (amount := self.price(name)) is not None:
                bid.prices[name] = amount

    def price(self, name: str) -> Decimal | None:
        typed, row = getattr(self.offer.prices, name), self.rows.get(f"prices.{name}")

        def mistake(problem: str, cure: str) -> InputError:
            if row and not typed:
                cure += f" Or give the confirmed price as `prices: {{{name}: ...}}` in the tender."
                return row.mistake("entry", problem, cure)
            return self.tender.mistake(problem, cure, *self.bid.keys, "prices", name)

        try:
            if typed:
                amount: Decimal | None = parse_money(typed, self.bid.currency)
            else:
                amount = row.money("entry", self.bid.currency) if row else None
        except BadValue as error:
            raise mistake(error.problem, error.cure or "") from None
        except InputError as error:
            raise mistake(error.problem, "Ask the supplier.") from None
        if amount is not None and not (0 < amount < _DEAREST or (name == "other" and not amount)):
            raise mistake(f"{amount:f} cannot be a price", "Check it with the supplier.")
        return amount

    def figures(self) -> None:
        bid, offer = self.bid, self.offer
        for rails in self.tender.rails:
            # No circuit is so short: a reach of 1.2 is in kilometres.
            key, least = f"reach_m.{rails}", self.tender.lengths(rails)[0]
            if reach := getattr(offer.reach_m, rails) or self.figure(key, "m", least):
                bid.reach_m[rails] = reach
            sets = getattr(offer.sets, rails)
            if sets is not None or (sets := self.figure(f"sets.{rails}", None, 0)) is not None:
                bid.sets[rails] = int(sets)
        bid.power_w = offer.power_w or self.figure("power_w", "W", 0)
        low, row = offer.mounted_at_track_level, self.rows.get("mounted_at_track_level")
        low = row.flag("entry") if row and low is None else low
        facts = {"new to the Principal": offer.new_to_principal, "at track level": low is not False}
        bid.spec = Specification(self.catalogue, self.tender.spec.enquiry, facts)

    def figure(self, key: str, unit: str | None, least: Decimal | int) -> Decimal | None:
        if (row := self.rows.get(key)) is None or (value := row.decimal("entry", unit)) is None:
            return None
        if not least <= value <= 100_000 or (unit is None and value != int(value)):
            cure = f"Check it with the supplier, and give the offer's `{key.partition('.')[0]}`."
            raise row.mistake("entry", f"{value:f} {unit or 'sets'} cannot be right", cure)
        return value
