"""The bench as a plan sees it: instruments by role, the rig's contacts, the clock, the operator."""

from collections.abc import Callable, Mapping
from typing import cast

from trackproof.bench import interrupts
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.clock import Clock
from trackproof.bench.contacts import Contacts
from trackproof.bench.operator.request import Operator, Request
from trackproof.bench.roles import (
    ROLES,
    Chamber,
    Generator,
    Instrument,
    Meter,
    Oscilloscope,
    PowerAnalyser,
    Supply,
    Thermometer,
)
from trackproof.errors import BenchFault, NotTested
from trackproof.evidence.record import Condition

LIVE_ROLES = ("supply", "far_supply", "generator", "switch", "switch_2", "switch_3")
"""Those that can put a voltage on the rig or close it. The bench is safe only if all answer."""


class UnsafeBench(BenchFault):
    """An output may still be on."""


class Bench:
    def __init__(
        self,
        file: BenchFile,
        instruments: Mapping[str, Instrument],
        clock: Clock,
        operator: Operator,
    ) -> None:
        self.file, self.clock, self.operator = file, clock, operator
        self.real = False
        """True once every instrument has been identified, and none is virtual."""
        self.epoch = 0
        """Goes up whenever the bench is made safe, which undoes every setting."""
        self.conditions: dict[str, Condition] = {}
        self.served: set[str] = set()
        """Every role that a test has had the use of."""
        self.contacts = Contacts(self)
        self._instruments = {role: instruments[role] for role in ROLES if role in instruments}
        self._unusable: dict[str, BenchFault | NotTested] = {}
        self._supplies: dict[str, tuple[float, float]] = {}
        self._used: set[str] = set()

    def has(self, role: str) -> bool:
        return role in self._instruments

    def require(self, role: str) -> None:
        if not self.has(role):
            raise NotTested(f"the bench has no {role}")
        if error := self._unusable.get(role):
            raise type(error)(str(error))

    def instrument(self, role: str) -> Instrument:
        self.require(role)
        self._used.add(role)
        self.served.add(role)
        return self._instruments[role]

    @property
    def supply(self) -> Supply:
        return cast(Supply, self.instrument("supply"))

    @property
    def far_supply(self) -> Supply:
        return cast(Supply, self.instrument("far_supply"))

    @property
    def power(self) -> PowerAnalyser:
        return cast(PowerAnalyser, self.instrument("power"))

    @property
    def scope(self) -> Oscilloscope:
        return cast(Oscilloscope, self.instrument("scope"))

    @property
    def meter(self) -> Meter:
        return cast(Meter, self.instrument("meter"))

    @property
    def generator(self) -> Generator:
        return cast(Generator, self.instrument("generator"))

    @property
    def chamber(self) -> Chamber:
        return cast(Chamber, self.instrument("chamber"))

    @property
    def thermometer(self) -> Thermometer:
        return cast(Thermometer, self.instrument("thermometer"))

    def power_on(self, volts: float, hertz: float, role: str = "supply") -> None:
        supply = cast(Supply, self.instrument(role))
        if role in self._supplies:
            # A new setting could hide a trip that spoilt the steps before it.
            supply.confirm()
        if self._supplies.get(role) != (volts, hertz):
            supply.switch_on(volts, hertz)
            self._supplies[role] = volts, hertz
        self.conditions |= {f"{role}_v": volts, f"{role}_hz": hertz}

    def power_off(self, role: str | None = None) -> None:
        for name in [role] if role else list(self._supplies):
            if name in self._supplies:
                supply = cast(Supply, self.instrument(name))
                try:
                    supply.confirm()
                finally:
                    supply.switch_off()
                    del self._supplies[name]
                    for suffix in ("v", "hz"):
                        self.conditions.pop(f"{name}_{suffix}", None)

    def release(self, role: str) -> None:
        """Confirm an instrument for the last time: the readings that follow do not rest on it."""
        if role in self._used:
            self._instruments[role].confirm()
            self._used.remove(role)

    def hands_on(self, request: Request) -> str:
        """Ask for work on the rig, with every source off. The generator is left off."""
        supplies = dict(self._supplies)
        if "generator" in self._used:
            self.generator.stop()
        self.power_off()
        self.operator.tell(
            "The supply is off. Let the equipment discharge before you touch the rig."
        )
        answer = self.operator.ask(request)
        if supplies:
            self.operator.tell("Stand clear: the supply is going back on.")
        for role, (volts, hertz) in supplies.items():
            self.power_on(volts, hertz, role)
        return answer

    def confirm(self) -> None:
        """Raise BenchFault unless the sources and the rig are still as they were set."""
        for role in (*LIVE_ROLES, "chamber"):
            if role in self._used:
                self._instruments[role].confirm()

    def make_safe(self) -> None:
        """Sources off, then the rig open. Tries every instrument, whatever the others do."""
        first = self.epoch == 0
        self.epoch += 1
        self.conditions.clear()
        self._supplies.clear()
        self._used.clear()
        with interrupts.held():
            failures = self._each(lambda instrument: instrument.make_safe())
            doubts = [
                str(error)
                for role, error in failures.items()
                # An operator who was never there has switched nothing on.
                if role in (*LIVE_ROLES, "chamber") and not (first and isinstance(error, NotTested))
            ]
            self._unusable |= failures
        if doubts:
            raise UnsafeBench("; ".join(doubts))
        if not failures.keys() & set(LIVE_ROLES):
            self._open_by_hand(first)

    def prepare(self) -> None:
        """Bring each instrument to a known state. One that fails spoils only its own tests."""
        self._unusable |= self._each(lambda instrument: instrument.prepare(), self._unusable)

    def _open_by_hand(self, first: bool) -> None:
        try:
            self.contacts.open_by_hand(everything=first)
        except NotTested as error:
            if not first:
                raise UnsafeBench(f"the rig's manual contactors may be closed: {error}") from error

    def _each(
        self, action: Callable[[Instrument], None], skip: Mapping[str, object] | None = None
    ) -> dict[str, BenchFault | NotTested]:
        failures: dict[str, BenchFault | NotTested] = {}
        for role, instrument in self._instruments.items():
            if role in (skip or {}):
                continue
            try:
                action(instrument)
                self._unusable.pop(role, None)
            except (BenchFault, NotTested) as error:
                failures[role] = error
            except Exception as error:
                failures[role] = BenchFault(f"{role}: its driver failed with {error!r}")
        return failures
