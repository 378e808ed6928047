"""What the simple bench and the siding share: each thing is one question to the operator.

Every request's values state the whole set-up, so that an answer on paper fits only one question.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import ClassVar, cast

from trackproof.bench.bench import Bench
from trackproof.bench.bench_file import RelayUnderTest
from trackproof.bench.manual.instrument import Manual
from trackproof.bench.manual.saved import Unfit
from trackproof.bench.manual.scope import Check, ManualOscilloscope
from trackproof.bench.operator.request import Request
from trackproof.bench.roles import Acquisition, Channel
from trackproof.errors import BenchFault, NotTested
from trackproof.measure.readings import Reading, Waveform
from trackproof.measure.uncertainty import Tolerance
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.by_hand import records
from trackproof.subjects.track_circuit.by_hand.relay import NAMES, HandRelay
from trackproof.subjects.track_circuit.changes import CableFault, Change, Shunt, Values
from trackproof.subjects.track_circuit.relay import DOWN, UP, RelayNotUp, Whose
from trackproof.subjects.track_circuit.track import Passage, Place, TestTrack

BATTERY_V = 9.0
"""Feeds channel 2 through a spare front contact of the relay."""
SIGNAL, RELAY = 1, 2
"""The oscilloscope's two channels."""

_WAS_DOWN, _STAYED_UP, _EVERY_TIME = "was down already", "it never dropped", "dropped every time"
_LEAD_S = 3.0
"""A record runs this long before the operator acts, and has as long again to spare."""
_INTERVAL_S = 100e-6
_SEARCH_EFFORT_S = 120.0


class HandTrack(TestTrack):
    relay: HandRelay
    settings: ClassVar[tuple[str, ...]] = (
        "circuit",
        "length_m",
        "ballast_ohm_km",
        "supply_v",
        "chamber_c",
    )
    """The bench's conditions that were set, and not found."""
    moving_the_probe: ClassVar[str]
    """How channel 1 is brought to a place."""

    def __init__(self, bench: Bench, spec: Specification) -> None:
        super().__init__(bench, spec)
        self.relay = HandRelay(bench, spec, self._says_yes)
        self.dead_short_ohms = 0.0
        self._on: list[Change] = []
        self._probes: Values = {}
        self._coil_v, self._operate_v = 50.0, 0.0
        self._contact_proved = False

    @abstractmethod
    def _how(self, change: Change) -> tuple[str, str, tuple[str, ...]]:
        """How to make the change, how to undo it, and the parts that it takes."""

    def _ready_for(self, changes: Sequence[Change]) -> None:
        """Do whatever these changes need with the supply off."""

    # Requests

    def _request(self, key: str, text: str, *changes: Change, **more: float | str) -> Request:
        conditions = self._bench.conditions
        values: Values = {
            name: cast(float, conditions[name]) for name in self.settings if name in conditions
        }
        for change in (*self._on, *changes):
            values |= change.values
        marks = [part for change in changes for part in self._how(change)[2]]
        return Request(key, text, values=values | more, marks=tuple(marks))

    def _choose(self, request: Request, *choices: str) -> str:
        marks = (*request.marks, "relay")
        return self._bench.operator.ask(
            replace(request, kind="choice", choices=choices, marks=marks)
        )

    def _says_yes(self, key: str, text: str, values: Values) -> bool:
        return self._choose(self._request(key, text, **values), "yes", "no") == "yes"

    def _making(self, changes: Sequence[Change]) -> str:
        self._ready_for(changes)
        return " and ".join(self._how(change)[0] for change in changes)

    def _undoing(self, changes: Sequence[Change]) -> str:
        return " and ".join(self._how(change)[1] for change in changes)

    @property
    def _box(self) -> Manual:
        return cast(Manual, self._bench.instrument("shunt_box"))

    def _at(self, percent: float) -> str:
        return f"at the {self.place_name(percent)}"

    def _shunting(self, shunt: Shunt) -> tuple[str, str, tuple[str, ...]]:
        self._bench.instrument("shunt_box")
        setting = f"set to {shunt.ohms:g} Ω" if shunt.ohms else "set to zero"
        making = f"apply the shunt box {self._at(shunt.percent)}, {setting}"
        return making, "lift the shunt", ("shunt_box", f"point {shunt.percent:g}")

    # Changes

    def put_on(self, *changes: Change) -> None:
        text = self._making(changes)
        if any(isinstance(change, Shunt) for change in changes):
            self._on = [each for each in self._on if not isinstance(each, Shunt)]
        request = self._request("track.set", _sentence(text), *changes)
        self._on += changes
        self.changes_made += 1
        self._bench.operator.ask(request)

    def take_off(self, *changes: Change) -> None:
        kinds = {type(change) for change in changes}
        self._on = [each for each in self._on if type(each) not in kinds]
        self.changes_made += 1
        request = self._request("track.set", _sentence(self._undoing(changes)))
        marks = tuple(part for change in changes for part in self._how(change)[2])
        self._bench.operator.ask(replace(request, marks=marks))

    # The relay

    def relay_with(self, *changes: Change) -> str:
        if not self.relay.by_eye:
            return super().relay_with(*changes)
        within_s, for_s = map(self._spec.figure, ("settling time", "steady time"))
        text = (
            f"With the relay up, {self._making(changes)}. Watch for {within_s + for_s:g} s, then "
            f"{self._undoing(changes)}. Did the relay drop within {within_s:g} s, and stay down?"
        )
        return self._dropped(
            self._request("relay.try", text, *changes, within_s=within_s, for_s=for_s)
        )

    def _dropped(self, request: Request) -> str:
        answer = self._choose(request, "yes", "no", _WAS_DOWN)
        if answer == _WAS_DOWN:
            raise RelayNotUp("the relay is not up on clear track")
        return DOWN if answer == "yes" else UP

    def misses(self, ohms: float, points: Sequence[float], *also: Change) -> list[float]:
        if len(points) < 2 or not self.relay.by_eye:
            return super().misses(ohms, points, *also)
        names = [self.place_name(at) for at in points]
        within_s, for_s = map(self._spec.figure, ("settling time", "steady time"))
        along = (
            f" As it lands, {self._making(also)}; afterwards {self._undoing(also)}." if also else ""
        )
        text = (
            f"Set the shunt box to {ohms:g} Ω. With the relay up each time, apply it for "
            f"{within_s + for_s:g} s at each of these in turn: {', '.join(names)}.{along} "
            "Where did the relay first fail to drop and stay down?"
        )
        request = self._request(
            "relay.try-each",
            text,
            Shunt(ohms, points[0]),
            *also,
            within_s=within_s,
            for_s=for_s,
            points=" ".join(f"{at:g}" for at in points),
            names="|".join(names),
        )
        answer = self._choose(request, _EVERY_TIME, *names, _WAS_DOWN)
        if answer == _WAS_DOWN:
            raise RelayNotUp("the relay is not up on clear track")
        if answer == _EVERY_TIME:
            return []
        first = names.index(answer)
        return [points[first], *self.misses(ohms, points[first + 1 :], *also)]

    def shows_clear(self) -> str | None:
        if not self.relay.by_eye:
            return super().shows_clear()
        short, for_s = Shunt(self.dead_short_ohms, self.points[-1]), self.relay.dwell_s
        within_s = self._spec.figure("longest wait for pick-up")
        text = (
            f"{_sentence(self._making([short]))} Once the relay is down, lift the shunt. "
            f"Did the relay pick up within {within_s:g} s, and then stay up for {for_s:g} s?"
        )
        request = self._request("relay.clear", text, short, within_s=within_s, for_s=for_s)
        answer = self._choose(replace(request, lasting=True), "yes", "no", _STAYED_UP)
        return {"yes": UP, "no": DOWN}.get(answer)

    def prove_relay(self) -> bool:
        return self.relay.by_eye or self.shows_clear() is not None

    @contextmanager
    def fault(
        self, change: Change, within_s: float, for_s: float, whose: Whose = "this"
    ) -> Iterator[str]:
        # Only the person who makes the fault knows when that was, so even a wired relay is watched.
        text = (
            f"With {NAMES[whose]} up, {self._making([change])}, and leave it so. Did it drop "
            f"within {within_s:g} s, and stay down for the next {for_s:g} s?"
        )
        times = {"within_s": within_s, "for_s": for_s}
        request = self._request("relay.fault", text, change, whose=whose, **times)
        self._on.append(change)
        self.changes_made += 1
        yield self._dropped(replace(request, effort_s=for_s + 30))
        self.take_off(change)

    def fit_relay(self, nominal_v: int) -> RelayUnderTest | None:
        relay = super().fit_relay(nominal_v)
        self._coil_v, self._operate_v = nominal_v, relay.operate_v if relay else 0.0
        return relay

    # Shunts

    def shunt_from(self, ohms: float) -> float:
        step = self._box.option("step_ohm")
        return round(math.ceil(ohms / step - 1e-9) * step, 6)

    def shunt_tolerance(self) -> Tolerance:
        return self._box.tolerance("ohms")

    def drop_shunt(self, percent: float, *also: Change) -> Reading:
        along = (
            f" Each time, also {self._making(also)}; afterwards {self._undoing(also)}."
            if also
            else ""
        )
        text = (
            f"Find the drop shunt {self._at(percent)}: the largest setting of the shunt box that "
            f"drops the relay and keeps it down. Let the relay pick up before each try.{along}"
        )
        return self._searched("shunt.drop", text, percent, *also)

    def prevent_shunt(self, percent: float) -> Reading:
        text = (
            f"Find the prevent shunt {self._at(percent)}. With the shunt box on and the relay "
            "down, "
            f"raise the setting a step every {self.relay.dwell_s:g} s. What is the largest that "
            "keeps the relay from picking?"
        )
        return self._searched("shunt.prevent", text, percent)

    def _searched(self, key: str, text: str, percent: float, *also: Change) -> Reading:
        box = self._box
        step, most = box.option("step_ohm"), box.option("most_ohm")
        text += (
            f" Give 0 if no setting does, and {most:g} if even that one does. Then lift the shunt."
        )
        request = self._request(key, text, Shunt(most, percent), *also, step_ohm=step)
        typed = box.typed(
            replace(
                request,
                kind="number",
                unit="Ω",
                plausible=(step, most),
                lasting=True,
                effort_s=_SEARCH_EFFORT_S,
            )
        )
        if not 0 <= typed.value <= most:
            raise BenchFault(
                f"the shunt box goes from 0 to {most:g} Ω, and not to {typed.value:g} Ω"
            )
        if typed.value == most:
            # A relay that never picks is down under every setting too.
            self.relay.require_up()
        ohms = typed.value or step
        steps = Tolerance("step of the shunt box", absolute=step).at(ohms)
        reading = box.reading([ohms], "Ω", self.shunt_tolerance().at(ohms), steps)
        if typed.value in (0, most):
            return replace(reading, bound="at-least" if typed.value else "at-most")
        return reading

    # The oscilloscope

    @property
    def scope_by_hand(self) -> bool:
        return "scope" in self._bench.file.manual_roles

    def _probing(self, place: Place, second: str = "") -> str:
        if place not in self.places:
            raise NotTested(f"{self.name} has no probe on the {place}")
        text = self.moving_the_probe.format(place)
        return f"{text} Switch channel 2 to the relay's {second}." if second else text

    def capture(self, place: Place, screen: Channel, seconds: float, interval_s: float) -> Waveform:
        request = self._request("track.probe", self._probing(place), probe=place)
        request = replace(request, marks=(f"probe {place}",), lasting=True)
        acquisition = Acquisition({SIGNAL: screen}, seconds, interval_s)

        def check(traces: Mapping[int, Waveform]) -> None:
            records.check_filled(traces[SIGNAL])
            if place.endswith("receiver") and -screen.low_v < screen.high_v:
                # Such a screen is made for the set-up voltage, on which every shunt rests.
                records.check_top_shown(traces[SIGNAL], screen)

        return self._record(acquisition, request, "Take one record.", check)[SIGNAL]

    def read_peak(self, place: Place, screen: Channel, *changes: Change) -> Reading:
        text = self._probing(place)
        if changes:
            text += f" For this reading only, {self._making(changes)}."
        request = self._request("track.probe", text, *changes, probe=place)
        request = replace(request, marks=(*request.marks, f"probe {place}"), lasting=True)
        return cast(ManualOscilloscope, self._bench.scope).peak(screen, request)

    def read_drop_level(self, screen: Channel) -> Reading:
        text = (
            f"{self._probing('receiver')} For this reading only, apply the shunt box at the feed "
            "end, set to the drop shunt there: the largest setting that drops the relay."
        )
        shunt = Shunt(self._box.option("most_ohm"))
        about: Values = {"probe": "receiver", "step_ohm": self._box.option("step_ohm")}
        request = self._request("track.probe", text, shunt, **about)
        # The level belongs to the receiver, so on a sheet one reading serves at every corner.
        corner = ("ballast_ohm_km", "supply_v")
        request = replace(
            request, values={k: v for k, v in request.values.items() if k not in corner}
        )
        request = replace(request, marks=(*request.marks, "probe receiver"), lasting=True)
        return cast(ManualOscilloscope, self._bench.scope).peak(screen, request)

    def arrival(
        self,
        change: Shunt | CableFault,
        screen: Channel,
        after_s: float,
        wait: Callable[[], None] | None = None,
    ) -> Passage:
        during = (
            f"With the relay up, start the record. About {_LEAD_S:g} s later, "
            f"{self._making([change])}. When the record has ended, {self._undoing([change])}."
        )
        passage = self._passage(change, "arrives", during, screen, after_s, "contact", BATTERY_V)
        self._contact_proved |= not passage.up[-1]
        if not self._contact_proved and self.relay_with(change) == DOWN:
            raise BenchFault(
                "the relay drops, yet channel 2 did not show it: check the leads to its contact"
            )
        return passage

    def departure(self, shunt: Shunt, screen: Channel, after_s: float) -> Passage:
        during = (
            f"{_sentence(self._making([shunt]))} With the relay down, start the record. "
            f"About {_LEAD_S:g} s later, lift the shunt."
        )
        return self._passage(shunt, "departs", during, screen, after_s, "coil", self._coil_v)

    def _passage(
        self,
        change: Change,
        train: str,
        during: str,
        screen: Channel,
        after_s: float,
        second: str,
        full_v: float,
    ) -> Passage:
        def check(traces: Mapping[int, Waveform]) -> None:
            records.check_relay_shown(traces[RELAY], full_v, second == "contact")

        channels = {SIGNAL: screen, RELAY: Channel(f"relay's {second}", -2 * full_v, 2 * full_v)}
        acquisition = Acquisition(channels, math.ceil(2 * _LEAD_S + after_s), _INTERVAL_S)
        about: Values = {"probe": "receiver", "second": second, "train": train, "after_s": _LEAD_S}
        request = self._request("track.probe", self._probing("receiver", second), change, **about)
        request = replace(request, marks=(*request.marks, "probe receiver", "relay"))
        traces = self._record(acquisition, request, during, check)
        self.changes_made += 1
        relay, threshold_v = traces[RELAY], full_v / 2
        level_v = records.level_when_up(relay, full_v)
        if second == "coil":
            # An output that rises slowly is not there until it can work the relay.
            threshold_v = max(threshold_v, min(self._operate_v, 0.9 * level_v))
        if level_v < 1.9 * full_v:
            # Only the crossing is used, so a flat top or a spike off the screen does no harm.
            relay = replace(relay, clipped=False)
        return Passage(traces[SIGNAL], relay, records.above(relay, threshold_v), timed=False)

    def _record(
        self, acquisition: Acquisition, request: Request, during: str, check: Check
    ) -> dict[int, Waveform]:
        scope, operator = self._bench.scope, self._bench.operator
        if isinstance(scope, ManualOscilloscope):
            return scope.saved(acquisition, request, during, check)
        moving = "train" in request.values
        if moving:
            text = f"{request.text}\n{during}\nThe record starts as you confirm this, so be ready."
            operator.ask(replace(request, text=text))
        elif request.values["probe"] != self._probes.get("probe"):
            operator.ask(request)
        self._probes = dict(request.values)
        traces = scope.capture(acquisition)
        if moving:
            operator.ask(
                self._request(
                    "track.set", "The record has ended. Leave the track as it was before it."
                )
            )
            try:
                check(traces)
            except Unfit as error:
                raise BenchFault(f"the capture will not do: {error}") from None
        return traces


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
