"""Puts each offer together from what the supplier sent and what the tender file states."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.run_folder import evidence_name
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.reader import files_of
from trackproof.reporting.text import count
from trackproof.safe_text import quoted
from trackproof.tender.inputs import Key, Tender
from trackproof.tender.offers.allocation import read_allocation
from trackproof.tender.offers.bid import UNDATED, Bid, Source
from trackproof.tender.offers.changes import Change, find_changes
from trackproof.tender.offers.fingerprint import fingerprints, since_issue
from trackproof.tender.offers.offer_sheet import OfferSheet
from trackproof.tender.offers.reservations import says_nothing
from trackproof.tender.offers.returnable import Edition, editions
from trackproof.tender.offers.returned import Returned, written
from trackproof.tender.offers.statement import (
    REQUIREMENT,
    Answer,
    Statement,
    answer_keys,
    is_yaml,
    read_statement,
    read_yaml_statement,
    understand,
)
from trackproof.tender.record import Override
from trackproof.tender.tender_file import Departure, Reply
from trackproof.tender.wording import shown

# In characters. All of it is printed, and laying out pages is what takes memory.
MOST_WRITTEN_BY_ONE = 100_000
MOST_WRITTEN_BY_ALL = 1_000_000
_PER_ITEM = 150  # however short, each has a paragraph that says where it was
_DEPARTURES = {"requirement": (*REQUIREMENT, "clause"), "departure": ("details", "description")}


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
    issued, marks, room = editions(tender), fingerprints(tender.spec, tender), MOST_WRITTEN_BY_ALL
    for bid in ordered:
        _Reader(tender, bid, issued, marks).read()
        size = _characters_written(bid)
        if size > min(room, MOST_WRITTEN_BY_ONE):
            raise tender.mistake(
                f"its comments and changes would take {size:,} characters to print, and the paper "
                f"has room for {MOST_WRITTEN_BY_ONE:,} an offer and {MOST_WRITTEN_BY_ALL:,} in all",
                "Ask for the returnable by itself, and list the rest under `documents`.",
                *bid.keys,
                "statement",
            )
        room -= size
    _assume_maintenance(tender, ordered)
    return ordered


def _characters_written(bid: Bid) -> int:
    texts = [each.text for each in bid.changes] + [each.text for each in bid.departures]
    texts += [each.text for each in bid.statement.comments]
    texts += [*bid.entries.values(), *(each.offered for each in bid.overrides)]
    return sum(len(each) + _PER_ITEM for each in texts)


def _assume_maintenance(tender: Tender, bids: Sequence[Bid]) -> None:
    """So that leaving it blank never makes an offer look cheaper."""
    stated = [
        bid.prices["maintenance"] * tender.rates.get(bid.currency, 1)
        for bid in bids
        if "maintenance" in bid.prices
    ]
    for bid in bids:
        if any(stated) and "maintenance" not in bid.prices:
            bid.assumed_maintenance = max(stated)


class _Reader:
    def __init__(
        self, tender: Tender, bid: Bid, issued: list[Edition], marks: dict[str, str]
    ) -> None:
        self.tender, self.bid, self.offer = tender, bid, bid.file
        self.catalogue, self.issued, self.marks = tender.spec.catalogue, issued, marks
        self.declared: dict[Change, Departure] = {}
        """Each departure in the workbook, under the name by which a reply may withdraw it."""

    def read(self) -> None:
        bid, offer = self.bid, self.offer
        bid.departures = [self.departure(n, each) for n, each in enumerate(offer.departures)]
        returned = self.statement()
        OfferSheet(self.tender, bid, returned).read_into_bid()
        self.allocation(returned)
        if returned:
            self.departures(returned)
            bid.since_issue = since_issue(returned, self.marks)
            bid.changes += map(self.excuse_track_plan, find_changes(returned, self.issued))
        offered = dict(bid.statement.answers)
        self.answers()
        for source in bid.sources():
            if isinstance(source.stated, Reply):
                self.reply(source.stated, source)
        bid.departures += self.declared.values()
        self.doubt_answers_to_altered_questions(offered)
        for typed, reason in offer.concessions.items():
            bid.concessions[self.requirement(typed, "concessions", typed)] = reason
        self.documents()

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

    def override(
        self, subject: str, offered: str, evaluated: str, source: str, where: str = ""
    ) -> None:
        self.bid.overrides.append(
            Override(
                subject=subject, offered=offered, where=where, evaluated=evaluated, source=source
            )
        )

    def statement(self) -> Returned | None:
        if not self.offer.statement:
            return None
        if not is_yaml(path := self.file(self.offer.statement, "statement")):
            returned = Returned(path)
            self.bid.statement = read_statement(returned, self.catalogue)
            return returned
        self.bid.statement, strays = read_yaml_statement(path, self.catalogue)
        if strays:
            name = shown(path.name)
            self.bid.changes.append(Change(name, name, "; ".join(strays), holds=False))
        return None

    def allocation(self, returned: Returned | None) -> None:
        bid, sections = self.bid, self.tender.sections
        sheet = returned if returned and "Allocation" in returned.parts else None
        if not self.offer.allocation:
            bid.allocation = read_allocation(sheet, sections) if sheet else []
            return
        apart = Returned(self.file(self.offer.allocation, "allocation"))
        bid.allocation = read_allocation(apart, sections)
        if not (returned and apart.path.samefile(returned.path)):
            bid.changes += find_changes(apart, self.issued)
        with suppress(InputError):  # what could not be read stays unused, and so is printed
            offered = read_allocation(sheet, sections) if sheet else []
            if offered and offered != bid.allocation:
                now = f"{count(len(bid.allocation), 'circuit')}, in {shown(apart.path.name)}"
                self.override("Allocation", count(len(offered), "circuit"), now, UNDATED)

    def departures(self, returned: Returned) -> None:
        if "Departures" not in returned.parts:
            return
        table = returned.table("Departures", _DEPARTURES, tuple(_DEPARTURES))
        ids = {squash(key): key.partition("/")[0] for key in answer_keys(self.catalogue)}
        placed = {squash(each.text): each for each in self.bid.departures}
        sheet = shown(table.sheet or "")
        for row in table:
            returned.use(table, row, *_DEPARTURES)
            about, said = (written(row.text(column)) for column in _DEPARTURES)
            named, name = ids.get(squash(about[:200])), f"{sheet} row {row.line}"
            if says_nothing(said) and (named or not about or says_nothing(about)):
                continue
            if not said and (not about or says_nothing(about)):
                continue
            text = ": ".join(filter(None, (about, said)))
            if named:
                # Not validated: it is printed whole, however long.
                declared = Departure.model_construct(requirement=named, text=said or about)
                self.declared[Change(name, sheet, f"'{text}'", holds=True)] = declared
            elif finding := placed.get(squash(said or about)):
                found = f"A departure from {finding.requirement or 'no requirement'}"
                self.override(name, text, found, UNDATED)
            else:
                unplaced = f"the departure '{text}' names no requirement by its ID"
                self.bid.changes.append(Change(name, sheet, unplaced, holds=True))

    def excuse_track_plan(self, change: Change) -> Change:
        """Sets are counted on the buyer's own plan, so its amendment holds no offer."""
        amended = self.bid.since_issue.get("track plan") == "changed"
        return replace(change, holds=False) if amended and change.sheet == "Track plan" else change

    def answers(self) -> None:
        answers = self.bid.statement.answers
        offered, listed = dict(answers), dict[str, Override]()
        for source in self.bid.sources():
            given = Statement()
            where = source.name if isinstance(source.stated, Reply) else "the tender file"
            for typed, text in source.stated.answers.items():
                keys = (*source.keys[len(self.bid.keys) :], "answers", typed)
                key = self.known(typed, answer_keys(self.catalogue), *keys)
                given.add(key, understand(text, where))
            answers |= given.answers
            if not (self.offer.statement or isinstance(source.stated, Reply)):
                offered = dict(answers)  # they are the statement itself, and replace nothing
                continue
            for key, answer in given.answers.items():
                if key in listed:
                    listed[key].replaced = True
                first = offered.get(key, Answer())
                title = self.tender.spec.entries[key.partition("/")[0]].title
                evaluated = answer.typed or "Left blank"
                self.override(f"{title} ({key})", first.typed, evaluated, source.name, first.where)
                listed[key] = self.bid.overrides[-1]

    def reply(self, reply: Reply, source: Source) -> None:
        """Keeps its file, and closes each change or departure that it names."""
        bid, keys = self.bid, source.keys[len(self.bid.keys) :]
        if reply.file:
            self.file(reply.file, *keys, "file")
        waiting = [*bid.changes, *self.declared]
        # A whole sheet may be settled by its name, but each departure is withdrawn by its own.
        names = [each.name for each in waiting] + [each.sheet for each in bid.changes]
        if reply.settles and not names:
            problem = "the offer has no change or departure that is still to be settled"
            raise self.tender.mistake(problem, "Remove `settles`.", *source.keys, "settles")
        what = "a change that is still to be settled"
        named = {self.tender.known(e, names, what, *source.keys, "settles") for e in reply.settles}
        for change in waiting:
            if change in self.declared and change.name in named:
                del self.declared[change]
                self.override(change.name, change.text, "Withdrawn", source.name)
            elif change not in self.declared and named & {change.name, change.sheet}:
                bid.changes.remove(change)
                self.override(change.name, change.text, "Settled", source.name)

    def doubt_answers_to_altered_questions(self, offered: dict[str, Answer]) -> None:
        altered = {key for change in self.bid.changes for key in change.requirements}
        answers = self.bid.statement.answers
        for key, answer in answers.items():
            if answer is offered.get(key) and answer.meaning == "yes" and fold(key) in altered:
                answers[key] = replace(answer, meaning="misdirected")

    def documents(self) -> None:
        entries = self.tender.spec.entries.values()
        items = [item for entry in entries for item in entry.items]
        for typed, name in self.offer.documents.items():
            self.bid.documents.add(self.known(typed, [*items, "all"], "documents", typed))
            self.file(name, "documents", typed)
