"""Builds the record from the journal on disk, so that only what was saved is ever judged."""

import datetime
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter

from trackproof.evidence.chart import Chart
from trackproof.evidence.journal import Contents
from trackproof.evidence.record import (
    Attempt,
    Correction,
    EarlierAttempt,
    Instrument,
    Measurement,
    Photograph,
    Record,
    Requirement,
)
from trackproof.evidence.terms import Variation
from trackproof.evidence.verdicts import judge_requirement, judge_run

TO_BE_REPEATED = "an answer was a slip, so the test must be repeated"
_TIME = TypeAdapter(datetime.datetime)


@dataclass
class _Go:
    attempt: Attempt
    measurements: list[Measurement] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    retyped: list[tuple[Measurement, Measurement]] = field(default_factory=list)
    conditions_of_use: set[str] = field(default_factory=set)
    slipped: bool = False
    """It may have acted on a slip, so it counts as not tested however it ended."""


class _Replay:
    """One method for each kind of event."""

    def __init__(self, start: dict[str, Any]) -> None:
        self.record = Record.model_validate(start["record"])
        self.goes: dict[str, list[_Go]] = {}
        self.selected: set[str] = set()
        self.concessions: dict[Variation, None] = {}
        """Each once, though a resumed test records it again."""
        self.on_bench: dict[str, Instrument] = {}
        self.current = _Go(Attempt(test="", outcome="interrupted"))

    def sitting(self, data: dict[str, Any]) -> None:
        self.selected.update(data["selected"])
        self.record.simulated |= data["simulated"]
        self.record.deviations += data["deviations"]
        self.record.interrupted, self.record.finished = True, None
        for instrument in map(Instrument.model_validate, data["instruments"]):
            self.record.simulated |= instrument.virtual
            self.on_bench[instrument.role] = self._listed(instrument)

    def _listed(self, instrument: Instrument) -> Instrument:
        """Its entry in the record. Between sittings, a role may be given another instrument."""
        for known in self.record.instruments:
            # A virtual instrument has a new address at each sitting.
            same = {"used": known.used, "address": known.address}
            if known == instrument.model_copy(update=same):
                return known
        self.record.instruments.append(instrument)
        return instrument

    def used(self, roles: list[str]) -> None:
        for role in roles:
            self.on_bench[role].used = True

    def file(self, data: dict[str, str]) -> None:
        self.record.evidence[data["path"]] = data["sha256"]

    def begin(self, data: dict[str, Any]) -> None:
        self.current = _Go(Attempt(outcome="interrupted", reason="the test was cut short", **data))
        goes = self.goes.setdefault(data["test"], [])
        if data.get("finding"):
            # Having had no finding to give is no earlier attempt at one.
            goes[:] = [go for go in goes if any(each.verdict for each in go.measurements)]
        goes.append(self.current)

    def reading(self, data: dict[str, Any]) -> None:
        self.current.measurements.append(reading := Measurement.model_validate(data))
        self.record.bench_time_s = reading.at_s

    def concession(self, data: dict[str, Any]) -> None:
        self.concessions[Variation(**data)] = None

    def chart(self, data: dict[str, Any]) -> None:
        self.current.charts.append(Chart.model_validate(data))

    def condition_of_use(self, text: str) -> None:
        self.current.conditions_of_use.add(text)
        if text not in self.record.conditions_of_use:
            self.record.conditions_of_use.append(text)

    def deviation(self, text: str) -> None:
        if text not in self.record.deviations:
            self.record.deviations.append(text)

    def correction(self, data: dict[str, Any]) -> None:
        self.record.corrections.append(made := Correction.model_validate(data))
        go = next(go for go in self.goes[made.before.test][::-1] if made.before in go.measurements)
        at = go.measurements.index(made.before)
        go.measurements[at : at + 1] = [made.after] if made.after else []
        go.slipped |= made.repeat
        if made.after:
            go.retyped.append((made.before, made.after))

    def repeat(self, tests: list[str]) -> None:
        for test in tests:
            self.goes[test][-1].slipped = True
        # One that only those attempts stated may hold the slip itself.
        goes = [go for each in self.goes.values() for go in each]
        withdrawn = {text for go in goes if go.slipped for text in go.conditions_of_use}
        withdrawn -= {text for go in goes if not go.slipped for text in go.conditions_of_use}
        stated = self.record.conditions_of_use
        stated[:] = [text for text in stated if text not in withdrawn]

    def photograph(self, data: dict[str, Any]) -> None:
        new = Photograph.model_validate(data)
        for known in self.record.photographs:
            if known.file == new.file:
                known.caption = new.caption
                return
        self.record.photographs.append(new)

    def rehearsal(self, why: str) -> None:
        self.record.simulated = True
        self.record.deviations.append(why)

    def finish(self, data: dict[str, Any]) -> None:
        attempt = self.current.attempt
        attempt.outcome, attempt.reason = data["outcome"], data["reason"]
        attempt.bench_time_s = data["bench_time_s"]
        self.record.bench_time_s = data["at_s"]

    def end(self, data: dict[str, Any]) -> None:
        self.record.finished = _TIME.validate_python(data["finished"])
        self.record.interrupted = data["interrupted"]
        self.record.bench_time_s = data["at_s"]
        self.record.deviations += data["deviations"]
        self.record.evidence.update(data["evidence"])

    def fill(self, requirement: Requirement) -> None:
        for index, planned in enumerate(requirement.tests):
            if planned.test not in self.goes:
                reached = planned.test in self.selected
                planned.reason = "the run ended before it" if reached else "left out of this run"
                continue
            *earlier, last = goes = self.goes[planned.test]
            for go in goes:
                if go.slipped:
                    go.attempt.outcome, go.attempt.reason = "not-tested", TO_BE_REPEATED
            last.attempt.procedure = planned.procedure
            requirement.tests[index] = last.attempt
            requirement.measurements += last.measurements
            requirement.earlier_attempts += [
                EarlierAttempt(**dict(go.attempt), measurements=go.measurements) for go in earlier
            ]
            for chart in last.charts:
                for before, after in last.retyped:
                    _move_point(chart, before, after)
                _add_chart(requirement.charts, chart)
        requirement.verdict, requirement.reason = judge_requirement(requirement)


def _move_point(chart: Chart, before: Measurement, after: Measurement) -> None:
    """A plan draws its chart from the value that was first typed."""
    for series in chart.series:
        if after.value is not None and before.observed is None and before.value in series.y:
            at = series.y.index(before.value)
            series.y[at] = after.value
            if series.uncertainty:
                series.uncertainty[at] = after.uncertainty or 0.0


def _add_chart(charts: list[Chart], chart: Chart) -> None:
    same = next((each for each in charts if each.title == chart.title), None)
    if same is None:
        charts.append(chart)
        return
    same.series += [series for series in chart.series if series not in same.series]
    same.spans += [span for span in chart.spans if span not in same.spans]
    same.limits |= chart.limits


def replay(journal: Contents) -> Record:
    start, *events = journal.events
    state = _Replay(start.data)
    for event in events:
        getattr(state, event.kind)(event.data)
    for requirement in state.record.requirements:
        state.fill(requirement)
    state.record.variations += state.concessions
    state.record.verdict = judge_run(state.record)
    return state.record
