"""What the technician sees: progress, alarms, the dry run and the closing table."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from rich.console import Console, RenderableType
from rich.panel import Panel
from rich.progress import BarColumn, Progress, TextColumn
from rich.table import Column, Table
from rich.text import Text

from trackproof.evidence.record import Record, Requirement
from trackproof.evidence.verdicts import describe, worst
from trackproof.plugin.preview.summary import Preview
from trackproof.plugin.progress.events import Event
from trackproof.plugin.steps import Step

_COLOURS = {"pass": "green", "compliant": "green", "fail": "red", "non-compliant": "red"}
_MOST_ROWS = 12


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Rich would end the process here, with the supply still on.
        self.quiet = True


class Display:
    """Never raises: the console may have closed, and the run must still end properly."""

    def __init__(self, with_progress: bool) -> None:
        self._console = _Console(markup=False, highlight=False, emoji=False)
        if not self._console.is_terminal:
            self._console.width = 160
        self._with_progress = with_progress
        self._progress: Progress | None = None
        self._printed = 0.0

    def follow(self, event: Event) -> None:
        if event.kind == "step":
            self._step(event.data)
        elif event.kind == "alarm":
            self.alarm(event.data["reason"])

    def show(self, *parts: RenderableType) -> None:
        with suppress(OSError, ValueError):
            for part in parts:
                self._console.print(part, soft_wrap=isinstance(part, str))

    def error(self, message: str) -> None:
        with suppress(OSError, ValueError):
            _Console(stderr=True).out(f"Error: {message}", highlight=False)

    def alarm(self, reason: str) -> None:
        text = (
            "THE BENCH COULD NOT BE MADE SAFE. THE SUPPLY MAY STILL BE ON.\n"
            f"Switch it off by hand before anyone touches the rig.\n\n{reason}"
        )
        with self.paused(), suppress(OSError, ValueError):
            console = _Console(stderr=True)
            console.bell()
            console.print(Panel(Text(text), style="bold white on red"))

    def start(self) -> None:
        if self._with_progress and self._console.is_terminal:
            step = Column(ratio=1, no_wrap=True, overflow="ellipsis")
            self._progress = Progress(
                BarColumn(20),
                TextColumn("{task.fields[left]}"),
                TextColumn("{task.description}", markup=False, table_column=step),
                console=self._console,
                transient=True,
                expand=True,
                refresh_per_second=4,
            )
            self._progress.add_task("", total=1, left="")
            self._progress.start()

    def _step(self, step: dict[str, Any]) -> None:
        left = "" if step["left_s"] is None else f", {duration(step['left_s'])} left"
        status = f"{step['place']}/{step['count']}{left}"
        title = f"{step['requirement']} {step['label']}"
        if self._progress:
            task = self._progress.task_ids[0]
            self._progress.update(task, completed=step["share"], description=title, left=status)
        elif self._with_progress and time.monotonic() - self._printed > 5:
            self._printed = time.monotonic()
            self.show(f"[{status}] {title}")

    def stop(self) -> None:
        with suppress(OSError, ValueError):
            if self._progress:
                self._progress.stop()
        self._progress = None

    @contextmanager
    def paused(self) -> Iterator[None]:
        with suppress(OSError, ValueError):
            if self._progress:
                self._progress.stop()
        try:
            yield
        finally:
            with suppress(OSError, ValueError):
                if self._progress:
                    self._progress.start()

    def dry_run(self, steps: list[Step]) -> None:
        table = _table("", "requirement", "step", "roles", "time")
        for number, step in enumerate(steps, 1):
            time_ = duration(step.seconds) if step.seconds else ""
            table.add_row(
                str(number), step.requirement_id, step.label, ", ".join(step.claim.needs), time_
            )
        roles = sorted({role for step in steps for role in step.claim.needs})
        self.show(table, f"\nRoles needed: {', '.join(roles) or 'none'}.")
        total = sum(step.seconds for step in steps)
        climate = sum(step.seconds for step in steps if "chamber" in step.claim.needs)
        share = f", of which {duration(climate)} is in the chamber" if climate else ""
        self.show(f"{len(steps)} steps. Estimated bench time: {duration(total)}{share}.")

    def preview(self, seen: Preview) -> None:
        self.show(*seen.notes)
        by_reason: dict[str, list[str]] = {}
        for requirement_id, why in seen.not_tested.items():
            by_reason.setdefault(why, []).append(requirement_id)
        for why, ids in by_reason.items():
            self.show(f"Will be not-tested, because {why}: {', '.join(ids)}")
        if seen.findings:
            self.show(
                f"The dossier lacks {seen.findings} of the findings. Each will be asked for, "
                "and is not-tested until it is given."
            )
        if seen.questions is not None:
            if not seen.not_tested:
                self.show("This bench can make every test.")
            files = f", {seen.captures} of them for an oscilloscope file" if seen.captures else ""
            self.show(
                f"A sound set takes {seen.questions} questions{files}. "
                f"Allow about {duration(seen.technician_s)} of your own time."
            )

    def verdicts(self, record: Record) -> None:
        counts = Counter(requirement.verdict for requirement in record.requirements)
        rows = sorted(filter(_is_news, record.requirements), key=_urgency)
        table = _table("requirement", "verdict", "worst case or reason")
        table.columns[0].no_wrap = table.columns[1].no_wrap = True
        for requirement in rows[:_MOST_ROWS]:
            decisive = worst(requirement.measurements)
            verdict = Text(requirement.verdict, _COLOURS.get(requirement.verdict, "yellow"))
            reason = requirement.reason or (describe(decisive) if decisive else "")
            table.add_row(requirement.id, verdict, reason)
        rest = Counter(requirement.verdict for requirement in rows[_MOST_ROWS:])
        more = [f"and {count} more: {verdict}" for verdict, count in rest.items()]
        self.show("", *[table] * bool(rows), *more, "")
        headline = Text(record.verdict.upper(), f"bold {_COLOURS.get(record.verdict, 'yellow')}")
        headline.append(" (SIMULATED)" * record.simulated + " (interrupted)" * record.interrupted)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
        spent = f". Bench time {duration(record.bench_time_s)}" if record.bench else ""
        self.show(Text.assemble(headline, f": {tally}{spent}."))
        for variation in record.variations:
            if variation.concession:
                self.show(
                    f"Concession: {variation.name} {variation.used}, not {variation.standard}."
                )

    def delivery(self, rows: list[tuple[str, str, str, str]]) -> None:
        table = _table("serial number", "verdict", "report", "folder")
        for serial, verdict, *rest in rows:
            table.add_row(serial, Text(verdict, _COLOURS.get(verdict.split()[0], "yellow")), *rest)
        counts = Counter(row[1] for row in rows).most_common()
        self.show("", table, "", f"Delivery: {', '.join(f'{n} {name}' for name, n in counts)}.")

    def path(self, label: str, path: Path) -> None:
        self.show(f"{label}: {path}")


def _table(*headings: str) -> Table:
    columns = (Column(heading, overflow="fold") for heading in headings)
    return Table(*columns, box=None, pad_edge=False, header_style="bold")


def _is_news(requirement: Requirement) -> bool:
    """A passed inspection, or a requirement that the run left out, needs no row of its own."""
    if requirement.verdict == "pass":
        return any(reading.inspection is None for reading in requirement.measurements)
    attempted = any(test.started for test in requirement.tests) or not requirement.tests
    return attempted and requirement.verdict != "not-applicable"


def _urgency(requirement: Requirement) -> int:
    return ["fail", "error", "inconclusive", "not-tested", "pass"].index(requirement.verdict)
