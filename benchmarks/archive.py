"""Listing, searching and sealing a large archive, and checking a large run. Whole processes."""

import json
import os
import shutil
from pathlib import Path

from benchmarks.harness import TRACKPROOF, Result, process, ratio, seconds
from tests.evidence.support import laboratory, make_run, signed_run
from trackproof import issuing
from trackproof.evidence.archive import adding
from trackproof.evidence.archive.bag import SUMMARY
from trackproof.evidence.archive.index import Query, search
from trackproof.evidence.archive.register import REGISTER, digest, read_register
from trackproof.workspace import Workspace

RUNS = 10_000
LARGE_FILES = 8
ROLES = ("supply", "far_supply", "power", "scope", "meter", "switch", "generator", "chamber")


def filled(folder: Path, count: int) -> Path:
    lab, archive = laboratory(folder / "keys"), folder / "archive"
    adding.add(signed_run(folder / "run", lab), archive, [lab.ca])
    _multiply(archive, count)
    return archive


def measure(folder: Path) -> list[Result]:
    listing = (*TRACKPROOF, "archive", "list", "--archive", filled(folder, RUNS))
    results = [
        Result(
            f"`archive list{''.join(f' {each}' for each in more)}` on {RUNS:,} runs",
            seconds(lambda more=more: process(*listing, *more)),
            1.0,
            "s",
        )
        for more in ((), ("--json",), ("--find", "04321"))
    ]
    results.append(sealing(folder / "sealing", RUNS))
    if shutil.which("sha256sum"):
        lab, size = laboratory(folder / "other-keys"), 2**30 // LARGE_FILES
        files = ((f"waveforms/{n}.bin", os.urandom(size)) for n in range(LARGE_FILES))
        run = make_run(folder / "large", files=files)
        issuing.sign(run, Workspace(), lab.tester)
        results.append(
            ratio(
                f"`verify` on 1 GB in {LARGE_FILES} evidence files, beside `sha256sum`",
                lambda: process(*TRACKPROOF, "verify", run, "--trust", lab.ca),
                lambda: process("sha256sum", *run.glob("waveforms/*")),
                1.5,
            )
        )
        shutil.rmtree(run)
    return results


def sealing(folder: Path, count: int) -> Result:
    """The first seal, which has most to do. Every pack is a copy of one, and is checked in full."""
    lab, archive = laboratory(folder / "keys"), folder / "archive"
    adding.add(signed_run(folder / "run", lab, approved=True), archive, [lab.ca])
    entries = read_register(archive).entries
    for number in range(2, count + 1):
        entry = entries[0]._replace(pack=f"packs/R-{number}", previous=digest(entries[-1].line()))
        shutil.copytree(archive / entries[0].pack, archive / entry.pack)
        entries.append(entry)
    (archive / REGISTER).write_bytes(b"".join(each.line() + b"\n" for each in entries))
    where = "--archive", archive, "--trust", lab.ca
    return ratio(
        f"`archive seal` on {count:,} runs, beside `archive verify`",
        lambda: process(*TRACKPROOF, "archive", "seal", *where, "--identity", lab.tester_file),
        lambda: process(*TRACKPROOF, "archive", "verify", *where),
        1.0,
        repeats=1,
    )


def _multiply(archive: Path, count: int) -> None:
    """Signing so many would take an hour, so each pack gets only what a listing can read."""
    register = read_register(archive)
    [first], lines, head = register.entries, [register.content], register.head
    facts = json.loads((archive / first.pack / SUMMARY).read_bytes())
    facts["instruments"] = [
        f"{each}: model PA-1, serial MY1234, certificate C-56" for each in ROLES
    ]
    for number in range(2, count + 1):
        summary = json.dumps(facts | {"run_id": f"R-{number}", "serial": f"{number:06}"}).encode()
        entry = first._replace(
            pack=f"packs/R-{number}", summary_sha256=digest(summary), previous=head
        )
        (archive / entry.pack).mkdir()
        (archive / entry.pack / SUMMARY).write_bytes(summary)
        lines.append(entry.line() + b"\n")
        head = digest(entry.line())
    (archive / REGISTER).write_bytes(b"".join(lines))
    if len(search(archive, Query())) != count:  # this also builds the index, as `add` would have
        raise RuntimeError("the archive does not list every run")
