"""What the manual instruments share: asking, and the uncertainty of what is typed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from trackproof.bench.bench_file import Accuracy, InstrumentEntry
from trackproof.bench.context import Context
from trackproof.bench.operator.request import Declined, Request
from trackproof.bench.roles import Identity, Instrument
from trackproof.bench.visa.driver import term_name
from trackproof.errors import BenchFault, NotTested
from trackproof.inputs.text import fold
from trackproof.inputs.values import parse_number
from trackproof.measure.readings import Reading
from trackproof.measure.uncertainty import Component, Tolerance, is_readable

Values = Mapping[str, float | str]


@dataclass(frozen=True)
class Typed:
    value: float
    step: float
    """The worth of its last digit."""


class Manual(Instrument):
    accuracy: ClassVar[tuple[str, ...]] = ()
    """The figures that the bench file must give."""
    optional_accuracy: ClassVar[tuple[str, ...]] = ()
    rangeless: ClassVar[tuple[str, ...]] = ()
    """Those that cannot be a share of a range."""
    options: ClassVar[Mapping[str, float | None]] = {}
    """The numbers that the bench file may give, each with its default. None if it must."""

    def __init__(self, role: str, entry: InstrumentEntry, context: Context) -> None:
        self.role, self.context, self._entry = role, context, entry
        self._figures = {
            fold(name): figure
            for name, figure in entry.accuracy.items()
            if isinstance(figure, Accuracy)
        }

    def identify(self) -> Identity:
        model, serial = self._entry.model or "model not stated", self._entry.serial or ""
        return Identity(", ".join(filter(None, (model, serial, "worked by hand"))), model, serial)

    def option(self, name: str) -> float:
        given = {fold(key): text for key, text in self._entry.options.items()}
        return float(parse_number(given[name])) if name in given else self.options[name] or 0.0

    def fault(self, problem: str) -> BenchFault:
        return BenchFault(f"{self.role}: {problem}")

    def require(self, what: str, value: float, low: float, high: float, unit: str) -> None:
        if not low <= value <= high:
            raise self.fault(f"{what} of {value:g} {unit} is not within {low:g} to {high:g} {unit}")

    def do(self, step: str, text: str, values: Values | None = None) -> None:
        self.context.operator.ask(Request(f"{self.role}.{step}", text, values=values or {}))

    def insist(self, step: str, text: str, values: Values | None = None) -> None:
        """A step that the bench is at fault for if it cannot be done."""
        try:
            self.do(step, text, values)
        except Declined as error:
            raise self.fault(str(error)) from None

    def number(
        self, step: str, text: str, unit: str, plausible: tuple[float, float], values: Values
    ) -> Typed:
        return self.typed(Request(f"{self.role}.{step}", text, "number", values, unit, plausible))

    def typed(self, request: Request) -> Typed:
        unit = request.unit
        number = Decimal(self.context.operator.ask(request))
        if not is_readable(float(number)):
            raise self.fault(f"{number} {unit} means over range, and is no reading")
        return Typed(float(number), 10.0 ** int(number.as_tuple().exponent))

    def figure(self, quantity: str) -> Accuracy:
        if quantity not in self._figures:
            raise NotTested(f"the bench file gives no `{quantity}` accuracy for the {self.role}")
        return self._figures[quantity]

    def span(self, quantity: str, unit: str, value: float, hint: str = "") -> float:
        """The range in use. It is asked for only if the accuracy depends on it."""
        if not self.figure(quantity).percent_of_range:
            return 0.0
        text = f"On which range was that read{hint}? Give its full scale."
        plausible = (max(abs(value) / 1.4, 1e-3), 1e9)
        span = self.number("range", text, unit, plausible, {"quantity": quantity}).value
        if span <= 0 or abs(value) > 2 * span:
            raise self.fault(f"{value:g} {unit} cannot be read on a range of {span:g} {unit}")
        return span

    def tolerance(self, quantity: str, span: float = 0.0) -> Tolerance:
        figure = self.figure(quantity)
        return Tolerance(
            term_name(self.role, quantity),
            figure.percent_of_reading / 100,
            figure.percent_of_range / 100 * span + figure.absolute,
        )

    def reading(self, samples: Sequence[float], unit: str, *budget: Component) -> Reading:
        return Reading(tuple(samples), unit, budget, self.role, by_hand=True)

    def displayed(self, quantity: str, unit: str, *typed: Typed) -> Reading:
        """What was read off its display, with its accuracy and the digits that were typed."""
        largest = max(abs(each.value) for each in typed)
        accuracy = self.tolerance(quantity, self.span(quantity, unit, largest)).at(largest)
        digits = Component.rectangular("typed resolution", max(each.step for each in typed) / 2)
        return self.reading([each.value for each in typed], unit, accuracy, digits)


class Output(Manual):
    """Something that the operator switches on, and must be asked to switch off again."""

    switching_off: ClassVar[str]

    def __init__(self, role: str, entry: InstrumentEntry, context: Context) -> None:
        super().__init__(role, entry, context)
        self._live: bool | None = None
        """None until somebody has looked."""
        self._asked = False
        self._setting, self._seen = "", -math.inf

    @property
    def _switching_off(self) -> str:
        return self.switching_off.format(self.role.replace("_", " "))

    def set(self, step: str, text: str, values: Values, setting: str) -> None:
        if self._live is None:
            self.off()
        # Counted as on first, so that a request cut short is still undone afterwards.
        self._live, self._setting = True, ""
        self.do(step, text, values)
        self._setting, self._seen = setting, self.context.clock.now()

    def off(self) -> None:
        if self._live is False:
            return
        self._setting = ""
        try:
            self.insist("off", self._switching_off)
        except BenchFault:
            self._live = True
            raise
        self._live = False

    def make_safe(self) -> None:
        # If nobody was there at the start, then nothing has been switched on since.
        if self._live or not self._asked:
            self._asked = True
            self.off()

    def confirm(self) -> None:
        # Readings that are recorded together need only one look.
        if self._setting and self.context.clock.now() - self._seen > 1:
            name = self.role.replace("_", " ")
            text = f"Check that the {name} still gives {self._setting}, with no trip or alarm."
            self.insist("confirm", text)
            self._seen = self.context.clock.now()
