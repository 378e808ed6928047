"""What every driver shares: its link, identity, options and accuracy."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from trackproof.bench.bench_file import Accuracy, InstrumentEntry
from trackproof.bench.context import Context
from trackproof.bench.roles import Identity, Instrument
from trackproof.bench.visa.link import Line, Link
from trackproof.errors import BenchFault
from trackproof.measure.readings import Reading
from trackproof.measure.uncertainty import Tolerance, is_readable

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)?|[+-]?INF|NAN", re.IGNORECASE)


@dataclass(frozen=True)
class Figure:
    """A limit of error. Unless `confirmed` from the maker's manual, the bench file must vouch."""

    percent_of_reading: float = 0.0
    percent_of_range: float = 0.0
    absolute: float = 0.0
    confirmed: bool = False
    only_with: str | None = None
    """An option, without which this figure plays no part."""
    assumed: bool = False
    """It only adds to a figure that is vouched for, so the bench file need not confirm it."""

    def __str__(self) -> str:
        terms = (
            (self.percent_of_reading, " % of reading"),
            (self.percent_of_range, " % of range"),
            (self.absolute, " absolute"),
        )
        return " + ".join(f"{size:g}{words}" for size, words in terms if size)


@dataclass(frozen=True)
class Option:
    """A number that the bench file may set. Only numbers, so that no typed text becomes SCPI."""

    default: float
    low: float
    high: float
    choices: tuple[float, ...] = ()

    @classmethod
    def among(cls, default: float, *choices: float) -> "Option":
        return cls(default, min(choices), max(choices), choices)


def term_name(role: str, quantity: str) -> str:
    """What an uncertainty budget calls one of an instrument's errors."""
    return f"{role} {'accuracy' if quantity == role else quantity.replace('_', ' ')}"


class Driver(Instrument):
    """Subclass this together with one role. Nothing is opened until the first exchange."""

    description: ClassVar[str]
    identity_pattern: ClassVar[str]
    """Matches the start of this model's identity, with the groups `model` and `serial`."""
    identity_query: ClassVar[str] = "*IDN?"
    termination: ClassVar[str] = "\n"
    accuracy: ClassVar[Mapping[str, Figure]] = {}
    options: ClassVar[Mapping[str, Option]] = {}

    def __init__(
        self,
        role: str,
        entry: InstrumentEntry,
        context: Context,
        options: Mapping[str, float],
        unconfirmed: Sequence[str] = (),
    ) -> None:
        self.role, self.clock, self.option = role, context.clock, options
        address = entry.address or ""
        self.on_serial_port = address.upper().startswith(("ASRL", "COM"))
        self._entry, self._unconfirmed = entry, unconfirmed
        self._identity: Identity | None = None
        line = Line(
            address,
            entry.timeout_s,
            self.identity_query,
            self.is_identity,
            self.termination,
            round(options["baud"]),
        )
        self._link = Link(role, line, context)

    @property
    def link(self) -> Link:
        """Nothing is sent to an instrument until it has proved to be the right one."""
        if not self._identity:
            self.identify()
        return self._link

    def is_identity(self, reply: str) -> bool:
        """Whether this is some instrument's identity, rather than a stale answer."""
        return bool(re.match(r'"?[A-Z][^,;]+,[^,;]+,[^,;]*,[^,;]', reply, re.IGNORECASE))

    def identify(self) -> Identity:
        self._identity = None
        reply = self._link.identity()
        plain = re.sub(r"\s*,\s*", ",", reply.replace('"', ""))
        if not (found := re.match(self.identity_pattern, plain, re.IGNORECASE)):
            raise self.fault(
                f"wrong model: this driver is for the {self.description}, but '{reply}' answers. "
                "Correct its `address` or its `driver` in the bench file"
            )
        serial, wanted = found.groupdict().get("serial") or "", self._entry.serial
        if serial in ("", "0"):
            # It cannot say, so the number on its plate is all that the record can have.
            serial = wanted or ""
        elif wanted and serial.casefold() != wanted.strip().casefold():
            raise self.fault(
                f"wrong serial number: the bench file says {wanted}, but {serial} answers. "
                "Connect that instrument, or correct its `serial` and its `calibration`"
            )
        self._identity = Identity(reply, found["model"], serial)
        return self._identity

    def close(self) -> None:
        self._link.stop_keeping_alive()
        self._link.close()

    def fault(self, problem: str) -> BenchFault:
        return BenchFault(f"{self.role}: {problem}")

    def require(self, what: str, value: float, low: float, high: float, unit: str) -> None:
        """Refuse a set point that is out of range, or is not a number."""
        if not low <= value <= high:
            raise self.fault(
                f"{what} of {value:g} {unit} is outside its range, {low:g} to {high:g} {unit}"
            )

    def wait_until(self, done: Callable[[], bool], seconds: float, problem: str) -> None:
        """Poll, ever less often, and raise BenchFault with `problem` when the time is up."""
        waited, pause = 0.0, 0.01
        while not done():
            if waited >= seconds:
                raise self.fault(problem)
            self.clock.sleep(pause)
            waited, pause = waited + pause, min(pause * 1.5, 0.25)

    def tolerance(self, quantity: str, span: float = 0.0) -> Tolerance:
        """The limit of error on a range of `span`: the bench file's, or else the driver's."""
        if quantity in self._unconfirmed and not (self._identity and self._identity.virtual):
            raise self.fault(f"the bench file has not confirmed the accuracy `{quantity}`")
        given = self._entry.accuracy.get(quantity)
        figure = given if isinstance(given, Accuracy) else self.accuracy[quantity]
        return Tolerance(
            term_name(self.role, quantity),
            figure.percent_of_reading / 100,
            figure.percent_of_range / 100 * span + figure.absolute,
        )

    def reading(self, samples: Sequence[float], unit: str, *tolerances: Tolerance) -> Reading:
        if not all(map(is_readable, samples)):
            raise self.fault(f"the reading in {unit} is over its range, or there is none")
        largest = max(map(abs, samples))
        budget = tuple(tolerance.at(largest) for tolerance in tolerances)
        return Reading(tuple(samples), unit, budget, self.role)

    @staticmethod
    def number(reply: str) -> float:
        """Stricter than float(). NAN and INF are answers, which `reading` then refuses."""
        if not _NUMBER.fullmatch(reply.strip()):
            raise ValueError("a number was due")
        return float(reply)

    @classmethod
    def numbers(cls, reply: str, count: int) -> list[float]:
        if len(fields := reply.split(",")) != count:
            raise ValueError(f"{count} numbers were due")
        return [cls.number(field) for field in fields]

    @classmethod
    def integer(cls, reply: str) -> int:
        if not (value := cls.number(reply)).is_integer():
            raise ValueError("a whole number was due")
        return int(value)

    @staticmethod
    def flag(reply: str) -> bool:
        word = reply.strip().lstrip("+").upper()
        if word not in ("0", "1", "OFF", "ON"):
            raise ValueError("0, 1, OFF or ON was due")
        return word in ("1", "ON")
