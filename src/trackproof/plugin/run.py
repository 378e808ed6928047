"""The pytest plugin of one run: a hook for each stage."""

import traceback
from collections import deque
from collections.abc import Generator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import pytest

from trackproof.bench import interrupts
from trackproof.bench.bench import UnsafeBench
from trackproof.errors import Exit, TrackproofError
from trackproof.evidence.record import Measurement, Outcome
from trackproof.evidence.signing.settings import UNNAMED
from trackproof.plugin import fixtures, outcomes
from trackproof.plugin.bench_run import BenchRun
from trackproof.plugin.closing import Reporter
from trackproof.plugin.collection import Collection
from trackproof.plugin.preview.summary import preview
from trackproof.plugin.progress.display import Display
from trackproof.plugin.progress.events import Events
from trackproof.plugin.progress.events_pipe import Pipe
from trackproof.plugin.progress.pace import Pace
from trackproof.plugin.setting_out.heading import new_record
from trackproof.plugin.setting_out.outdated_kit import outdated_kit
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.plugin.steps import Step


class Run:
    def __init__(self, inputs: RunInputs, collection: Collection, with_progress: bool) -> None:
        self._inputs, self._collection = inputs, collection
        self._events = Events()
        self._pipe = Pipe(self._events, inputs.diagram) if inputs.options.events else None
        self._display = Display(with_progress)
        self._events.followers.append(self._display.follow)
        out = inputs.options.out or Path()
        self._bench_run = BenchRun(inputs, out, self._display.paused, self._events, self._pipe)
        self._step: Step
        self._ending: tuple[Outcome, str] | None = None
        self._ran = False
        self._status = Exit.INCOMPLETE

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        session.config.stash[fixtures.BENCH_RUN] = self._bench_run

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        try:
            self._status = self._dry_run() if self._inputs.options.dry_run else self._run(session)
        except KeyboardInterrupt:
            self._display.error("interrupted.")
        except UnsafeBench as error:
            self._events.alarm(str(error))
        except TrackproofError as error:
            self._display.error(str(error))
            self._status = error.status
        except Exception:
            self._display.error(f"this is a fault in trackproof.\n{traceback.format_exc()}")
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self) -> None:
        self._bench_run.admit(self._step)
        self._ran = True

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if call.excinfo:
            ending = outcomes.outcome_of(call.excinfo.value)
            self._ending = self._ending or ending
            outcomes.mirror(report, *ending, self._taken)
        elif call.when == "call":
            outcomes.mirror(report, "finished", "", self._taken)
        return report

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        session.exitstatus = self._status

    @property
    def _taken(self) -> list[Measurement]:
        return self._bench_run.measure.taken if self._bench_run.measure else []

    def _dry_run(self) -> Exit:
        self._display.dry_run(steps := self._collection.result()[1])
        self._preview(steps, rehearsed=True)
        return Exit.FINE

    def _preview(self, steps: list[Step], *, rehearsed: bool) -> None:
        seen = preview(self._inputs, steps, rehearsed=rehearsed)
        self._display.preview(seen)
        self._events.send("preview", asdict(seen))

    def _run(self, session: pytest.Session) -> Exit:
        planned, selected = self._collection.result()
        record = new_record(self._inputs, planned)
        warnings = [f"Warning: {each}" for each in outdated_kit(self._inputs, record.sources)]
        self._display.show(*warnings)
        for each in warnings:
            self._events.send("notice", {"text": each})
        reporter = Reporter(self._inputs)
        # The web page has shown the preview already.
        if not (self._inputs.options.resume or self._inputs.worked_on or self._pipe):
            # A virtual bench is its own rehearsal.
            bench = self._inputs.bench
            self._preview(selected, rehearsed=bench is not None and bench.simulator is None)
        interrupted = True
        with interrupts.caught():
            try:
                if self._pipe:
                    self._pipe.listen()
                steps = self._bench_run.open(record, selected)
                self._warn_if_unnamed()
                self._display.start()
                self._run_steps(steps, session)
                interrupted = False
            except KeyboardInterrupt:
                pass
            finally:
                # From here on nothing may get between the bench and its safe state.
                interrupts.ignore()
                self._display.stop()
                # Fixtures left by an interruption are torn down while the bench still answers.
                with suppress(Exception):
                    session._setupstate.teardown_exact(None)
                self._keep_photographs()
                saved = self._bench_run.close(interrupted)
        if saved is None:
            raise KeyboardInterrupt
        self._events.send("end", {"verdict": saved.verdict, "interrupted": saved.interrupted})
        self._display.verdicts(saved)
        self._display.show(*warnings)
        if not saved.interrupted:
            self._display.show(
                *(f"Answer not used: {each}" for each in self._bench_run.unused_answers)
            )
        with interrupts.caught():
            person = self._bench_run.operator.person
            return reporter.issue(saved, self._bench_run.out, self._display, person)

    def _keep_photographs(self) -> None:
        if self._pipe:
            self._pipe.keep_photographs(self._bench_run.folder)

    def _warn_if_unnamed(self) -> None:
        """The record keeps the name that it began with, so this cannot wait for the report."""
        folder = self._bench_run.folder
        if folder and not folder.simulated and self._inputs.laboratory.name in ("", UNNAMED):
            self._display.show(
                "Warning: this run's report will name no laboratory. For one that you can issue, "
                "put the name and address in laboratory.yaml and start a new run."
            )

    def _run_steps(self, steps: list[Step], session: pytest.Session) -> None:
        pace = Pace(steps, clock_jumps=not self._bench_run.on_wall_clock)
        by_name, waiting = {step.name: step for step in steps}, deque(steps)
        while waiting:
            step, following = waiting.popleft(), waiting[0] if waiting else None
            self._step, self._ending, self._ran = step, None, False
            self._events.send("step", pace.begin(step))
            self._keep_photographs()
            self._bench_run.begin(step)
            step.item.ihook.pytest_runtest_protocol(
                item=step.item, nextitem=following and following.item
            )
            ending: tuple[Outcome, str | None] = self._ending or ("finished", None)
            self._bench_run.finish(step, *ending, ran=self._ran)
            if again := [by_name[name] for name in self._bench_run.slips.take_repeats()]:
                session._setupstate.teardown_exact(again[0].item)
                waiting.extendleft(again[::-1])
                pace.add(again)
            if session.shouldfail or session.shouldstop:
                break
