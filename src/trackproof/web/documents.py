"""The runs, certificates, batches and evaluations in the workspace, and how far each has come.

This is for lists. It takes the files at their word; a document's own page verifies it.
"""

import datetime
import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic_core import from_json

from trackproof.errors import InputError
from trackproof.evidence.journal import JOURNAL, read_journal
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import RESULTS, Record, read_record
from trackproof.evidence.replay import replay
from trackproof.evidence.signing.layout import MANIFESTS, bears_signature, find_manifest
from trackproof.web.site import NotFound, Site
from trackproof.workspace import KIT_FOLDERS

_MARKS = (*MANIFESTS.values(), JOURNAL)
_DEEPEST = 3
_NUMBER = re.compile(rb'"run_id": *"([^"]+)"')
# Once in each person's signature. A timestamp of the whole document has another.
_PERSONAL_SIGNATURE = b"/ETSI.CAdES.detached"


@dataclass(frozen=True)
class Summary:
    folder: Path
    kind: str = "run"
    number: str = ""
    title: str = ""
    plan: str = ""
    item: str = ""
    serial: str = ""
    verdict: str = "unreadable"
    simulated: bool = False
    interrupted: bool = False
    day: str = ""
    signatures: int = 0
    report_sha256: str = ""
    version: str = ""
    """Changes with the record or its report, so that nobody signs what they were not shown."""

    @property
    def stage(self) -> str:
        if self.signatures:
            return "Approved" if self.signatures > 1 else "Signed, not approved"
        return "Stopped part-way" if self.interrupted else "Not signed"


def is_document(folder: Path) -> bool:
    return any((folder / name).is_file() for name in _MARKS)


def folder_at(site: Site, relative: str) -> Path:
    if not is_document(folder := site.path(relative)):
        raise NotFound(f"'{relative}' holds no run or other document")
    return folder


def folders(site: Site) -> list[Path]:
    """The latest first."""
    apart = {site.root / name for name in (*KIT_FOLDERS, "keys", "archive")}

    def beneath(folder: Path, depth: int) -> Iterator[tuple[float, Path]]:
        for entry in os.scandir(folder):
            path = Path(entry.path)
            if entry.name[0] == "." or path in apart or not entry.is_dir(follow_symlinks=False):
                continue
            if is_document(path):
                yield entry.stat().st_mtime, path
            elif depth < _DEEPEST and os.access(path, os.R_OK) and not (path / "packs").is_dir():
                yield from beneath(path, depth + 1)

    return [path for _, path in sorted(beneath(site.root, 1), reverse=True)]


def unsettled(site: Site, approved: dict[str, str]) -> Iterator[Summary]:
    """Leaves out, without reading it all, each document unchanged since it was archived.

    `approved` gives that time for each number. A workspace may hold thousands of them.
    """
    for folder in folders(site):
        with suppress(OSError, InputError):
            changed = (folder / REPORT).stat().st_mtime
            with find_manifest(folder).open("rb") as file:
                found = _NUMBER.search(file.read(500))
            added = found and approved.get(found[1].decode(errors="replace"))
            if not added or changed > datetime.datetime.fromisoformat(added).timestamp():
                yield summary(folder)


def record_of(folder: Path) -> Record:
    """A run that was killed has only its journal."""
    if (folder / RESULTS).is_file() or not (journal := read_journal(folder / JOURNAL)).events:
        return read_record(folder)
    return replay(journal)


def summary(folder: Path) -> Summary:
    present = [folder / name for name in (*_MARKS, REPORT) if (folder / name).is_file()]
    try:
        return _summary(folder, *((p.stat().st_mtime_ns, p.stat().st_size) for p in present))
    except (InputError, OSError, ValueError, KeyError, AttributeError):
        return Summary(folder, title=folder.name)


@lru_cache(maxsize=4096)
def _summary(folder: Path, *as_of: object) -> Summary:
    manifest = next((folder / n for n in MANIFESTS.values() if (folder / n).is_file()), None)
    content = manifest.read_bytes() if manifest else record_of(folder).model_dump_json().encode()
    data: dict[str, Any] = from_json(content)
    pdf = (folder / REPORT).read_bytes() if (folder / REPORT).is_file() else b""
    item = data.get("item") or {}
    return Summary(
        folder,
        kind=data["kind"],
        number=data["run_id"],
        title=data.get("title") or data["kind"],
        plan=data.get("plan", ""),
        item=f"{item.get('supplier', '')} {item.get('model', '')}".strip(),
        serial=item.get("serial", ""),
        verdict=data.get("verdict", ""),
        simulated=data["simulated"],
        interrupted=data.get("interrupted", False),
        day=data.get("started", "")[:10],
        signatures=max(pdf.count(_PERSONAL_SIGNATURE), bears_signature(pdf)),
        report_sha256=hashlib.sha256(pdf).hexdigest() if pdf else "",
        version=hashlib.sha256(content + pdf).hexdigest(),
    )
