"""Slips at the bench: queries a doubtful typed reading, and lets the operator go back.

A number that went straight into one reading is typed again. After any other slip nobody knows what
the plan did on the strength of it, so the bench is made safe and the test begins again.
"""

import statistics
from contextlib import AbstractContextManager
from dataclasses import replace
from decimal import Decimal

from trackproof.bench import interrupts
from trackproof.bench.operator.request import Answered, Operators, Request
from trackproof.errors import NotTested
from trackproof.evidence.record import Correction, Measurement, Typed
from trackproof.evidence.replay import TO_BE_REPEATED
from trackproof.evidence.retyping import has_exact_budget, takes_figures, with_figures
from trackproof.evidence.run_folder import RunFolder, now
from trackproof.evidence.verdicts import describe
from trackproof.measure.decision import Rule
from trackproof.measure.readings import Reading
from trackproof.measure.uncertainty import is_readable
from trackproof.plugin.answers.typed import Given, Resting, Tracer, as_stored
from trackproof.reporting.text import sentence
from trackproof.safe_text import one_line

_OPERATOR = "the operator"
_QUERIED, _WENT_BACK = "a slip, found when it was queried", "a slip, taken back at the bench"
_NONE_OF_THEM = "none of them"
_MOST_OFFERED = 8
# A misplaced decimal point is a factor of ten.
_FAR = 5


class Slips:
    """One sitting's answers, and the readings that rest on them."""

    def __init__(self, operator: Operators, folder: RunFolder, rule: Rule, earlier: int) -> None:
        """`earlier` is the number of typed readings in the sittings before this one."""
        self.to_repeat: list[str] = []
        """The tests that must begin again, in order."""
        self._operator, self._folder, self._rule = operator, folder, rule
        self._tracer = Tracer()
        self._requirement = ""
        self._tests: list[str] = []
        self._given: list[Given] = []
        self._count, self._readings = 0, earlier
        self._accepted: dict[tuple[str, str], list[float]] = {}

    def begin(self, test: str, requirement: str) -> None:
        self._tracer, self._requirement = Tracer(), requirement
        self._tests = [*(each for each in self._tests if each != test), test]
        self._operator.on_answer, self._operator.go_back = self._note, self._go_back

    def end(self) -> None:
        self._operator.on_answer = self._operator.go_back = self._operator.abandoned = None

    def take_repeats(self) -> list[str]:
        tests, self.to_repeat = self.to_repeat, []
        return tests

    def held(self) -> AbstractContextManager[None]:
        """No going back while this lasts: a reading is taken and not yet saved, for instance."""
        return self._operator.without_going_back()

    def stop_if_repeating(self) -> None:
        """A plan may have caught the first attempt to stop it."""
        if self.to_repeat:
            self.end()
            self._operator.abandoned = TO_BE_REPEATED
            raise NotTested(TO_BE_REPEATED)

    def trace(self, reading: Reading | None, scope: str = "") -> tuple[list[Given], Typed | None]:
        """What a reading that was entered by hand rests on. `scope` is its role, if it is one."""
        on, direct = self._tracer.rests_on(reading)
        off_screen = (e.request.kind == "number" and e.request.key.startswith(scope) for e in on)
        if scope and not (direct or any(off_screen)):
            return [], None
        if stale := next((each for each in on if each.retyped), None):
            self._begin_again(stale, _QUERIED)
        self._readings += bool(on)
        return on, as_stored(self._readings, on, direct, reading) if on else None

    def review(self, taken: Measurement, on: list[Given]) -> Measurement:
        """Query a journalled reading if it is doubtful. Returns it as it then stands."""
        resting = Resting(self._requirement, taken, on, not self._tracer.is_latest(on))
        for each in on:
            each.readings.append(resting)
        while any(each.by_person for each in on) and self._is_slip(resting):
            if not self._can_retype(resting):
                self._begin_again(on[0], _QUERIED)
            if not self._retype(resting, _QUERIED):
                break
        if (taken := resting.reading).observed is None and taken.value and not taken.bound:
            self._accepted.setdefault((taken.name, taken.unit), []).append(taken.value)
        return taken

    def _note(self, answered: Answered) -> None:
        self._count += 1
        given = Given(self._count, answered.request, answered.answer, answered.by_person)
        self._tracer.note(given)
        if given.by_person:
            self._given.append(given)

    def _is_slip(self, resting: Resting) -> bool:
        if not (why := self._doubt(resting.reading)):
            return False
        gave = [f"  {_line(each)}" for each in resting.on[-3:]]
        text = [
            f"{sentence(describe(resting.reading))}. {why} You gave:",
            *gave,
            "Is that what you saw?",
        ]
        request = Request("slip.query", "\n".join(text), "choice", choices=("yes", "no"))
        return self._operator.ask_person(request) == "no"

    def _doubt(self, reading: Measurement) -> str | None:
        if reading.verdict not in (None, "pass"):
            return "This does not pass."
        if reading.value is None or reading.observed is not None or reading.bound:
            return None
        others = self._accepted.get((reading.name, reading.unit))
        expected = statistics.median(others) if others else reading.claimed
        if not expected or 1 / _FAR < abs(reading.value / expected) < _FAR:
            return None
        source = "the earlier readings'" if others else "the supplier's"
        return f"This is far from {source} {expected:.3g} {reading.unit}".rstrip() + "."

    def _go_back(self) -> None:
        # Steps that were only confirmed must not crowd out the answers that were typed.
        typed = [each for each in self._given if each.request.kind != "do"]
        recent = {*typed[2 - _MOST_OFFERED :], *self._given[-2:]}
        ordered = sorted(recent, key=lambda each: -each.number)
        offered = {str(place): each for place, each in enumerate(ordered, 1)}
        if not offered:
            self._operator.tell("There is no earlier answer to go back to.")
            return
        lines = [f"  {place}. {_line(each)}" for place, each in offered.items()]
        text = "\n".join(["Which answer was the slip? The latest comes first.", *lines])
        request = Request("slip.back", text, "choice", choices=(*offered, _NONE_OF_THEM))
        if slip := offered.get(self._operator.ask_person(request) or ""):
            steered = any(
                each.reading.typed and each.reading.typed.steers for each in slip.readings
            )
            if slip.readings and self._can_retype(slip.readings[0]) and not steered:
                self._retype(slip.readings[0], _WENT_BACK)
            else:
                self._begin_again(slip, _WENT_BACK)

    def _can_retype(self, resting: Resting) -> bool:
        typed = resting.reading.typed
        alone = not resting.overtaken and all(each.readings == [resting] for each in resting.on)
        return bool(typed and typed.direct) and alone and takes_figures(resting.reading)

    def _retype(self, resting: Resting, reason: str) -> bool:
        """Asks what was seen, and not for the step again: the wiring may have changed since."""
        figures = []
        for each in resting.on:
            text = f"You gave {_line(each)}\nDo not repeat that step. What did you see at the time?"
            request = replace(each.request, key="slip.retype", text=text, values={})
            answer = self._operator.ask_person(request)
            if answer is None or not is_readable(float(answer)):
                self._begin_again(each, reason)
            figures.append(Decimal(str(answer)))
        if list(map(float, figures)) == [float(each.retyped or each.answer) for each in resting.on]:
            return False
        after = with_figures(resting.reading, figures, self._rule)
        if after.verdict not in (None, "pass") and not has_exact_budget(after):
            # An overstated uncertainty must not be what holds a sound unit back.
            self._begin_again(resting.on[0], reason)
        for each, figure in zip(resting.on, figures, strict=True):
            each.retyped = str(figure)
        self._correct(resting, after, reason)
        resting.reading = after
        return True

    def _begin_again(self, slip: Given, reason: str) -> None:
        """Withdraws what rests on the slip, and raises. An instrument's readings all stand."""
        since = self._tests[self._tests.index(slip.request.test) :]
        own = slip.request.key == "finding" or any(
            each.reading.typed and each.reading.typed.direct for each in slip.readings
        )
        # Anything but a result may have been part of a set-up that the later tests relied on.
        self.to_repeat = list(dict.fromkeys([since[0], since[-1]])) if own else since
        with interrupts.held():
            self._folder.write("repeat", self.to_repeat)
            for resting in slip.readings:
                self._correct(resting, None, reason)
        self._given = [each for each in self._given if each.request.test not in self.to_repeat]
        self._operator.standing.pop(slip.request.key, None)
        self._operator.tell("That answer is withdrawn. Its test begins again, from a safe bench.")
        self.stop_if_repeating()

    def _correct(self, resting: Resting, after: Measurement | None, reason: str) -> None:
        made = Correction(
            requirement=resting.requirement,
            before=resting.reading,
            after=after,
            repeat=after is None,
            person=_OPERATOR,
            reason=reason,
            made=now(),
        )
        with interrupts.held():
            self._folder.write("correction", made.model_dump(mode="json", exclude_defaults=True))


def _line(given: Given) -> str:
    return f"{given.shown} for “{one_line(given.request.text)}”"
