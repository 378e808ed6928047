"""The archive's rows, laid out for a terminal."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from pydantic_core import to_json

from trackproof.evidence.archive.index import Row
from trackproof.safe_text import printable

_HEADINGS = ("Number", "Date", "Plan", "Supplier", "Model", "Serial", "Verdict", "Report")


def as_json(rows: Sequence[Row]) -> str:
    """In ASCII, which survives any console. `json.dumps` alone is slow on thousands of rows."""
    text = to_json(rows).decode()
    return text if text.isascii() else re.sub("[^ -~]", lambda odd: json.dumps(odd[0])[1:-1], text)


def table(rows: Sequence[Row]) -> str:
    if not rows:
        return "No run fits."
    cells = [_HEADINGS, *(tuple(map(printable, _cells(row))) for row in rows)]
    widths = [min(max(map(len, column)), 48) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in cells]
    return "\n".join([*lines, f"{len(rows)} found.", *_caution(rows)])


def _caution(rows: Sequence[Row]) -> list[str]:
    certified = any(row["verdict"] == "type-approved" for row in rows)
    return ["`trackproof certificate status` says whether a certificate still stands."] * certified


def _cells(row: Row) -> tuple[str, ...]:
    return (
        row["run_id"],
        row["started"],
        row["plan"] or row["kind"],
        row["supplier"],
        row["model"],
        row["serial"],
        _verdict(row),
        "PACK IS GONE" if row["gone"] else f"r{row['revision']}, {_approval(row)}",
    )


def _approval(row: Row) -> str:
    if row["approved"]:
        return "approved"
    return "needs no approver" if row["verdict"] == "withdrawn" else "NOT APPROVED"


def _verdict(row: Row) -> str:
    return f"{'SIMULATED ' if row['simulated'] else ''}{row['verdict']}".strip()


def details(rows: Sequence[Row], archive: Path) -> str:
    runs = (list(packs) for _, packs in groupby(rows, lambda row: row["run_id"]))
    blocks = ["\n".join(map(printable, _details(packs, archive))) for packs in runs]
    return "\n\n".join(blocks + _caution(rows))


def _details(packs: Sequence[Row], archive: Path) -> Iterator[str]:
    run = packs[-1]
    yield f"{run['run_id']}  {run['title']}"
    facts = {key.capitalize(): run[key] for key in ("plan", "supplier", "model", "serial")}
    facts["Dates"] = " to ".join(dict.fromkeys((run["started"], run["finished"])))
    facts["Verdict"] = _verdict(run)
    yield from (f"  {name:<11} {value}" for name, value in facts.items() if value)
    yield from (f"  Instrument  {each}" for each in run["instruments"])
    for pack in packs:
        approval = f"approved by {pack['approver']}" if pack["approved"] else _approval(pack)
        state = "Current" if pack is run else "Earlier"
        yield f"  {state:<11} revision {pack['revision']}, signed by {pack['tester']}, {approval}"
        gone = ", but that PACK IS GONE" if pack["gone"] else ""
        yield f"{'':14}added {pack['added'][:10]} as {archive / pack['pack']}{gone}"
