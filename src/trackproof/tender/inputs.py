"""Reads a tender file with its enquiry and track plan, and keeps a copy of each file read."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path, PurePosixPath, PureWindowsPath

from trackproof.errors import InputError
from trackproof.evidence.run_folder import evidence_name
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.text import MEGABYTE, likeliest, read_bytes
from trackproof.inputs.yaml.reader import files_of, origin_of, place_of, read_yaml, relative_path
from trackproof.reporting.pdf.typesetter import check_printable
from trackproof.safe_text import quoted
from trackproof.subjects.plan import read_catalogue
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.enquiry import Rails, TrackCircuitEnquiry
from trackproof.tender.record import Section
from trackproof.tender.tender_file import TenderFile
from trackproof.tender.track_plan import read_track_plan
from trackproof.tender.wording import shown
from trackproof.workspace import Workspace

LENGTH = "SPS20-3.2.8-length"
POWER = "transmitter power"
LARGEST_DOCUMENT = 200 * MEGABYTE
Key = str | int


@dataclass
class Tender:
    path: Path
    file: TenderFile
    copies: dict[str, bytes | Path] = field(default_factory=dict)
    """By their paths in the evaluation's folder. A large file is not held in memory."""
    enquiry_path: Path = field(init=False)
    spec: Specification = field(init=False)
    sections: list[Section] = field(init=False)
    currency: str = field(init=False)
    rates: dict[str, Decimal] = field(init=False)
    margins: list[str] = field(init=False)

    @property
    def rails(self) -> list[Rails]:
        return sorted(set(self.spec.enquiry.rails), reverse=True)

    @property
    def tax_percent(self) -> Decimal | None:
        is_australian = (self.file.tax.upper(), self.currency) == ("GST", "AUD")
        stated = self.file.tax_percent
        return Decimal(10) if stated is None and is_australian else stated

    def lengths(self, rails: Rails) -> tuple[Decimal, Decimal]:
        """The shortest and longest circuits that one set must work."""
        figures = self.spec.figures(f"{rails} rail lengths")
        return Decimal(f"{min(figures):g}"), Decimal(f"{max(figures):g}")

    def mistake(self, problem: str, cure: str, *keys: Key) -> InputError:
        return InputError(problem, file=self.path, place=place_of(self.path, *keys), cure=cure)

    def beside(self, typed: str, *keys: Key) -> Path:
        """A path, from the folder of the file in which it was typed."""
        origin = origin_of(self.path, *keys) if self.builds_on_another else self.path
        return relative_path(origin, typed)

    @property
    def builds_on_another(self) -> bool:
        return sum(name.startswith("tender/") for name in self.copies) > 1

    def existing(self, typed: str, *keys: Key) -> Path:
        path = self.beside(typed, *keys)
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for an overlong name)
            cure = "Give its path from the folder that the tender file is in."
            raise self.mistake(f"there is no file {quoted(typed)}", cure, *keys)
        if not path.stat().st_size:
            raise self.mistake(f"the file {quoted(typed)} is empty", "Ask for it again.", *keys)
        return path

    def keep(self, folder: str, paths: Iterable[Path]) -> None:
        for path in paths:
            content = read_bytes(path, LARGEST_DOCUMENT)
            self.keep_as(folder, path.name, path if len(content) > MEGABYTE else content)

    def keep_as(self, folder: str, name: str, content: bytes | Path) -> None:
        first = PurePosixPath(evidence_name(folder, name).lower())
        chosen, number = first, 1
        while self.copies.setdefault(str(chosen), content) != content:
            number += 1
            chosen = first.with_stem(f"{first.stem}-{number}")

    def known(self, typed: str, names: Iterable[str], what: str, *keys: Key) -> str:
        """One of `names`, however it was spelt."""
        spelt = {squash(name): name for name in names}
        if squash(typed) in spelt:
            return spelt[squash(typed)]
        likely = likeliest(typed, spelt.values())
        cure = f"Did you mean '{likely}'?" if likely else f"Use: {', '.join(spelt.values())}."
        raise self.mistake(f"{quoted(typed)} is not {what}", cure, *keys)

    def currency_code(self, typed: str, *keys: Key) -> str:
        if not re.fullmatch("[A-Za-z]{3}", typed.strip()):
            cure = "Give its three letters, such as AUD or EUR."
            raise self.mistake(f"{quoted(typed)} is not a currency", cure, *keys)
        return typed.strip().upper()


def read_tender(path: Path, workspace: Workspace) -> Tender:
    tender = Tender(path, file := read_yaml(path, TenderFile))
    tender.keep("tender", files_of(path))
    for text, keys in _printed(file):
        if shown(text) != text:
            check_printable(text, file=path, place=place_of(path, *keys))
    tender.enquiry_path = _enquiry_file(tender, workspace)
    tender.spec, sources = read_specification(file.standard, tender.enquiry_path, workspace)
    catalogue, enquiry = tender.spec.catalogue, tender.spec.enquiry
    if LENGTH not in tender.spec.entries:
        problem = f"{catalogue.standard} is not a standard for track circuits"
        raise tender.mistake(problem, "Tenders are evaluated against sps20.", "standard")
    plan = tender.existing(file.track_plan, "track_plan")
    shortest = {rails: tender.lengths(rails)[0] for rails in tender.rails}
    tender.sections = read_track_plan(plan, enquiry, shortest)
    tender.keep("inputs", [*sources, plan])

    tender.currency = tender.currency_code(file.currency, "currency")
    rates = {tender.currency_code(code, "rates", code): rate for code, rate in file.rates.items()}
    if len(rates) < len(file.rates) or rates.get(tender.currency, 1) != 1:
        cure = f"Give each currency but {tender.currency} one rate."
        raise tender.mistake("a currency has two values", cure, "rates")
    tender.rates = dict(sorted(rates.items()))
    scored = (tender.known(name, catalogue.limits, "a limit", "margins") for name in file.margins)
    tender.margins = list(dict.fromkeys(scored))
    return tender


def read_specification(
    standard: str, enquiry_path: Path, workspace: Workspace
) -> tuple[Specification, list[Path]]:
    """The standard as the enquiry applies it to offers, and the files that it came from."""
    catalogue, files = read_catalogue(standard, workspace)
    # Whatever stage the file was written for, what is due before delivery is not due yet.
    enquiry = read_yaml(enquiry_path, TrackCircuitEnquiry).model_copy(update={"stage": "tender"})
    spec = Specification(catalogue, enquiry, enquiry_file=enquiry_path)
    return spec, files + files_of(enquiry_path)


def _printed(file: TenderFile) -> Iterator[tuple[str, tuple[Key, ...]]]:
    """The evaluator's words that the paper prints, and where each stands."""
    yield from ((file.reference, ("reference",)), (file.title, ("title",)))
    yield from ((file.tax, ("tax",)), (file.delivery, ("delivery",)))
    for index, offer in enumerate(file.offers):
        texts = {
            "supplier": [offer.supplier],
            "model": [offer.model],
            "statement": [PureWindowsPath(offer.statement or "").name],
            "departures": [each.text for each in offer.departures],
            "replies": [f"{each.text} {each.source} {each.file}" for each in offer.replies],
            "concessions": [*offer.concessions.values()],
        }
        yield from ((" ".join(each), ("offers", index, key)) for key, each in texts.items())


def _enquiry_file(tender: Tender, workspace: Workspace) -> Path:
    typed = tender.file.enquiry
    if re.fullmatch(r"[\w -]{1,100}", typed) and not tender.beside(typed, "enquiry").is_file():
        try:
            return workspace.fixture("enquiries", typed)
        except InputError as error:
            raise tender.mistake(error.problem, error.cure or "", "enquiry") from None
    return tender.existing(typed, "enquiry")
