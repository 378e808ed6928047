"""The `measure` fixture: the only way in which a test can bear on a verdict."""

import math
import sys
from collections.abc import Callable
from dataclasses import asdict
from fractions import Fraction
from typing import Any
from weakref import WeakKeyDictionary

from trackproof.bench import interrupts
from trackproof.bench.bench import Bench
from trackproof.bench.roles import ROLES, Oscilloscope
from trackproof.errors import BenchFault
from trackproof.evidence.chart import Chart
from trackproof.evidence.record import Condition, Exact, Measurement, Typed
from trackproof.evidence.run_folder import RunFolder
from trackproof.evidence.terms import Variation
from trackproof.evidence.verdicts import has_limit, judge_measurement
from trackproof.measure.decision import Interval, conformance
from trackproof.measure.readings import Reading, Waveform
from trackproof.measure.uncertainty import combine
from trackproof.plugin.answers import finding
from trackproof.plugin.answers.slips import Slips
from trackproof.plugin.answers.typed import Given
from trackproof.plugin.steps import Question
from trackproof.subjects.catalogue import Limit
from trackproof.subjects.dossier import Answer
from trackproof.subjects.specification import Specification


class Measure:
    def __init__(
        self,
        test: str,
        spec: Specification,
        folder: RunFolder,
        bench: Bench | None,
        elapsed: Callable[[], float],
        answer: Callable[[Question], Answer],
        slips: Slips,
    ) -> None:
        self.taken: list[Measurement] = []
        self._test, self._spec, self._folder, self._bench = test, spec, folder, bench
        self._elapsed, self._answer, self._slips = elapsed, answer, slips
        self._traces: WeakKeyDictionary[Waveform, str] = WeakKeyDictionary()

    def __call__(
        self,
        name: str,
        reading: Reading,
        /,
        *,
        limit: str | Limit | None = None,
        claimed: float | None = None,
        **conditions: Condition,
    ) -> Measurement:
        """Judge a reading against the catalogue's limit of the same name, or against `limit`."""
        if not isinstance(limit, Limit):
            limit = self._spec.limit(limit or name)
        if limit.unit != reading.unit:
            raise ValueError(f"{name} was read in '{reading.unit}' for a limit in '{limit.unit}'")
        # As in `if measure(...).verdict == "fail": return`, which no correction can undo.
        steers = "verdict" in sys._getframe(1).f_code.co_names
        return self._reading(name, reading, limit, claimed, conditions, steers)

    def note(
        self, name: str, reading: Reading, /, claimed: float | None = None, **conditions: Condition
    ) -> Measurement:
        """Report a reading that has no limit."""
        return self._reading(name, reading, None, claimed, conditions)

    def state(
        self,
        name: str,
        observed: str,
        /,
        expected: str | None = None,
        *,
        instrument: str | None = None,
        by_hand: bool = False,
        **conditions: Condition,
    ) -> Measurement:
        """Judge a state, such as a relay's `up` or `down`. With no `expected`, only report it."""
        fields = _state(observed, expected)
        return self._journal(
            name, conditions, instrument=instrument, entered_by_hand=by_hand, **fields
        )

    def calculated(
        self,
        name: str,
        value: Fraction,
        unit: str,
        /,
        *,
        lower: Fraction | None = None,
        upper: Fraction | None = None,
        exclusive: bool = False,
        working: str = "",
        **conditions: Condition,
    ) -> Measurement:
        """Judge an exact result, which has no uncertainty."""
        value = Fraction(value)
        ends = {
            key: Fraction(end)
            for key, end in (("lower", lower), ("upper", upper))
            if end is not None
        }
        return self._journal(
            name,
            conditions,
            value=float(value),
            unit=unit,
            uncertainty=0.0,
            exclusive=exclusive,
            exact=Exact(value=str(value), **{key: str(end) for key, end in ends.items()}),
            working=working or None,
            **{key: float(end) for key, end in ends.items()},
        )

    def missing(self, name: str, why: str, /, **conditions: Condition) -> Measurement:
        """Record a check that lacks an input. The test goes on, but cannot pass."""
        return self._journal(name, conditions, value=None, problem=why, missing=True)

    def finding(self, question: Question) -> Measurement:
        """Record a person's finding, from the dossier or else from the operator."""
        answer = self._answer(question)
        entry = self._spec.entries[question.key.partition("/")[0]]
        if finding.lacks_document(answer, entry.methods):
            return self.missing(question.text, f"{question.key} has no evidence file")
        return self._journal(
            question.text,
            {"item": question.key.partition("/")[2]} if entry.items else {},
            inspection=finding.kept(answer, self._folder),
            entered_by_hand=True,
            **_state(finding.observed(answer), finding.COMPLIES),
        )

    def concession(self, name: str, clause: str, *, usual: str, used: str, reason: str) -> None:
        """Record that a pass rests on a design's departure from the usual figure, for page one."""
        eased = Variation(name, clause, usual, used, True, reason, source="design")
        with interrupts.held():
            self._folder.write("concession", asdict(eased))

    def earlier(self) -> list[Measurement]:
        """Every reading that stands in this run so far, those of earlier sittings included."""
        return [each for entry in self._folder.so_far().requirements for each in entry.measurements]

    def deviation(self, text: str) -> None:
        """State, in a sentence, where the method fell short of the usual. It is printed once."""
        with interrupts.held():
            self._folder.write("deviation", " ".join(text.split()))

    def chart(self, chart: Chart) -> None:
        with interrupts.held():
            self._folder.write("chart", chart)

    def condition_of_use(self, text: str) -> None:
        """State, in a sentence, something that a pass rests on. Page one prints it once."""
        if not (words := " ".join(text.split())):
            raise ValueError("a condition of use needs its words")
        with interrupts.held():
            self._folder.write("condition_of_use", words)

    def _reading(
        self,
        name: str,
        reading: Reading,
        limit: Limit | None,
        claimed: float | None,
        conditions: dict[str, Condition],
        steers: bool = False,
    ) -> Measurement:
        fields: dict[str, Any] = {
            "value": None,
            "unit": reading.unit,
            "instrument": reading.instrument,
            "entered_by_hand": reading.by_hand,
            "bound": reading.bound,
            "claimed": claimed,
        }
        if limit:
            fields |= {"lower": limit.lower, "upper": limit.upper, "exclusive": limit.exclusive}
        if reading.trace:
            fields |= {"trace": self._keep(reading.trace), "clipped": reading.trace.clipped}
        if not reading.readable:
            fields["problem"] = f"{name}: the instrument gave no value, or was over its range"
        elif not (limit is None or any(part.u for part in reading.budget)):
            fields["problem"] = f"{name}: its uncertainty is not known"
        else:
            fields |= _result(reading, limit)
        measurement = self._journal(name, conditions, reading, steers, **fields)
        if measurement.problem:
            raise BenchFault(measurement.problem)
        return measurement

    def _keep(self, trace: Waveform) -> str:
        if trace not in self._traces:
            self._traces[trace] = self._folder.keep_waveform(trace)
        return self._traces[trace]

    def _journal(
        self,
        name: str,
        conditions: dict[str, Condition],
        reading: Reading | None = None,
        steers: bool = False,
        /,
        **fields: Any,
    ) -> Measurement:
        self._slips.stop_if_repeating()
        if self._bench:
            # A tripped supply drops the relay as surely as a train does.
            with self._slips.held():
                self._bench.confirm()
            conditions = self._bench.conditions | conditions
            if fields.get("instrument") in self._bench.file.manual_roles:
                fields["entered_by_hand"] = True
        taken = Measurement(
            name=name, conditions=conditions, test=self._test, at_s=self._elapsed(), **fields
        )
        taken.verdict = judge_measurement(taken, self._spec.enquiry.decision_rule)
        if taken.verdict is None and not taken.problem and has_limit(taken):
            why = "the trace is clipped" if taken.clipped else "it lies beyond the bench's range"
            taken.problem = f"{name} cannot be judged: {why}"
        rests_on, taken.typed = self._trace(taken, reading)
        if taken.typed:
            taken.typed.steers = steers
        with interrupts.held():
            if self._bench:
                self._folder.note_use(self._bench.served)
            self._folder.write("reading", taken.model_dump(mode="json", exclude_defaults=True))
            self.taken.append(taken)
        if rests_on:
            self.taken[-1] = self._slips.review(taken, rests_on)
        return self.taken[-1]

    def _trace(
        self, taken: Measurement, reading: Reading | None
    ) -> tuple[list[Given], Typed | None]:
        """The answers that it rests on: none for what an instrument sent or a capture holds."""
        role, file = taken.instrument or "", self._bench.file if self._bench else None
        automatic = file and role in file.instruments and role not in file.manual_roles
        if automatic or taken.trace or not taken.entered_by_hand:
            return [], None
        return self._slips.trace(reading, role if ROLES.get(role) is Oscilloscope else "")


def _state(observed: str, expected: str | None) -> dict[str, Any]:
    if expected is None:
        return {"value": None, "observed": observed}
    agrees = {"value": float(observed == expected), "lower": 1.0, "uncertainty": 0.0}
    return {"observed": observed, "expected": expected, **agrees}


def _result(reading: Reading, limit: Limit | None) -> dict[str, Any]:
    combined, budget = combine(components := reading.components), dict[str, float]()
    for part in components:
        budget[part.name] = math.hypot(budget.get(part.name, 0.0), part.u)
    fields: dict[str, Any] = {"value": reading.value, "budget": budget}
    if components:
        fields |= {"uncertainty": combined.expanded, "coverage_factor": combined.k}
    if len(reading.samples) > 1:
        fields["samples"] = list(reading.samples)
    if limit and not reading.bound and not (reading.trace and reading.trace.clipped):
        allowed = Interval(limit.lower, limit.upper, limit.exclusive)
        fields["conformance"] = conformance(reading.value, combined.u, allowed, combined.dof)
    return fields
