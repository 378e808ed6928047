"""Shows what `trackproof bench check` and `prove` find, and saves a proof's transcript."""

import datetime
import sys
import textwrap
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from trackproof.bench import interrupts
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.check import Checked
from trackproof.checking import prove_empty_bench, try_bench
from trackproof.errors import Exit, InputError
from trackproof.evidence.run_folder import Transcript
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.plugin.progress.display import Display
from trackproof.reporting.destination import refuse_within_evidence
from trackproof.safe_text import printable
from trackproof.workspace import Workspace


class _Progress:
    def __init__(self, verb: str, name: str, exchanges: bool) -> None:
        self.workspace, self.transcript, self._exchanges = Workspace.find(), Transcript(), exchanges
        self.path = self.workspace.fixture("benches", name)
        title = printable(read_yaml(self.path, BenchFile).name)
        print(f"{verb} '{title}' in {self.path}\n", flush=True)

    def trying(self, role: str) -> None:
        # A silent instrument takes half a minute. The findings then write over this line.
        if sys.stdout.isatty() and not self._exchanges:
            print(f"Trying {role:<20}", end="\r", flush=True)

    def transcribe(self, role: str, mark: str, text: str) -> None:
        self.transcript(role, mark, text)
        if self._exchanges:
            print(f"{role:<11}{mark} {printable(text)}")


def check_and_show(name: str, exchanges: bool) -> Exit:
    shown = _Progress("Checking", name, exchanges)
    checked = try_bench(shown.path, shown.workspace, shown.transcribe, shown.trying)
    driven = any(finding.identity for finding in checked.findings)
    ready = " for `trackproof bench prove`, which tries the commands themselves" if driven else ""
    done = f"The bench is ready{ready}." if checked.has_track or driven else "The file is sound."
    print(
        *_lines(checked, done),
        "`trackproof run --dry-run` says what a plan can test on it.",
        sep="\n",
    )
    return Exit.BAD_INPUT if checked.fixes else Exit.FINE


def prove_and_show(name: str, out: Path | None, disconnected: bool, exchanges: bool) -> Exit:
    shown = _Progress("Proving", name, exchanges)
    out = out or Path(f"bench-proof-{datetime.datetime.now():%Y%m%d-%H%M%S}.txt")
    refuse_within_evidence(out)
    if out.exists():
        raise InputError("is already there", file=out, cure="Give --out the name of a new file.")
    out.parent.mkdir(parents=True, exist_ok=True)
    shown.transcript.attach(out)
    try:
        with interrupts.caught(), closing(shown.transcript):
            checked = prove_empty_bench(
                shown.path,
                shown.workspace,
                shown.transcribe,
                shown.trying,
                Display(with_progress=False).alarm,
                disconnected=disconnected,
            )
            lines = list(_lines(checked, _conclusion(checked)))
            print(*lines, sep="\n")
            for line in filter(None, lines):
                shown.transcript("proof", "!", line)
    except InputError:
        out.unlink()  # it never began
        raise
    if shown.transcript.failure:
        raise shown.transcript.failure
    print(f"Transcript: {out}. It holds the instruments' serial numbers and addresses.")
    if checked.fixes and not checked.stopped:
        return Exit.BAD_INPUT
    return Exit.FINE if _proved_anything(checked) and not checked.stopped else Exit.INCOMPLETE


def _proved_anything(checked: Checked) -> bool:
    return any(finding.shown for finding in checked.findings)


def _conclusion(checked: Checked) -> str:
    if not _proved_anything(checked):
        return "Nothing was proved: nothing on this bench could be tried."
    if any(note.startswith("Not tried") for each in checked.findings for note in each.notes):
        return "No fault was found, but some things were not tried."
    return "No fault was found."


def _lines(checked: Checked, if_sound: str) -> Iterator[str]:
    width = max(len(finding.part) for finding in checked.findings) + 2
    margin = " " * (width + 5)
    for finding in checked.findings:
        state = "FIX" if finding.fixes else "ok"
        yield f"{finding.part:<{width}}{state:<5}{printable(finding.found)}"
        for mark, texts in (("+", finding.shown), ("-", finding.fixes), ("?", finding.notes)):
            for text in map(printable, texts):
                wrapped = textwrap.wrap(text, 80, break_long_words=False, break_on_hyphens=False)
                yield from (f"{margin}{' ' if n else mark} {row}" for n, row in enumerate(wrapped))
    yield ""
    if checked.absent:
        yield f"Not on this bench: {', '.join(checked.absent)}. Tests that need one are not run."
    if not checked.has_track:
        yield "It has no `track` and no `rig`, so no track circuit can be tested on it."
    if checked.simulated:
        yield "SIMULATED: this bench is virtual, so calibration and accuracy were not checked."
    if checked.stopped:
        yield printable(checked.stopped)
    if checked.fixes or not checked.stopped:
        yield f"To fix: {checked.fixes}." if checked.fixes else if_sound
