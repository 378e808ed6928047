"""Serves a run from the answers on a results sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from trackproof.bench.bench_file import MANUAL
from trackproof.bench.operator.replies import DONE
from trackproof.bench.operator.request import Declined, Request
from trackproof.errors import InputError
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.safe_text import one_line


def require_paper_bench(inputs: RunInputs) -> None:
    """A sheet needs questions that do not hang on earlier answers, and no live instrument."""
    bench, plan = inputs.bench, inputs.plan.name
    if bench is None:
        raise InputError(f"the plan {plan} takes no readings at a bench, so it has no sheet")
    path = inputs.files["bench"][0]
    if bench.track is None:
        cure = "Use a simple bench or a siding, such as --bench simple."
        raise InputError("a rig's questions hang on its earlier answers", file=path, cure=cure)
    if driven := [role for role, entry in bench.instruments.items() if entry.driver != MANUAL]:
        cure = "For a sheet, give each `driver: manual`. Or run at the terminal."
        raise InputError(f"the computer reads the {', '.join(driven)}", file=path, cure=cure)


@dataclass
class Step:
    number: int
    request: Request
    answers: list[str] = field(default_factory=list)
    """Checked, and empty for a blank. A capture may be in more than one file."""
    refusal: str = ""
    """What the technician wrote in place of an answer."""
    used: bool = False


class PaperClock:
    """The waiting was done on the day."""

    def __init__(self) -> None:
        self._now = 0.0

    def now(self) -> float:
        return self._now

    def sleep(self, seconds: float) -> None:
        self._now += max(seconds, 0.0)


class SheetOperator:
    """An answer serves only the very question that was printed, and in the order printed.

    After a gap the run sets the bench up again, where the technician simply carried on. So the
    steps that describe a set-up also serve the tests that come after them.
    """

    name = "sheet"

    def __init__(self, tests: Sequence[str], steps: Sequence[Step]) -> None:
        self._order = {test: at for at, test in enumerate(tests)}
        self._steps = steps
        self._test, self._reached = "", 0
        self._more_files: list[str] = []

    def ask(self, request: Request) -> str:
        if request.kind == "do" and request.key.endswith((".off", ".confirm")):
            return DONE
        if request.key.endswith(".file") and self._more_files:
            return self._more_files.pop(0)
        if (step := self._step_for(request)) is None:
            raise Declined(f"the sheet has no step for this: {one_line(request.text)}")
        step.used = True
        if step.refusal:
            raise Declined(f"step {step.number} of the sheet could not be done: {step.refusal}")
        if request.kind == "do":
            return DONE
        if not step.answers:
            raise Declined(f"step {step.number} of the sheet is blank")
        first, *self._more_files = step.answers
        return first

    def tell(self, text: str) -> None:
        """The sheet has said it."""

    def unused(self) -> list[str]:
        return [
            f"step {each.number} of the sheet"
            for each in self._steps
            if each.answers and not each.used
        ]

    def _step_for(self, request: Request) -> Step | None:
        if request.test != self._test:
            self._test, self._reached = request.test, 0
        asked = request.key, dict(request.values)
        same = [
            each for each in self._steps if (each.request.key, dict(each.request.values)) == asked
        ]
        for step in same:
            if step.request.test == request.test and step.number > self._reached:
                self._reached = step.number
                return step
        now = self._order.get(request.test, -1)
        before = [each for each in same if self._order.get(each.request.test, now + 1) <= now]
        return before[-1] if before and request.lasting else None
