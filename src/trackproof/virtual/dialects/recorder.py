"""An oscilloscope's acquisition, whoever made it: arm, wait for the trigger, fill the record."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from trackproof.bench.roles import Trigger
from trackproof.virtual.dialects.instrument import Silence
from trackproof.virtual.stage import Apparatus

Samples = NDArray[np.float64]
State = Literal["stopped", "running", "filling", "ready", "triggered"]

_TRIGGER_STEP_S = 1e-4
_USUAL_PROBE = 100.0
_WATCH_S = 1.0
_WORLD_MEMORY_S = 55.0
_KEPT_POINTS = 100_000


@dataclass(frozen=True)
class Vertical:
    volts_per_division: float
    centre_v: float
    probe: float | None = None
    """The ratio that the oscilloscope has been told, which need not be the one that is fitted."""
    coupling: str = "DC"
    inverted: bool = False


@dataclass(frozen=True)
class Sweep:
    channels: Mapping[int, Vertical]
    length_s: float
    trigger: Trigger
    auto: bool = False
    """Trigger by itself if no edge comes."""


@dataclass
class Record:
    sweep: Sweep
    start: float
    traces: dict[int, Samples] = field(default_factory=dict)


class Recorder:
    def __init__(self, scope: Apparatus) -> None:
        self._scope, self._stage = scope, scope.stage
        self._sweep: Sweep | None = None
        self._record: Record | None = None
        self._running_since: float | None = None
        self._triggered: float | None = None
        self._ready = self._searched = 0.0
        self.triggers = 0

    def arm(self, sweep: Sweep, latency_s: float = 0.01) -> None:
        self._sweep, self._record, self._triggered, self._running_since = sweep, None, None, None
        self._ready = self._searched = self._stage.now + latency_s + max(sweep.trigger.before_s, 0)
        self._stage.schedule(self._watch, self._ready + _WATCH_S)

    def run(self) -> None:
        self._sweep, self._record, self._running_since = None, None, self._stage.now

    def stop(self, sweep: Sweep) -> None:
        """A free-running oscilloscope is left with the last screenful."""
        start, since = self._stage.now - sweep.length_s, self._running_since
        if self.state == "running" and sweep.auto and since is not None and start >= since:
            self._keep(Record(sweep, start))
        self._sweep = self._running_since = None

    def force(self) -> None:
        if self.state == "ready":
            self._fire(self._stage.now)

    def wait(self, patience_s: float = 3.0) -> None:
        """Hold up every later command until the record is full."""
        give_up = max(self._stage.now, self._ready) + patience_s
        while self.state not in ("stopped", "running"):
            if self._triggered is None and self._stage.now > give_up:
                raise Silence
            self._stage.advance(0.05)

    @property
    def state(self) -> State:
        self._update()
        if self._sweep is None:
            return "stopped" if self._running_since is None else "running"
        if self._triggered is not None:
            return "triggered"
        return "ready" if self._stage.now >= self._ready else "filling"

    @property
    def record(self) -> Record | None:
        self._update()
        return self._record

    def _watch(self) -> None:
        self._update()
        if self._sweep is not None:
            # Ever less often, so that an oscilloscope left armed overnight costs little.
            waited = self._stage.now - self._ready
            self._stage.schedule(self._watch, self._stage.now + min(max(waited, _WATCH_S), 20))

    def _fire(self, moment: float) -> None:
        self._triggered = moment
        self.triggers += 1

    def _update(self) -> None:
        if (sweep := self._sweep) is None:
            return
        if self._triggered is None:
            self._search(sweep)
        if self._triggered is not None:
            start = self._triggered - sweep.trigger.before_s
            if self._stage.now >= start + sweep.length_s:
                self._sweep = None
                self._keep(Record(sweep, start))

    def _search(self, sweep: Sweep) -> None:
        timeout = self._ready + 0.1 if sweep.auto else np.inf
        steps = int((min(self._stage.now, timeout) - self._searched) / _TRIGGER_STEP_S)
        if steps > 0:
            edge = sweep.trigger
            vertical = sweep.channels.get(edge.channel, Vertical(1, 0))
            volts = self._seen(edge.channel, vertical, self._searched, _TRIGGER_STEP_S, steps + 1)
            beyond = volts > edge.level_v if edge.rising else volts < edge.level_v
            crossings = np.flatnonzero(beyond[1:] & ~beyond[:-1])
            if crossings.size:
                at = int(crossings[0])
                part = float((edge.level_v - volts[at]) / (volts[at + 1] - volts[at]))
                self._fire(self._searched + (at + part) * _TRIGGER_STEP_S)
                return
            self._searched += steps * _TRIGGER_STEP_S
        if self._stage.now >= timeout:
            self._fire(timeout)

    def _keep(self, record: Record) -> None:
        self._record = record
        self._stage.schedule(self._preserve, record.start + _WORLD_MEMORY_S)

    def _preserve(self) -> None:
        """Traces are worked out when they are fetched, unless the world is about to forget them."""
        if record := self._record:
            for channel in record.sweep.channels.keys() - record.traces.keys():
                record.traces[channel] = self._acquire(record, channel, _KEPT_POINTS)

    def _seen(self, channel: int, way: Vertical, start: float, step: float, count: int) -> Samples:
        volts = self._stage.world.probe(channel, start, step, count)
        if way.coupling != "DC":
            volts = volts - volts.mean() if way.coupling == "AC" else np.zeros(count)
        fitted = self._scope.option(f"probe_ratio_{channel}") or self._scope.option("probe_ratio")
        gain = way.probe / (fitted or _USUAL_PROBE) if way.probe else 1.0
        gain *= 1 + self._scope.bias(f"gain {channel}", 0.02)
        return volts * (-gain if way.inverted else gain)

    def _acquire(self, record: Record, channel: int, count: int) -> Samples:
        vertical = record.sweep.channels[channel]
        volts = self._seen(channel, vertical, record.start, record.sweep.length_s / count, count)
        noise = self._scope.random.standard_normal(count, dtype=np.float32)
        volts += noise * (vertical.volts_per_division * 0.012)
        # The data sheets' limit: a tenth of a division, 1 % of the offset, and 2 mV at the input.
        limit = 0.1 * vertical.volts_per_division + 0.01 * abs(vertical.centre_v)
        volts += self._scope.bias(f"offset {channel}", limit + 0.002 * (vertical.probe or 0))
        return volts

    def trace(self, record: Record, channel: int, count: int) -> Samples:
        """The whole record in `count` samples, in volts as the oscilloscope believes them."""
        kept = record.traces.get(channel)
        forgotten = self._stage.now - record.start > _WORLD_MEMORY_S
        if kept is None or (len(kept) != count and not forgotten):
            kept = record.traces[channel] = self._acquire(record, channel, count)
        return kept if len(kept) == count else kept[np.arange(count) * len(kept) // count]
