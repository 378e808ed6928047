"""The tallest leak, round a broken rail or a train, that the receiver takes for a pulse.

From one place to the next, a leak grows taller and less like a pulse. A receiver may refuse the
tallest for its shape, and yet hold on a lower one from between two of the track's places. So each
leak is recorded and played to the receiver at full height, and then mixtures of the last that it
takes and the first that it refuses.
"""

from collections.abc import Sequence, Sized
from dataclasses import replace
from functools import cached_property

import numpy as np

from trackproof import BenchFault, Change, Component, Injection, Reading

from .circuits import DOWN
from .probes import FAR_END, FINE_S
from .recording import cycle_s, mean_pulse, play, prove_played, relay_on_played, window_s
from .track import Track

Leak = tuple[Change, ...]
"""What is put on the track to make it."""

BY_SHAPE = {"leak": "the tallest that the receiver takes for a pulse"}
"""The condition on a margin that was found by playing the leaks."""

_FEWEST_PLACES = 5
_CLOSE, _MOST_HALVINGS = 1.02, 4
_AS_PLAYED = 0.02
"""How far a leak's height may be out, for the errors in its shape as it is recorded and played."""
_MIXTURE = 0.15
"""How far a mixture may be from a true leak of its shape, as a share of its ends' difference."""


def can_play_leaks(track: Track, places: Sized) -> bool:
    """The search takes many steps, so it needs a rig on which all is driven.

    With fewer places, a mixture would stand for too long a stretch.
    """
    bench = track.bench
    driven = bench.has("generator") and bench.file.manual_roles.isdisjoint(("generator", "scope"))
    wired = not bench.contacts.is_manual("inject_receiver")
    return driven and wired and not track.relay.by_eye and len(places) >= _FEWEST_PLACES


class LeakPlayer:
    def __init__(self, track: Track) -> None:
        self._track = track
        self._cycle_s = 0.0

    def tallest_taken(self, leaks: Sequence[Leak]) -> tuple[Reading, Leak]:
        """At the receiver, with the last leak that is taken. They are given lowest first."""
        refused: tuple[Leak, np.ndarray] | None = None
        for leak in reversed(leaks):
            shape = self._shape(*leak)
            if taken := self._takes(shape):
                break
            refused = leak, shape
        # If none is taken, the lowest leak stands for them all, which errs safe.
        between = taken and refused and self._edge((leak, shape), refused)
        level = between or self._track.probes.level(*leak)
        self._track.bench.release("generator")
        return level, leak

    def _edge(self, taken: tuple[Leak, np.ndarray], refused: tuple[Leak, np.ndarray]) -> Reading:
        level, taller = (self._track.probes.level(*leak) for leak, _ in (taken, refused))
        low, high = level.value * taken[1], taller.value * refused[1]
        apart = float(high.max() - low.max())
        for _ in range(_MOST_HALVINGS):
            if high.max() <= _CLOSE * low.max():
                break
            middle = (low + high) / 2
            low, high = (middle, high) if self._takes(middle) else (low, middle)
        volts = max(float(high.max()), level.value)  # The refused end errs safe.
        doubts = (
            Component.rectangular("step between mixtures", (high.max() - low.max()) / 2),
            Component.rectangular("shape as played", _AS_PLAYED * volts),
            Component.rectangular("a mixture for a place between", _MIXTURE * apart),
        )
        return replace(level, samples=(volts,), budget=(*level.budget, *doubts))

    def _shape(self, *changes: Change) -> np.ndarray:
        """At the relay end, with a high peak of 1."""
        volts = self._record(*changes)
        return np.asarray(volts / volts.max())

    def _record(self, *changes: Change) -> np.ndarray:
        with self._track.rails.applied(*changes):
            trace, train = self._track.probes.pulses(FAR_END)
        if not train.intervals_s:
            raise BenchFault("too few pulses leak past to be recorded")
        self._cycle_s = self._cycle_s or cycle_s(train)
        mean = mean_pulse(trace, train, self._cycle_s)[0]
        # The oscilloscope chooses its own interval, and records that are mixed need the same one.
        times = mean.start_s + np.arange(0, sum(window_s(self._cycle_s)), FINE_S)
        return np.asarray(np.interp(times, mean.times, mean.volts))

    @cached_property
    def _intact(self) -> np.ndarray:
        """As tall as at set-up, where it is sure to pick the relay."""
        volts = self._record()
        return np.asarray(volts * self._track.wanted_v / self._track.probes.level().value)

    def _takes(self, leak: np.ndarray) -> bool:
        """The intact pulse picks the relay. Does the leak, made as tall, then keep it up?"""
        track, intact = self._track, self._intact
        played = leak * intact.max() / leak.max()
        with track.rails.applied(Injection(alone=True)):
            play(track, intact, FINE_S, self._cycle_s)
            track.relay.settle()
            if not track.relay.picks():
                prove_played(track, intact, intact.max(), self._cycle_s)
                raise BenchFault("the played pulse does not hold the relay up: check the amplifier")
            play(track, played, FINE_S, self._cycle_s)
            taken = relay_on_played(track, track.figure("settling time")) != DOWN
            if not taken:
                prove_played(track, played, intact.max(), self._cycle_s)
            track.bench.generator.stop()
        return taken
