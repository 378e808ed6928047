"""Admits test runs as evidence: verified, of the offered model, and real but in an example."""

import hashlib
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from trackproof.errors import InputError, VerificationError
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import Record
from trackproof.evidence.verification import Document
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.text import fold
from trackproof.safe_text import quoted
from trackproof.tender.inputs import Key, Tender
from trackproof.tender.offers.bid import Bid
from trackproof.tender.record import CitedRun

Find = Callable[[str], Document]
"""Gives the run at a path or with a number, and raises unless it verifies."""


@dataclass(frozen=True)
class Run:
    label: str
    record: Record
    document: Document | None = None

    def cited(self) -> CitedRun:
        record, signatures = self.record, self.document.signatures if self.document else []
        return CitedRun(
            label=self.label,
            run_id=record.run_id,
            plan=record.plan,
            serial=record.item.serial,
            tested=record.started.date(),
            verdict=record.verdict,
            simulated=record.simulated,
            signers=[each.name for each in signatures],
            report_sha256=self.document.report_sha256 if self.document else None,
            deviations=record.deviations,
        )


def admit_runs(tender: Tender, bid: Bid, find: Find, made: Sequence[Record] = ()) -> list[Run]:
    """Oldest first. `made` are those that an example ran for itself."""
    found: dict[str, tuple[Record, Document | None]] = {}
    for index, typed in enumerate(bid.file.runs):
        keys = (*bid.keys, "runs", index)
        path = tender.beside(typed, *keys)
        if not (beside := os.path.exists(path)) and not typed.replace("-", "").isalnum():  # noqa: PTH110
            cure = "Give its path from the folder that the tender file is in."
            raise tender.mistake(f"there is no run {quoted(typed)}", cure, *keys)
        document = find(str(path) if beside else typed)
        record = Record.model_validate_json(document.manifest)
        _check(record, tender, bid, keys)
        if found.setdefault(record.run_id, (record, document))[0] != record:
            problem = f"two different runs have the number {quoted(record.run_id)}"
            raise tender.mistake(problem, "Ask the laboratory which is right.", *keys)
    for record in made:
        _check(record, tender, bid, (*bid.keys, "simulate"))
        found[record.run_id] = record, None
    ordered = sorted(found.values(), key=lambda each: (each[0].started.timestamp(), each[0].run_id))
    runs = [Run(f"run {number}", *each) for number, each in enumerate(ordered, 1)]
    for run in runs:
        _keep(run, tender, bid)
    return runs


def refuse_simulated(tender: Tender, *keys: Key) -> None:
    if not tender.file.example:
        cure = "Remove it. Only a tender marked `example: true` may rest on the virtual bench."
        raise tender.mistake("a simulated run is no evidence about real equipment", cure, *keys)


def _check(record: Record, tender: Tender, bid: Bid, keys: tuple[Key, ...]) -> None:
    def refuse(problem: str, cure: str) -> InputError:
        return tender.mistake(f"run {quoted(record.run_id)} {problem}", cure, *keys)

    offer, item, standard = bid.file, record.item, tender.spec.catalogue.standard
    if record.simulated:
        refuse_simulated(tender, *keys)
    if record.standard.name != standard:
        raise refuse(f"is against {quoted(record.standard.name)}, not {standard}", "Remove it.")
    # Punctuation counts in a model's name: HV-1.2 is not HV-12.
    if fold(item.model) != fold(offer.model):
        problem = f"tested the model {quoted(item.model)}, not {quoted(offer.model)}"
        raise refuse(problem, "Evidence must be of the offered model.")
    if squash(item.supplier) != squash(maker := offer.maker or offer.supplier):
        problem = f"tested equipment of {quoted(item.supplier)}, not of {quoted(maker)}"
        raise refuse(problem, "If that firm makes the offered equipment, name it as `maker`.")
    tested = {fold(part): state for part, state in item.configuration.items()}
    for part, state in offer.configuration.items():
        if fold(seen := tested.get(fold(part), "not recorded")) != fold(state):
            problem = f"had {quoted(part)} as {quoted(seen)}, not {quoted(state)}"
            raise refuse(problem, "Evidence must be of the offered configuration.")


def _keep(run: Run, tender: Tender, bid: Bid) -> None:
    """A signed report holds its own record, so the copy can be verified by itself."""
    if run.document is None or run.document.folder is None:
        tender.keep_as(bid.folder, f"{run.label}.json", run.record.model_dump_json().encode())
        return
    report = (run.document.folder / REPORT).read_bytes()
    if hashlib.sha256(report).hexdigest() != run.document.report_sha256:
        raise VerificationError(f"{run.document.folder / REPORT} changed while it was being read")
    tender.keep_as(bid.folder, f"{run.label}.pdf", report)
