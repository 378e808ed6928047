"""Soaking the equipment in the climate chamber, and bringing it back."""

from dataclasses import dataclass

from trackproof import (
    Bench,
    BenchFault,
    Climate,
    Measure,
    NotTested,
    Request,
    Specification,
    TrackCircuit,
)

from .settling import Settled, record_settling, wait_to_settle

UNITS = ("transmitter", "receiver")
_BAND_C, _BAND_PERCENT = 2.0, 3.0
_ROOM_BAND_C = 10.0
_LONGEST_RAMP_S = 4 * 3600


@dataclass(frozen=True)
class SetPoint:
    celsius: float
    humidity: float | None
    units: tuple[str, ...]

    @property
    def order(self) -> tuple[float, float]:
        """Coldest first and each once, so that the chamber travels least."""
        return self.celsius, self.humidity or 0

    def __str__(self) -> str:
        return f"{self.celsius:g} °C" + (f" {self.humidity:g} %" if self.humidity else "")


def housed(housing: str, spec: Specification, equipment: TrackCircuit) -> list[str]:
    """The units to test for this housing. None escapes by being declared for another."""
    declared = {"indoor": equipment.indoor_items, "outdoor": equipment.outdoor_items}
    placed = {unit for asked in spec.enquiry.housing for unit in declared[asked]}
    return [unit for unit in UNITS if unit in declared[housing] or unit not in placed]


def temperatures(spec: Specification, equipment: TrackCircuit) -> list[SetPoint]:
    units: dict[float, set[str]] = {}
    for housing in spec.enquiry.housing:
        for celsius in spec.figures(f"{housing} temperatures"):
            units.setdefault(celsius, set()).update(housed(housing, spec, equipment))
    return [
        SetPoint(celsius, None, tuple(unit for unit in UNITS if unit in inside))
        for celsius, inside in sorted(units.items())
        if inside
    ]


def damp_heat(spec: Specification) -> list[SetPoint]:
    return [SetPoint(spec.figure("humid temperature"), spec.figure("humidity"), UNITS)]


class Chamber:
    def __init__(self, bench: Bench, spec: Specification) -> None:
        self._bench, self._spec = bench, spec
        self._units: tuple[str, ...] | None = None
        self._at_room: bool | None = None
        self._slowest_s = 0.0
        entry = bench.file.instruments.get("chamber")
        self._look_every_s = 1800 if entry and entry.driver == "manual" else 60

    @property
    def in_use(self) -> bool:
        return self._at_room is False

    def load(self, point: SetPoint) -> bool:
        """Have the right units put inside. True if anything had to be moved."""
        if point.units == self._units:
            return False
        items = ", ".join(point.units)
        text = f"Put in the chamber, still wired and adjusted as they are, only these: {items}."
        self._bench.hands_on(Request("chamber.load", text, values={"items": items}))
        self._units = point.units
        return True

    def soak(self, point: SetPoint, measure: Measure) -> None:
        """Reach the set point. Hold it for the soak time, and on until the units have settled."""
        if self._at_room is None:
            raise BenchFault("the chamber could not show that the set-up was at room temperature")
        self._at_room = False
        settled = self._hold(point)
        self._bench.conditions["chamber_c"] = point.celsius
        self._bench.conditions.pop("humidity_percent", None)
        if point.humidity:
            self._bench.conditions["humidity_percent"] = point.humidity
        climate = self._bench.chamber.climate()
        measure.note("chamber temperature", climate.celsius)
        if point.humidity and climate.humidity:
            measure.note("chamber humidity", climate.humidity)
        record_settling(measure, settled, "soak")

    def confirm(self, point: SetPoint) -> None:
        if not _is_at(climate := self._bench.chamber.climate(), point):
            raise BenchFault(f"the chamber left {point}: it reads {_describe(climate)}")

    def return_to_room(self) -> None:
        """Equipment that was set up hot would hide its drift, as after a run was resumed."""
        room = self._spec.figure("room temperature")
        if self._at_room is None:
            try:
                air = self._bench.chamber.climate().celsius.value
            except (BenchFault, NotTested):
                return  # A chamber that is absent or broken spoils only the climate tests.
            self._at_room = abs(air - room) <= _ROOM_BAND_C
        elif self._at_room:
            return
        if not self._at_room:
            self._hold(SetPoint(room, None, ()))
            for condition in ("chamber_c", "humidity_percent"):
                self._bench.conditions.pop(condition, None)
            self._at_room = True
        self._bench.release("chamber")

    def _hold(self, point: SetPoint) -> Settled:
        chamber, clock = self._bench.chamber, self._bench.clock
        chamber.set_climate(point.celsius, point.humidity)
        give_up = clock.now() + _LONGEST_RAMP_S
        while not _is_at(climate := chamber.climate(), point):
            if clock.now() > give_up:
                raise BenchFault(
                    f"the chamber did not reach {point}: it reads {_describe(climate)}"
                )
            clock.sleep(self._look_every_s)
        # No thermometer shows damp getting in, so it is given as long as heat has ever needed.
        least_s = max(self._spec.figure("soak time"), self._slowest_s if point.humidity else 0)
        settled = wait_to_settle(
            self._bench, point.units or UNITS, least_s, lambda: self.confirm(point), in_chamber=True
        )
        self._slowest_s = max(self._slowest_s, settled.seconds)
        return settled


def _is_at(climate: Climate, point: SetPoint) -> bool:
    if point.humidity:
        if climate.humidity is None:
            raise NotTested("the chamber does not measure humidity")
        if not abs(climate.humidity.value - point.humidity) <= _BAND_PERCENT:
            return False
    return abs(climate.celsius.value - point.celsius) <= _BAND_C


def _describe(climate: Climate) -> str:
    humidity = f" and {climate.humidity.value:.0f} %" if climate.humidity else ""
    return f"{climate.celsius.value:.1f} °C{humidity}"
