"""`trackproof archive`. Listing has to be quick, so the other steps import what they need."""

import datetime
import json
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.cli._approval import Archive, Identity, Trust
from trackproof.errors import Exit, InputError
from trackproof.evidence.archive import listing
from trackproof.evidence.archive.index import Query, Row, search
from trackproof.safe_text import printable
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
    folders: Annotated[
        list[Path],
        typer.Argument(help="Signed folders, a folder of them, or another archive's packs."),
    ],
    archive: Archive = None,
    trust: Trust = None,
) -> None:
    """Verify signed folders, and keep a copy of each. Adding one twice does no harm."""
    from trackproof.cli._folders import Round, expand
    from trackproof.evidence.archive import adding

    place, trusted, results = _archive(archive), _trust(trust), []

    def add_one(folder: Path) -> None:
        results.append(added := adding.add(folder, place, trusted))
        if added.started:
            print(f"Started a new archive in {place}.")
        print(f"{'Archived' if added.new else 'Already archived'}: {place / added.pack}")
        if not (added.document.approved or added.document.withdrawal):
            print("It is NOT APPROVED. Add it again once it is countersigned; both packs are kept.")

    (folder_by_folder := Round(expand(folders))).do(add_one)
    if results:
        _warn(results[-1].warnings)
        print(f"Head of the register: {results[-1].head}")
    raise typer.Exit(folder_by_folder.finish("archived"))


@app.command()
def seal(
    archive: Archive = None,
    identity: Identity = None,
    trust: Trust = None,
    despite_damage: Annotated[
        bool, typer.Option("--despite-damage", help="Seal the rest, though something is lost.")
    ] = False,
) -> None:
    """Vouch afresh for all that the archive holds, so that it outlives its signers' keys."""
    from trackproof.evidence.archive import sealing
    from trackproof.evidence.archive.register import read_sound_register
    from trackproof.evidence.signing.settings import Settings
    from trackproof.issuing import load_signer

    settings, place = Settings(workspace := Workspace.find()), _archive(archive)
    read_sound_register(place)  # before anyone types a passphrase
    if (signer := load_signer(identity, workspace)) is None:
        raise InputError("nobody was named to seal it", cure=settings.identity_advice())
    url = settings.timestamp_url()
    done = sealing.seal(place, signer, _trust(trust), url, despite_damage=despite_damage)
    print(printable(f"Packs sealed: {done.seal.lines}, by {done.seal}."))
    print(f"Seal it again each year, and without fail before {done.seal.until:%Y-%m-%d}.")
    print(f"Head of the register: {done.head}")
    for each in done.problems:
        print(printable(f"PROBLEM  {each}"))
    _warn(done.warnings)
    raise typer.Exit(Exit.FAILED if done.problems else Exit.FINE)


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
    find: Annotated[
        str | None,
        typer.Option(help="Any part of a number, serial, supplier, model or instrument."),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the runs, each as its latest pack has it."""
    query = Query(None, supplier, model, serial, plan, verdict, instrument, _day(first), _day(last))
    rows = search(place := _archive(archive), replace(query, text=find))
    if instrument and not rows and not search(place, Query(instrument=instrument)):
        _warn(["no archived run, of any date, used that instrument. Check how it is written."])
    print(listing.as_json(rows) if as_json else listing.table(rows))
    _fail_if_gone(rows)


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
    _fail_if_gone(rows)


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
    from trackproof.evidence.archive.checking import verify_archive
    from trackproof.evidence.verification.words import as_data, in_words

    result = verify_archive(_archive(archive), _trust(trust), head)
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

    return Settings(Workspace.find()).required_archive(None)


def _warn(warnings: Iterable[str]) -> None:
    for each in warnings:
        print(f"Warning: {printable(each)}", file=sys.stderr)


def _fail_if_gone(rows: list[Row]) -> None:
    if gone := [row["pack"] for row in rows if row["gone"]]:
        _warn([f"packs that are gone from the disk: {len(gone)}. Restore {gone[0]} from a backup."])
        raise typer.Exit(Exit.FAILED)


def _trust(given: list[Path] | None) -> list[Path]:
    from trackproof.evidence.signing.settings import Settings

    return Settings(Workspace.find()).trust(given)


def _day(text: str | None) -> datetime.date | None:
    try:
        return None if text is None else datetime.date.fromisoformat(text.strip())
    except ValueError as error:
        cure = "Write the year first, as 2031-04-30, so that day and month cannot be confused."
        raise InputError(f"'{text}' is not a date in the form YYYY-MM-DD", cure=cure) from error
