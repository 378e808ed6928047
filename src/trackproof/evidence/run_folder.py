"""The folder of one run: its journal, transcript, evidence files and results.json."""

import datetime
import errno
import hashlib
import io
import os
import re
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import ZIP_DEFLATED, ZipFile

from trackproof import __version__
from trackproof.errors import Exit, InputError, TrackproofError
from trackproof.evidence.disk import write_atomically
from trackproof.evidence.journal import JOURNAL, Contents, Journal, read_journal
from trackproof.evidence.manifest import REPORT, sha256
from trackproof.evidence.os_clutter import is_litter
from trackproof.evidence.record import RESULTS, Photograph, Record, read_record
from trackproof.evidence.replay import replay
from trackproof.evidence.verification.recompute import disagreements
from trackproof.safe_text import printable

if TYPE_CHECKING:
    from trackproof.measure.readings import Waveform

TRANSCRIPT = "transcript.txt"
_TRANSCRIPT_HEADING = (
    "# trackproof transcript, format 1: time, role, mark (> sent, < received, ! note)\n"
)
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


class RecordLost(TrackproofError):
    """The record could not be saved, so the run cannot go on and is not compliant."""

    status = Exit.INCOMPLETE


def now() -> datetime.datetime:
    return datetime.datetime.now().astimezone().replace(microsecond=0)


def evidence_name(subfolder: str, name: str) -> str:
    """A path that every file system and archive tool will keep as it is."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem, dot, suffix = re.sub(r"[^A-Za-z0-9.]+", "-", plain).rpartition(".")
    stem = (stem if dot else suffix).strip("-.")[:60] or "file"
    if re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d|thumbs|desktop)(\..*)?", stem):
        stem = f"file-{stem}"
    return f"{subfolder}/{stem}" + (f".{suffix[:10]}" if dot and suffix else "")


@lru_cache(maxsize=1)
def _utc(second: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(second))


class Transcript:
    """Every exchange with an instrument or the operator. It is held until there is a folder."""

    def __init__(self) -> None:
        self.failure: OSError | None = None
        self._out: io.TextIOBase = io.StringIO()

    def attach(self, path: Path) -> None:
        self._out.seek(0)
        held = self._out.read()
        self._out = path.open(
            "a", encoding="utf-8", errors="backslashreplace", newline="\n", buffering=1
        )
        self._out.write(_TRANSCRIPT_HEADING + held)

    def __call__(self, role: str, mark: str, text: str) -> None:
        second, milliseconds = divmod(time.time_ns() // 1_000_000, 1000)
        line = printable(text)
        # Never raises: a full disk must not stop the commands that make the bench safe.
        try:
            self._out.write(f"{_utc(second)}.{milliseconds:03}Z {role} {mark} {line}\n")
        except OSError as error:
            self.failure = error

    def close(self) -> None:
        out, self._out = self._out, io.StringIO()
        with out:
            if not isinstance(out, io.StringIO):
                out.flush()
                os.fsync(out.fileno())


class RunFolder:
    def __init__(self, path: Path, transcript: Transcript, earlier: Contents | None = None) -> None:
        self.path = path
        self.lost: RecordLost | None = None
        self.simulated = False
        """Its waveforms are then marked, so that no real run can take them for captures."""
        self.watcher: Callable[[str, object], None] | None = None
        """Told of each journal entry once it is written."""
        self._transcript = transcript
        self._used: set[str] = set()
        self._files: dict[str, str] = (
            {e["path"]: e["sha256"] for e in earlier.of_kind("file")} if earlier else {}
        )
        with self._saving():
            try:
                path.mkdir(parents=True, exist_ok=True)
                # The journal holds all that these did, and they must not outlive a second kill.
                for stale in (REPORT, RESULTS) if earlier else ():
                    (path / stale).unlink(missing_ok=True)
                self._journal = Journal(path / JOURNAL, earlier)
            except OSError as error:
                if error.errno in _DISK_FULL:
                    raise
                raise InputError(
                    f"cannot be written: {error.strerror}",
                    file=error.filename or path,
                    cure="No test was run. Check --out, and close any program that has it open.",
                ) from error
            transcript.attach(path / TRANSCRIPT)

    def write(self, kind: str, data: object) -> None:
        with self._saving():
            self._journal.write(kind, data)
        if self.watcher:
            self.watcher(kind, data)

    def note_use(self, roles: set[str]) -> None:
        """Journal each role's first use in this sitting."""
        if new := roles - self._used:
            self.write("used", sorted(new))
            self._used |= new

    def store(self, name: str, content: bytes) -> str:
        """Save an evidence file, under another name if this one is taken by other content."""
        digest = hashlib.sha256(content).hexdigest()
        taken = {path.lower(): known for path, known in self._files.items()}
        if self._files.get(name) != digest and name.lower() in taken:
            folder, _, file = name.rpartition("/")
            name = f"{folder}/{digest[:12]}-{file}"
        if name not in self._files:
            with self._saving():
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                write_atomically(self.path / name, content)
            self._list(name, digest)
        return name

    def keep(self, source: Path, subfolder: str) -> str:
        return self.store(evidence_name(subfolder, source.name), source.read_bytes())

    def keep_capture(self, source: Path) -> str:
        """One from a rehearsal makes the whole run a simulated one."""
        from trackproof.inputs.captures.rehearsal import is_from_rehearsal

        if not self.simulated and is_from_rehearsal(source):
            name = evidence_name("captures", source.name)
            self.write("rehearsal", f"The file {name} is a simulated capture.")
            self.simulated = True
        return self.keep(source, "captures")

    def keep_photograph(self, source: Path, caption: str) -> None:
        file = self.keep(source, "photographs")
        self.write("photograph", Photograph(file=file, caption=caption, added=now()))

    def keep_waveform(self, trace: "Waveform") -> str:
        import numpy as np

        arrays = {
            "format": 1,
            "volts": trace.volts.astype(np.float32),
            "interval_s": trace.interval_s,
            "start_s": trace.start_s,
            "name": trace.name,
            "clipped": trace.clipped,
        }
        if self.simulated:
            from trackproof.inputs.captures.rehearsal import MARK_MEMBER

            arrays[MARK_MEMBER] = True
        # As numpy.savez_compressed, which has no setting for the fastest compression.
        with ZipFile(content := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as npz:
            for key, array in arrays.items():
                with npz.open(f"{key}.npy", "w", force_zip64=True) as member:
                    np.save(member, np.asarray(array))
        digest = hashlib.sha256(content.getvalue()).hexdigest()
        # One capture may serve several tests.
        if same := next((path for path, known in self._files.items() if known == digest), None):
            return str(same)
        name = f"{len(self._files):04d}-{trace.name or 'trace'}.npz"
        return self.store(evidence_name("waveforms", name), content.getvalue())

    def so_far(self) -> Record:
        """The record as the journal has it now."""
        return replay(read_journal(self.path / JOURNAL))

    def conclude(
        self,
        at_s: float,
        interrupted: bool,
        deviations: list[str],
        finished: datetime.datetime | None = None,
    ) -> Record:
        """End the journal, and write results.json from what is on the disk."""
        with self._saving():
            self._transcript.close()
            end = {"finished": finished or now(), "at_s": at_s, "interrupted": interrupted}
            evidence = {TRANSCRIPT: sha256(self.path / TRANSCRIPT)}
            self.write("end", {**end, "deviations": deviations, "evidence": evidence})
            self._journal.sync()
            try:
                record = _rebuild(self.path)
            except InputError as error:
                raise OSError(f"{JOURNAL} {error.problem}") from error
            if changed := changed_files(self.path, record.evidence):
                raise OSError(changed[0])
            write_atomically(self.path / RESULTS, record.model_dump_json(indent=1).encode())
        return record

    def close(self) -> None:
        self._journal.close()
        with suppress(OSError):
            self._transcript.close()

    def _list(self, name: str, digest: str) -> None:
        self.write("file", {"path": name, "sha256": digest})
        self._files[name] = digest

    def adopt_strays(self) -> None:
        """A kill can fall between saving a file and journalling it."""
        for partial in self.path.rglob(".*.partial"):
            partial.unlink()
        for path in sorted(self.path.glob("*/**/*")):
            name = path.relative_to(self.path).as_posix()
            if path.is_file() and name not in self._files and not is_litter(name):
                self._list(name, sha256(path))

    @contextmanager
    def _saving(self) -> Iterator[None]:
        if self.lost:
            raise self.lost
        try:
            if self._transcript.failure:
                raise self._transcript.failure
            yield
        except OSError as error:
            self.lost = RecordLost(
                f"the record could not be saved in {self.path}: {error.strerror or error}. "
                "This run is not compliant.\n"
                "  Free some space or restore the disk, then repeat the command with --resume."
            )
            raise self.lost from error


def changed_files(folder: Path, evidence: dict[str, str]) -> list[str]:
    return [
        f"{name} has changed" if (folder / name).is_file() else f"{name} is missing"
        for name, digest in evidence.items()
        if not (folder / name).is_file() or sha256(folder / name) != digest
    ]


def transcript_faults(folder: Path, journal: Contents) -> list[str]:
    """A sitting only adds to the transcript, so it must still begin as the last to end left it."""
    path, ends = folder / TRANSCRIPT, list(journal.of_kind("end"))
    if not path.is_file():
        return [f"{TRANSCRIPT} is missing"]
    if not ends:
        return []
    running, recorded = hashlib.sha256(), ends[-1]["evidence"][TRANSCRIPT]
    with path.open("rb") as lines:
        for line in lines:
            running.update(line)
            if running.hexdigest() == recorded:
                return []
    return [f"{TRANSCRIPT} has changed"]


def _rebuild(folder: Path) -> Record:
    journal = read_journal(folder / JOURNAL)
    if journal.torn or not journal.events or journal.events[-1].kind != "end":
        raise InputError("does not reach the end of the run", file=folder / JOURNAL)
    record = replay(journal)
    record.evidence[JOURNAL] = sha256(folder / JOURNAL)
    return record


def alterations(folder: Path) -> list[str]:
    """How a run differs from what its journal recorded. Empty if it is as it ended."""
    stored = read_record(folder)
    try:
        rebuilt = _rebuild(folder)
    except FileNotFoundError:
        return [f"{JOURNAL} is missing"]
    except InputError as error:
        return [" ".join(filter(None, (JOURNAL, error.place, error.problem)))]
    if rebuilt.software.get("trackproof") != __version__:
        # Another release may have worded a verdict differently, or had other rules for it.
        holds = not disagreements(stored)
        rebuilt.verdict = stored.verdict if holds else rebuilt.verdict
        for ours, theirs in zip(rebuilt.requirements, stored.requirements, strict=False):
            ours.reason = theirs.reason
            ours.verdict = theirs.verdict if holds else ours.verdict
    differing = [name for name, value in rebuilt if value != getattr(stored, name)]
    found = [f"{RESULTS} differs from the journal in: {', '.join(differing)}"] if differing else []
    return found + changed_files(folder, rebuilt.evidence)
