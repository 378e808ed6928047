"""The virtual operator's work on a simple bench or a siding: switch, shunt, and watch the relay."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from trackproof.bench.bench_file import BenchFile, InstrumentEntry
from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.dialects.instrument import Silence
from trackproof.virtual.stage import Apparatus, Stage
from trackproof.virtual.track_circuit.circuit import THIS
from trackproof.virtual.track_circuit.hand_work import Values
from trackproof.virtual.track_circuit.world import TrackWorld

_PATIENCE_S, _SETTLE_S = 10.0, 3.0
_WAS_DOWN = "was down already"


class Technician:
    """Each `_do_` method is a request. A request's values state all that is on the track."""

    def __init__(self, bench: BenchFile, stage: Stage) -> None:
        self._stage = stage
        entry = bench.instruments.get("shunt_box") or InstrumentEntry(driver="manual")
        self._box = Apparatus("shunt_box", entry, stage)
        self._standing: Values = {}
        self._watched_s = 0.0

    @property
    def _world(self) -> TrackWorld:
        return cast(TrackWorld, self._stage.world)

    def answer(self, key: str, values: Values) -> str | None:
        name = key.replace(".", "_").replace("-", "_")
        work: Callable[[Values], str | None] | None = getattr(self, f"_do_{name}", None)
        return work and (work(values) or "done")

    @contextmanager
    def probing(self, values: Values) -> Iterator[None]:
        """Set the track as a request for the oscilloscope says, and put it back afterwards."""
        self._do_track_probe(values)
        if "train" not in values:
            drop = {"shunt_ohm": float(self._do_shunt_drop(values))} if "step_ohm" in values else {}
            self._set({**values, **drop})
            self._stage.advance(_SETTLE_S)
        yield
        self._set(self._standing)

    def _set(self, values: Values) -> None:
        if "shunt_ohm" in values:
            ohms = float(values["shunt_ohm"]) * (1 + self._box.bias("ohms", 0.01))
            values = {**values, "shunt_ohm": ohms}
        self._world.operate("track.set", values)

    def _picks(self, within_s: float = _PATIENCE_S, whose: str = THIS) -> bool:
        give_up = self._stage.now + within_s
        while not self._world.relay(whose).up and self._stage.now < give_up:
            self._stage.advance(0.5)
        return self._world.relay(whose).up

    def _stays(self, up: bool, seconds: float, whose: str = THIS) -> bool:
        since_s = self._stage.now
        self._stage.advance(seconds)
        return self._world.relay(whose).has_stayed(up, since_s)

    def _try(self, values: Values) -> str:
        whose = str(values.get("whose", THIS))
        if not self._picks(whose=whose):
            return _WAS_DOWN
        self._set(values)
        self._stage.advance(float(values.get("within_s", 2)))
        return _yes(self._stays(False, float(values.get("for_s", 1)), whose))

    def _largest(self, values: Values, holds_down: Callable[[Values], bool]) -> str:
        step = float(values["step_ohm"])
        low, high = 0, round(float(values["shunt_ohm"]) / step) + 1
        while high - low > 1:
            middle = (low + high) // 2
            held = holds_down({**values, "shunt_ohm": middle * step})
            low, high = (middle, high) if held else (low, middle)
        self._set(self._standing)
        return f"{low * step:.4g}"

    def _do_track_set(self, values: Values) -> None:
        self._standing = values
        self._set(values)

    def _do_track_plug(self, values: Values) -> None:
        self._standing = values
        self._world.operate("track.plug", values)

    def _do_track_connect(self, values: Values) -> None:
        self._standing = values
        self._world.operate("track.connect", values)

    def _do_track_probe(self, values: Values) -> None:
        self._world.operate("track.probe", values)
        if train := values.get("train"):
            before, after = self._standing, values
            if train == "departs":
                before, after = after, before
            self._set(before)
            self._stage.advance(_SETTLE_S)
            late_s = self._box.random.uniform(-0.5, 0.5)
            at_s = self._stage.now + float(values["after_s"]) + late_s
            self._stage.schedule(lambda: self._set(after), at_s)

    def _do_history(self, values: Values) -> str:
        """What a technician would read off a plate, measure with a meter, or see of the day."""
        return self._world.history(str(values["of"]))

    def _do_relay_look(self, values: Values) -> str:
        return _yes(self._world.relay(str(values["whose"])).up)

    def _do_relay_picks(self, values: Values) -> str:
        return _yes(self._picks(float(values["within_s"]), str(values["whose"])))

    def _do_relay_watch(self, values: Values) -> str:
        return _yes(
            self._stays(values["state"] == "up", float(values["for_s"]), str(values["whose"]))
        )

    def _do_relay_start_watch(self, values: Values) -> None:
        self._watched_s = self._stage.now

    def _do_relay_since_watch(self, values: Values) -> str:
        return _yes(self._world.relay(THIS).has_stayed(values["state"] == "up", self._watched_s))

    def _do_relay_try(self, values: Values) -> str:
        seen = self._try(values)
        self._set(self._standing)
        return seen

    def _do_relay_try_each(self, values: Values) -> str:
        for at, name in zip(
            str(values["points"]).split(), str(values["names"]).split("|"), strict=True
        ):
            if (seen := self._do_relay_try({**values, "shunt_percent": float(at)})) != "yes":
                return name if seen == "no" else seen
        return "dropped every time"

    def _do_relay_fault(self, values: Values) -> str:
        self._standing = values
        return self._try(values)

    def _do_relay_clear(self, values: Values) -> str:
        self._set(values)
        self._stage.advance(_SETTLE_S)
        dropped = not self._world.relay(THIS).up
        self._set(self._standing)
        if not dropped:
            return "it never dropped"
        return _yes(
            self._picks(float(values["within_s"])) and self._stays(True, float(values["for_s"]))
        )

    def _do_shunt_drop(self, values: Values) -> str:
        if not self._picks():
            raise Silence
        return self._largest(values, lambda tried: self._do_relay_try(tried) == "yes")

    def _do_shunt_prevent(self, values: Values) -> str:
        def prevents(tried: Values) -> bool:
            self._set({**tried, "shunt_ohm": 0})
            self._stage.advance(_SETTLE_S)
            self._set(tried)
            return self._stays(False, _SETTLE_S)

        return self._largest(values, prevents)


class RigTechnician(Technician):
    """On a rig that is worked by hand, it searches for a shunt with the rig's own switches."""

    def answer(self, key: str, values: Values) -> str | None:
        if not key.startswith("shunt."):
            return None
        self._closing = str(values["closing"]).split()
        return super().answer(key, values)

    def _set(self, values: Values) -> None:
        ohms = float(values.get("shunt_ohm", 0)) - parts.SHUNT_BASE_OHMS
        steps = max(round(ohms / parts.SHUNT_STEP_OHMS), 0)
        closed = {name: bool(steps >> bit & 1) for bit, name in enumerate(parts.SHUNT_CELLS)}
        closed |= dict.fromkeys(self._closing, bool(values))
        self._world.operate("rig.set", {k: "closed" if on else "open" for k, on in closed.items()})


def _yes(seen: bool) -> str:
    return "yes" if seen else "no"
