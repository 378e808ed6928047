"""`trackproof archive`. Listing has to be quick, so the other steps import what they need."""

import datetime
import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.cli._approval import Archive, Trust
from trackproof.errors import Exit, InputError
from trackproof.evidence.archive import listing
from trackproof.evidence.archive.index import Query, Row, search
from trackproof.workspace import Workspace

app = new_app("Keep signed reports and their evidence, find them again, and prove them unchanged.")

Run = Annotated[str | None, typer.Argument(help="A report's number.")]
Part = Annotated[str | None, typer.Option(help="Any part of it.")]
Whole = Annotated[str | None, typer.Option(help="All of it.")]
Verdict = Annotated[str | None, typer.Option(help="compliant, non-compliant or incomplete.")]
Instrument = Annotated[
    str | None, typer.Option(help="Part of its serial, model or calibration certificate number.")
]
From = Annotated[str | None, typer.Option("--from", metavar="YYYY-MM-DD", help="The first day.")]
To = Annotated[str | None, typer.Option("--to", metavar="YYYY-MM-DD", help="The last day.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@app.command()
def add(
    folder: Annotated[Path, typer.Argument(help="A signed folder, or another archive's pack.")],
    archive: Archive = None,
    trust: Trust = None,
) -> None:
    """Verify a signed folder, and keep a copy. Adding it twice does no harm."""
    from trackproof.evidence.archive import adding

    place = _archive(archive)
    added = adding.add(folder, place, _trust(trust))
    print(f"{'Archived' if added.new else 'Already archived'}: {place / added.pack}")
    if not added.document.approved:
        print("It is NOT APPROVED. Add it again once it is countersigned; both packs are kept.")
    print(f"Head of the register: {added.head}")


@app.command("list")
def list_(
    archive: Archive = None,
    supplier: Part = None,
    model: Part = None,
    serial: Whole = None,
    plan: Whole = None,
    verdict: Verdict = None,
    instrument: Instrument = None,
    first: From = None,
    last: To = None,
    as_json: Json = False,
) -> None:
    """List the runs, each as its latest pack has it."""
    query = Query(None, supplier, model, serial, plan, verdict, instrument, _day(first), _day(last))
    rows = search(place := _archive(archive), query)
    if instrument and not rows and not search(place, Query(instrument=instrument)):
        warning = "no archived run, of any date, used that instrument. Check how it is written."
        print(f"Warning: {warning}", file=sys.stderr)
    print(listing.as_json(rows) if as_json else listing.table(rows))


@app.command()
def show(
    run: Run = None,
    archive: Archive = None,
    supplier: Part = None,
    model: Part = None,
    serial: Whole = None,
    plan: Whole = None,
    verdict: Verdict = None,
    instrument: Instrument = None,
    first: From = None,
    last: To = None,
    as_json: Json = False,
) -> None:
    """Show runs in full: instruments, signers and every pack."""
    place = _archive(archive)
    query = Query(run, supplier, model, serial, plan, verdict, instrument, _day(first), _day(last))
    rows = _some(place, query)
    print(listing.as_json(rows) if as_json else listing.details(rows, place))


@app.command()
def verify(
    archive: Archive = None,
    trust: Trust = None,
    head: Annotated[
        str | None, typer.Option(help="An earlier head, to prove that nothing was cut off.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check the register and every pack, and print the register's head."""
    from trackproof.evidence.signing.certificates import read_certificates
    from trackproof.evidence.verification.packs import check_archive
    from trackproof.evidence.verification.words import as_data, in_words

    result = check_archive(_archive(archive), read_certificates(_trust(trust)), head)
    print(json.dumps(as_data(result), indent=1) if as_json else in_words(result, brief=True))
    raise typer.Exit(Exit.FINE if result.ok else Exit.FAILED)


@app.command()
def export(
    out: Annotated[Path, typer.Option(metavar="ZIP", help="The zip to write.")],
    run: Run = None,
    archive: Archive = None,
    supplier: Part = None,
    model: Part = None,
    serial: Whole = None,
    plan: Whole = None,
    verdict: Verdict = None,
    instrument: Instrument = None,
    first: From = None,
    last: To = None,
) -> None:
    """Write one zip for an auditor, with every pack of the runs that fit."""
    from trackproof.evidence.archive import exporting
    from trackproof.reporting.destination import refuse_within_evidence

    refuse_within_evidence(out)
    place = _archive(archive)
    query = Query(run, supplier, model, serial, plan, verdict, instrument, _day(first), _day(last))
    packs = [row["pack"] for row in _some(place, query)]
    head = exporting.export(place, packs, out)
    print(f"Exported {len(packs)} pack{'s' * (len(packs) > 1)}: {out}")
    print(f"Head of the register: {head}")


def _some(archive: Path, query: Query) -> list[Row]:
    if rows := search(archive, query, every_pack=True):
        return rows
    raise InputError("no run fits", file=archive, cure="`trackproof archive list` shows them all.")


def _archive(given: Path | None) -> Path:
    if given:
        return given
    from trackproof.evidence.signing.settings import Settings

    if place := Settings(Workspace.find()).archive():
        return place
    raise InputError("no archive is named", cure="Give --archive, or set it in laboratory.yaml.")


def _trust(given: list[Path] | None) -> list[Path]:
    from trackproof.evidence.signing.settings import Settings

    return Settings(Workspace.find()).trust(given)


def _day(text: str | None) -> datetime.date | None:
    try:
        return None if text is None else datetime.date.fromisoformat(text.strip())
    except ValueError as error:
        cure = "Write the year first, as 2031-04-30, so that day and month cannot be confused."
        raise InputError(f"'{text}' is not a date in the form YYYY-MM-DD", cure=cure) from error
