"""The interference margin: how far the stated level may be exceeded before the relay is wrong.

A resonance inside the receiver shows on no probe, so every margin is found with the relay itself.
Each sweep is first played well above its stated level. Where that upsets the relay, the level is
lowered and the frequency moved until the worst case is found. A level is a multiple of the stated.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from trackproof import Chart, Component, Injection, Measure, NotTested, Reading, Series, Shunt

from .circuits import DOWN, FEED_END, HARDEST_TO_CLEAR, HARDEST_TO_DETECT, RELAY_END, UP
from .dips import RUNG, Threshold, deepest, dips, lowered, narrowed, rough
from .interference import Sweep, play, prove_level
from .readings import relative_budget
from .shunt import occupy, train_shunt
from .track import Track

MARGIN = "interference margin"
_TONES_IN_A_BAND = 25


class Step(NamedTuple):
    sweep: Sweep
    hertz: float


def check_immunity(track: Track, measure: Measure, sweeps: Sequence[Sweep]) -> None:
    """Occupied at the corner that is hardest to detect, then clear at the hardest to clear."""
    with track.rails.applied(Injection()):
        track.apply(HARDEST_TO_DETECT)
        occupied = _Search(track, measure, occupy(track))
        occupied.run(sweeps)
        track.apply(HARDEST_TO_CLEAR)
        _Search(track, measure, None).run(sweeps)
    track.bench.release("generator")


class _Search:
    def __init__(self, track: Track, measure: Measure, train: Shunt | None) -> None:
        """`train` is on the track already, and is taken off at the end."""
        self._track, self._measure, self._train = track, measure, train
        self._state, self._right = ("occupied", DOWN) if train else ("clear", UP)
        self._headroom = track.figure("interference headroom")
        self._played: Reading
        self._arriving = 1.0
        """The least share of a tone that got past the rails."""

    def run(self, sweeps: Sequence[Sweep]) -> None:
        steps = [Step(sweep, hertz) for sweep in sweeps for hertz in sweep.steps]
        starts = range(0, len(steps), _TONES_IN_A_BAND)
        upset = [each for at in starts for each in self._screen(steps[at : at + _TONES_IN_A_BAND])]
        found = self._roughly(upset)
        worst = self._deepest(found)
        self._track.bench.generator.stop()
        if self._train:
            self._track.rails.take_off(self._train)
        if worst:
            self._judge(worst, found)
        else:
            borne = self._margin(self._headroom * self._arriving)
            at_least = replace(borne, bound="at-least")
            how = _conditions(steps) | {"tones": len(steps)}
            self._measure(MARGIN, at_least, limit=None, claimed=None, track=self._state, **how)
        self._measure.chart(self._chart(steps, found))

    def _top(self, sweep: Sweep) -> float:
        return self._headroom * sweep.shortfall

    def _screen(self, band: Sequence[Step]) -> list[Step]:
        """The steps that upset the relay at the top level. A band is watched without a break."""
        seen = self._watch([(step, self._top(step.sweep)) for step in band])
        last = band[-1].sweep.at(band[-1].hertz, self._top(band[-1].sweep))
        self._arriving = min(self._arriving, prove_level(self._track, last))
        if self._train:
            self._track.rails.put_on(self._train)  # The proof may have moved it.
        if seen == self._right:
            self._record(seen, self._right, band, self._top(band[0].sweep))
            return []
        upset = [step for step in band if self._upsets(*step, self._top(step.sweep))]
        if not upset:
            why = "the relay was upset once, and not by any tone when tried again: it is erratic"
            self._measure.missing(MARGIN, why, track=self._state, **_conditions(band))
        return upset

    def _roughly(self, upset: Sequence[Step]) -> dict[Step, Threshold]:
        found, guess = {}, math.inf
        for step in upset:
            found[step] = rough(partial(self._upsets, *step), guess, self._top(step.sweep))
            guess = found[step].upsets
        return found

    def _deepest(self, found: dict[Step, Threshold]) -> Step | None:
        """Closes in on each dip that could hide the worst case, adding to `found` as it goes."""
        candidates = [
            Step(sweep, hertz)
            for sweep in dict.fromkeys(step.sweep for step in found)
            for hertz in dips(
                sweep.steps, {s.hertz: t for s, t in found.items() if s.sweep == sweep}
            )
        ]
        worst = None
        for step in sorted(candidates, key=lambda each: found[each].upsets):
            sweep, lowest = step.sweep, found[step].upsets / RUNG / step.sweep.shortfall
            if worst and (lowest > found[worst].upsets or not found[worst].borne):
                break
            points = deepest(partial(self._upsets, sweep), sweep.steps, step.hertz, found[step])
            found |= {Step(sweep, hertz): each for hertz, each in points.items()}
            bottom = Step(sweep, next(reversed(points)))
            if not worst or found[bottom].upsets < found[worst].upsets:
                worst = bottom
        return worst

    def _judge(self, worst: Step, found: dict[Step, Threshold]) -> None:
        """Then the worst case is played once more, at the stated level."""
        track, how = self._track, _conditions([worst])
        percent, doubts = FEED_END, list[Component]()
        if self._train:
            found[worst], percent, doubts = self._holding(worst, found[worst])
            how["position"] = track.rails.place_name(percent)
        borne, upsets = found[worst]
        margin = self._margin(found[worst].level, *doubts)
        if borne:
            step = Component.rectangular("step between levels", 100 * (upsets - borne))
            margin = replace(margin, budget=(*margin.budget, step))
        else:
            margin = replace(margin, bound="at-most")
        verdict = self._measure(
            MARGIN, margin, limit=None, claimed=None, track=self._state, **how
        ).verdict
        if self._train:
            seen = UP if self._holds(worst, Shunt(self._limit_ohms(), percent), 1) else DOWN
        else:
            seen = self._watch([(worst, 1)])
        track.bench.generator.stop()
        # Within the guard band, the relay's state hangs on the bench's own errors.
        self._record(seen, self._right if verdict in ("pass", "fail") else None, [worst], 1)

    def _holding(self, step: Step, picks: Threshold) -> tuple[Threshold, float, list[Component]]:
        """Less keeps a relay up as a train arrives than picks it. Gives that level, and where.

        It is found under a shunt just above the limit and one just below, since what the train
        leaves of the pulses may add to the tone.
        """
        track, least, where = self._track, picks, FEED_END
        above, limit = train_shunt(track), self._limit_ohms()
        for percent in (FEED_END, RELAY_END):
            holds = partial(self._holds, step, Shunt(above, percent))
            if least.borne and holds(least.borne):
                least, where = narrowed(holds, lowered(holds, least.borne)), percent
        holds = partial(self._holds, step, Shunt(track.rails.shunt_from(2 * limit - above), where))
        if holds(least.upsets):
            return least, where, []
        most = narrowed(holds, rough(holds, least.upsets, self._top(step.sweep)))
        half = (most.level - least.level) / 2
        middle = Threshold(least.borne and least.borne + half, least.upsets + half)
        return middle, where, [Component("what the train leaves of the pulses", 100 * half / 1.9)]

    def _limit_ohms(self) -> float:
        return self._track.rails.shunt_from(self._track.least("drop shunt"))

    def _holds(self, step: Step, train: Shunt, level: float) -> bool:
        track = self._track
        if not track.relay.is_up():
            track.bench.generator.stop()
            track.prove_up()
        self._play(step, level)
        with track.rails.applied(train):
            held = track.relay.drops() != DOWN
        if held:
            # Until whole pulses are back, the break between two tones would drop the relay.
            track.relay.settle()
        return held

    def _upsets(self, sweep: Sweep, hertz: float, level: float) -> bool:
        return self._watch([(Step(sweep, hertz), level)]) != self._right

    def _watch(self, played: Sequence[tuple[Step, float]]) -> str:
        track, right = self._track, self._right
        if track.relay.is_up() != (right == UP):
            track.bench.generator.stop()
            if right == UP:
                track.prove_up()
            elif track.relay.drops() != DOWN:
                raise NotTested("the relay stays up under the train shunt with no interference")
        # An operator's look does not time the pick-up, so by eye each tone gets the longest wait.
        untimed = track.relay.by_eye and track.bench.file.track
        dwell_s = track.figure("longest wait for pick-up") if untimed else track.relay.dwell_s
        track.relay.start_watch()
        for step, level in played:
            self._play(step, level)
            track.bench.clock.sleep(dwell_s)
        return track.relay.since_watch(right)

    def _play(self, step: Step, level: float) -> None:
        self._played = play(self._track.bench.generator, step.sweep.at(step.hertz, level))

    def _margin(self, level: float, *doubts: Component) -> Reading:
        set_up = self._track.level_doubts(Shunt(self._limit_ohms()))
        shares = (*relative_budget(self._played), *set_up)
        budget = (*(replace(part, u=100 * level * part.u) for part in shares), *doubts)
        return Reading((100 * (level - 1),), "%", budget, self._played.instrument)

    def _record(self, seen: str, right: str | None, steps: Sequence[Step], level: float) -> None:
        name, how = f"relay of the {self._state} track", _conditions(steps)
        self._track.record(self._measure, name, seen, right, **how, times_stated=round(level, 2))

    def _chart(self, steps: Sequence[Step], found: dict[Step, Threshold]) -> Chart:
        """At each frequency, the least margin of any sweep. Each circuit adds its own lines."""
        borne = self._headroom * self._arriving
        levels = {step.hertz: borne for step in steps}
        for step, each in found.items():
            levels[step.hertz] = min(levels.get(step.hertz, borne), each.level)
        x = sorted(levels)
        line = Series(
            label=f"{self._track.circuit}, {self._state}",
            x=x,
            y=[round(100 * (levels[hertz] - 1), 1) for hertz in x],
            style="trace",
        )
        return Chart(
            title=f"Interference margin against frequency, up to {100 * (self._headroom - 1):g} %",
            x_label="Frequency (Hz)",
            y_label="Margin (%)",
            series=[line],
            limits={"limit": self._track.least(MARGIN)},
            log_x=True,
        )


def _conditions(steps: Sequence[Step]) -> dict[str, float | str]:
    tones = [tone for step in steps for tone in step.sweep.at(step.hertz, 1).tones]
    lowest, highest = min(tones)[0], max(tones)[0]
    played = f"{lowest:g} Hz"
    if len(tones) > 1:
        played = f"{lowest:g} to {highest:g} Hz {'in turn' if len(steps) > 1 else 'together'}"
    offsets = {step.sweep.offset_v for step in steps}
    offset = {"offset_v": " and ".join(f"{each:g}" for each in sorted(offsets))}
    stated = {"at_up_to_vrms": round(max(volts for _, volts in tones), 2)}
    return {"playing": played, **stated, **(offset if any(offsets) else {})}
