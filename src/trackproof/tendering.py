"""Writes a tender's returnable, and evaluates its offers into a folder. Both front ends use it."""

import contextlib
import io
import tempfile
from collections.abc import Iterator
from pathlib import Path

from trackproof.approval.filing import Office, new_number
from trackproof.errors import Exit, InputError, VerificationError
from trackproof.evidence.archive.index import Query
from trackproof.evidence.disk import write_atomically
from trackproof.evidence.os_clutter import is_vacant
from trackproof.evidence.record import RESULTS, Record, read_record
from trackproof.evidence.run_folder import alterations
from trackproof.inputs.tables.rows import squash
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.reader import files_of
from trackproof.issuing import file_document
from trackproof.reporting.destination import refuse_within_evidence
from trackproof.reporting.pdf.document import require_pango
from trackproof.safe_text import printable
from trackproof.tender.assessment.assess import assess
from trackproof.tender.assessment.recommendation import evaluate, offer_notices
from trackproof.tender.assessment.runs import admit_runs, refuse_simulated
from trackproof.tender.inputs import Tender, read_specification, read_tender
from trackproof.tender.offers.bid import Bid
from trackproof.tender.offers.read_bids import read_bids
from trackproof.tender.offers.returnable import blank_returnable
from trackproof.tender.paper.letters import letters
from trackproof.tender.paper.workbook import workbook
from trackproof.tender.record import WORKBOOK, Assessment, Evaluation
from trackproof.workspace import Workspace


def write_returnable(
    out: Path, workspace: Workspace, *, tender: Path | None = None, enquiry: Path | None = None
) -> None:
    """Write the blank workbook for a tender file or, where there is none yet, for an enquiry."""
    if tender and not enquiry:
        read = read_tender(tender, workspace)
        content = blank_returnable(read.spec, read)
    elif enquiry and not tender:
        content = blank_returnable(read_specification("sps20", enquiry, workspace)[0])
    else:
        cure = "For example: trackproof returnable example --out returnable.xlsx"
        raise InputError("give either a tender file or --enquiry", cure=cure)
    if out.suffix.lower() != ".xlsx" or out.exists():
        problem = "already exists" if out.exists() else "does not end in .xlsx"
        raise InputError(problem, file=out, cure="Give --out a new name, like returnable.xlsx.")
    refuse_within_evidence(out)
    out.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(out, content)


def write_evaluation(
    tender: Path, out: Path, office: Office, identity: str | None = None
) -> tuple[Evaluation, bool]:
    """Evaluate a tender file into a new folder. Gives the evaluation, and whether it is signed."""
    if not is_vacant(out):
        cure = "An evaluation is never written over. Give --out a new folder."
        raise InputError("is not empty", file=out, cure=cure)
    refuse_within_evidence(out)
    require_pango()
    evaluation, files = evaluate_file(tender, office)
    files[WORKBOOK] = workbook(evaluation)
    return evaluation, file_document(office, evaluation, out, identity, files)


def evaluate_file(path: Path, office: Office) -> tuple[Evaluation, dict[str, bytes | Path]]:
    """The evaluation, and the letters and the copies of its inputs by their paths in its folder."""
    tender = read_tender(path, office.workspace)
    offers, warnings, notices = [], [], []
    for bid in read_bids(tender):
        runs = admit_runs(
            tender, bid, lambda name: office.find(name, "run"), _simulate(tender, bid)
        )
        offers.append(offer := assess(tender, bid, runs))
        warnings += [*_uncited(bid, offer, office)]
        notices += [*offer_notices(bid, offer)]
    evaluation = evaluate(tender, offers, new_number("TE"), warnings, notices)
    for supplier, letter in letters(evaluation).items():
        tender.keep_as("letters", f"{supplier.replace('.', ' ')}.txt", letter)
    return evaluation, tender.copies


def _uncited(bid: Bid, offer: Assessment, office: Office) -> Iterator[str]:
    """A failed run does not go away by being left out of the tender file."""
    cited, maker = {each.run_id for each in offer.runs}, squash(bid.file.maker or offer.supplier)
    for row in office.rows(Query(model=offer.model, verdict="non-compliant")):
        same = fold(row["model"]) == fold(offer.model) and squash(row["supplier"]) == maker
        if same and row["kind"] == "run" and not row["simulated"] and row["run_id"] not in cited:
            yield (
                f"The archive holds run {row['run_id']}, which the model offered by {offer.name} "
                "failed. The tender file does not cite it, so it is not counted here."
            )


def _simulate(tender: Tender, bid: Bid) -> list[Record]:
    if (wanted := bid.file.simulate) is None:
        return []
    keys = (*bid.keys, "simulate")
    refuse_simulated(tender, *keys)
    from trackproof.plugin.launch import run_plan
    from trackproof.plugin.setting_out.options import Options
    from trackproof.plugin.setting_out.run_inputs import read_inputs
    from trackproof.subjects.plan import find_plan

    equipment = tender.existing(wanted.equipment, *keys, "equipment")
    tender.keep(bid.folder, files_of(equipment))
    only = [tender.known(each, bid.spec.entries, "a requirement", *keys) for each in wanted.only]
    print(f"Testing {printable(bid.name)} on the virtual bench", flush=True)
    # The built-in bench, since a workspace's `virtual` might have been given real addresses.
    kit = Workspace()
    with tempfile.TemporaryDirectory(prefix="trackproof-") as scratch:
        options = Options(
            equipment=str(equipment),
            bench=str(kit.folders("fixtures")[0] / "benches" / "virtual.yaml"),
            enquiry=str(tender.enquiry_path),
            only=",".join(only),
            out=(out := Path(scratch) / "run"),
            no_report=True,
        )
        with contextlib.redirect_stdout(io.StringIO()):
            status = run_plan(read_inputs(find_plan("sps20", kit), options, kit))
        if status == Exit.BAD_INPUT or not (out / RESULTS).is_file():
            raise tender.mistake(
                "the run could not be made", "Try it with `trackproof run`.", *keys
            )
        if faults := alterations(out):
            raise VerificationError(f"the run of {equipment} does not verify: {faults[0]}")
        if (record := read_record(out)).interrupted:
            raise KeyboardInterrupt
        return [record]
