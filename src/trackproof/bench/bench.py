"""The bench as a plan sees it: instruments by role, the rig's contacts, the clock, the operator."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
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

SUPPLIES = ("supply", "far_supply")
SOURCES = (*SUPPLIES, "generator")
LIVE_ROLES = (*SOURCES, "switch", "switch_2", "switch_3")
"""Those that can put a voltage on the rig or close it."""


class UnsafeBench(BenchFault):
    """An output may still be on."""


class Bench:
    def __init__(
        self,
        file: BenchFile,
        instruments: Mapping[str, Instrument],
        clock: Clock,
        operator: Operator,
        spare: Collection[str] = (),
        alarm: Callable[[str], None] = lambda reason: None,
    ) -> None:
        """`spare` names the roles that no test of the run has asked for."""
        self.file, self.clock, self.operator = file, clock, operator
        self.real = False
        """True once every instrument has been identified, and none is virtual."""
        self.epoch = 0
        """Goes up whenever the bench is made safe, which undoes every setting."""
        self.conditions: dict[str, Condition] = {}
        self.served: set[str] = set()
        """Every role that a test has had the use of."""
        self.set_aside: dict[str, str] = {}
        """The spare instruments that no test may use, each with the reason."""
        self.not_known_off: list[str] = []
        """The sources among them that have fallen silent."""
        self.contacts = Contacts(file.rig, self)
        self._spare, self._alarm = spare, alarm
        self._instruments = {role: instruments[role] for role in ROLES if role in instruments}
        self._unusable: dict[str, BenchFault | NotTested] = {}
        self._supplies: dict[str, tuple[float, float]] = {}
        self._used: set[str] = set()
        for role in self._instruments.keys() & SUPPLIES:
            self._follow(role, cast(Supply, self._instruments[role]))
        for instrument in self._instruments.values():
            instrument.meet(self.instrument)

    def has(self, role: str) -> bool:
        return role in self._instruments and role not in self.set_aside

    def require(self, role: str) -> None:
        if role in self.set_aside:
            raise NotTested(f"the {role} cannot be used: {self.set_aside[role]}")
        if not self.has(role):
            raise NotTested(f"the bench has no {role}")
        if error := self._unusable.get(role):
            raise type(error)(str(error))

    def lose(self, role: str, fault: BenchFault | NotTested) -> None:
        """Carry on without a spare instrument that does not answer. A source raises the alarm."""
        self._instruments.pop(role, None)
        self.set_aside[role] = str(fault).removeprefix(role).lstrip(":, ")
        if role in SOURCES:
            self.not_known_off.append(role)
            self._alarm(f"{fault}\nNot known to be off: {role}. The work goes on without it.")

    @property
    def notes(self) -> list[str]:
        """What the record says of the instruments that the run did without."""
        return [
            f"The {role} was not used"
            + (", and was not known to be off" if role in self.not_known_off else "")
            + f": {reason.rstrip('.')}."
            for role, reason in self.set_aside.items()
        ]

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
        self.conditions |= {f"{role}_v": volts, f"{role}_hz": hertz}

    def power_off(self, role: str | None = None) -> None:
        for name in [role] if role else list(self._supplies):
            if name in self._supplies:
                supply = cast(Supply, self.instrument(name))
                try:
                    supply.confirm()
                finally:
                    supply.switch_off()

    def release(self, role: str) -> None:
        """Confirm an instrument for the last time: the readings that follow do not rest on it."""
        if role in self._used:
            self._instruments[role].confirm()
            self._used.remove(role)

    def hands_on(self, request: Request) -> str:
        """Ask for work on the rig, with every source proved off. The generator is left off."""
        supplies = dict(self._supplies)
        try:
            for role in supplies:
                # Switching off would hide a trip that spoilt the steps before.
                self._instruments[role].confirm()
        finally:
            self._switch_sources_off()
        advice = "Let the equipment discharge before you touch the rig."
        if self.not_known_off:
            names = " and the ".join(role.replace("_", " ") for role in self.not_known_off)
            warning = f"NOT KNOWN TO BE OFF: the {names}. Isolate by hand first."
            self.operator.tell(f"{warning} {advice}")
            request = replace(request, text=f"{warning}\n{request.text}")
        else:
            self.operator.tell(f"The supply is off. {advice}")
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
            self._unusable |= failures
            doubts = [
                str(error)
                for role, error in failures.items()
                # An operator who was never there has switched nothing on.
                if role in (*LIVE_ROLES, "chamber") and not (first and isinstance(error, NotTested))
                if not self._can_do_without(role, error)
            ]
        if doubts:
            raise UnsafeBench("; ".join(doubts))
        if not failures.keys() & set(LIVE_ROLES) - self.set_aside.keys():
            self._open_by_hand(first)

    def prepare(self) -> None:
        """Bring each instrument to a known state. One that fails spoils only its own tests."""
        usable = self._instruments.keys() - self._unusable.keys() - self.set_aside.keys()
        self._unusable |= self._each(lambda instrument: instrument.prepare(), usable)

    def _follow(self, role: str, supply: Supply) -> None:
        """Keep the supply's state up to date, even when a plan works the instrument itself."""
        on, off = supply.switch_on, supply.switch_off

        def switch_on(volts: float, hertz: float) -> None:
            on(volts, hertz)
            self._supplies[role] = volts, hertz
            self.conditions |= {f"{role}_v": volts, f"{role}_hz": hertz}

        def switch_off() -> None:
            off()
            self._supplies.pop(role, None)
            for suffix in ("v", "hz"):
                self.conditions.pop(f"{role}_{suffix}", None)

        vars(supply).update(switch_on=switch_on, switch_off=switch_off)

    def _switch_sources_off(self) -> None:
        """Each is told, whatever it was last known to be. One worked by hand knows if it is off."""

        def off(source: Instrument) -> None:
            if isinstance(source, Generator):
                source.stop()
            else:
                cast(Supply, source).switch_off()

        unattended = {role for role, why in self._unusable.items() if isinstance(why, NotTested)}
        unusable = dict(self._unusable)
        with interrupts.held():
            failures = self._each(off, set(SOURCES) - unattended)
            # Going off does not mend an instrument that could not be prepared.
            self._unusable = unusable
            doubts = [e for role, e in failures.items() if not self._can_do_without(role, e)]
        if doubts and all(isinstance(doubt, NotTested) for doubt in doubts):
            raise doubts[0]
        if doubts:
            raise UnsafeBench("; ".join(map(str, doubts)))

    def _can_do_without(self, role: str, fault: BenchFault | NotTested) -> bool:
        """Set aside a spare instrument that has failed, unless it answers and is still live."""
        if role not in self._spare or role in self.served:
            return False
        if role in LIVE_ROLES and isinstance(fault, BenchFault) and self._answers(role):
            return False
        self.lose(role, fault)
        return True

    def _answers(self, role: str) -> bool:
        try:
            self._instruments[role].identify()
        except BenchFault:
            return False
        return True

    def _open_by_hand(self, first: bool) -> None:
        try:
            self.contacts.open_by_hand(everything=first)
        except NotTested as error:
            if not first:
                raise UnsafeBench(f"the rig's manual contactors may be closed: {error}") from error

    def _each(
        self, action: Callable[[Instrument], None], roles: Collection[str] = ROLES
    ) -> dict[str, BenchFault | NotTested]:
        failures: dict[str, BenchFault | NotTested] = {}
        for role, instrument in self._instruments.items():
            if role not in roles:
                continue
            try:
                action(instrument)
                self._unusable.pop(role, None)
            except (BenchFault, NotTested) as error:
                failures[role] = error
            except Exception as error:
                failures[role] = BenchFault(f"{role}: its driver failed with {error!r}")
        return failures
