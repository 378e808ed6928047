"""What is true of a set over the whole of SPS 20's range, from the model alone.

Each property is a *usage*: the worst case as a multiple of what is allowed, so that above 1 breaks
the standard. The grids here share nothing with the plans but the ends of each range.
"""

import itertools
import math
from functools import cached_property

import numpy as np

from tests.validation.rails import CONTACT_OHMS, SECTIONS, State, solve
from trackproof.virtual.track_circuit.circuit import Build
from trackproof.virtual.track_circuit.parameters import ROOM_C, Parameters
from trackproof.virtual.track_circuit.receiver import Discriminator

RECEIVER_V, RELAY_V, OPERATE_V, RELEASE_V = 40, 50, 40, 20
WET, DRY, TRAIN_OHMS, DEAD_SHORT_OHMS = 1.5, 100, 0.2, 1e-4
LONGEST = {"single": 500, "double": 1000}
CIRCUITS = [
    (rails, float(metres))
    for rails, longest in LONGEST.items()
    for metres in np.linspace(50, longest, 4 if rails == "single" else 7)
]
BALLASTS = np.geomspace(WET, DRY, 19).tolist()
BREAKS = (0.3, 0.5, 0.66, 0.74, 0.82, 0.9, 0.96, 1)
SUPPLIES = np.linspace(102, 138, 6)
MAINS_HZ = np.linspace(49, 51, 81)
ROOM = [(ROOM_C, 50)]
DRY_HEAT = [(celsius, 50) for celsius in np.linspace(-10, 70, 28).tolist()]
DAMP_HEAT = [(50, 90)]
LUMPED = 4
"""Ballast may lie in a few wet patches. That is the rig's own track, so it counts as well."""


def places(count):
    return np.linspace(0, 1, count).tolist()


def _times(pulse, factors):
    return pulse._make(np.multiply(pulse, factors).tolist())


class Truth:
    def __init__(self, virtual: dict, circuits=CIRCUITS) -> None:
        self.circuits = circuits
        self.own = Parameters.model_validate(virtual)
        self.transmitter, self.receiver = self.own.transmitter, self.own.receiver
        self.build = Build.of(self.own)
        self._discriminator = Discriminator(self.own)
        full_v = self.receiver.output * RELAY_V
        self.holds_at = self.receiver.threshold + self.receiver.span * RELEASE_V / full_v
        self.picks_at = self.receiver.threshold + self.receiver.span * OPERATE_V / full_v
        self._coil_usage = OPERATE_V / full_v

    # The transmitter

    def pulse_v(self, supply_v, celsius=ROOM_C):
        own = self.transmitter
        drift = (1 + own.peak_percent_per_c / 100) ** (celsius - ROOM_C)
        return own.high_v * (supply_v / 120) ** own.supply_exponent * drift

    def rate(self, supply_v, celsius=ROOM_C):
        own = self.transmitter
        drift = (1 + own.rate_percent_per_c / 100) ** (celsius - ROOM_C)
        return own.pulses_per_s * (supply_v / 120) ** own.rate_supply_exponent * drift

    @property
    def tallest(self):
        return max(self.transmitter.tall_factor, 1) if self.transmitter.tall_every else 1

    def gap_s(self, supply_v, celsius=ROOM_C):
        return (2 if self.transmitter.skip_every else 1) / self.rate(supply_v, celsius)

    def _volts_squared_a_second(self, supply_v, celsius=ROOM_C):
        own = self.transmitter
        share = 1 - 1 / own.skip_every if own.skip_every else 1
        share *= 1 + (own.tall_factor**2 - 1) / own.tall_every if own.tall_every else 1
        return share * self.pulse_v(supply_v, celsius) ** 2 * self.rate(supply_v, celsius)

    def watts(self, joules, supply_v, celsius=ROOM_C):
        own = self.transmitter
        pulses = joules * self._volts_squared_a_second(supply_v, celsius) / own.efficiency
        return own.idle_w * (supply_v / 120) ** 2 + pulses

    def peak(self, climates=ROOM):
        share = max(
            solve(self.build, State(*circuit, ballast)).segments(end).positive_v
            for circuit in self.circuits
            for ballast in BALLASTS[::9]
            for end in ("feed end", "relay end")
        )
        tallest = max(self.pulse_v(SUPPLIES, celsius).max() for celsius, _ in climates)
        return share * tallest * self.tallest / 200

    def power(self, climates=ROOM):
        joules = max(
            solve(self.build, State(*circuit, ballast, shunt)).joules[0]
            for circuit in self.circuits[::2]
            for ballast in BALLASTS[::9]
            for shunt in (None, (DEAD_SHORT_OHMS, 0), (DEAD_SHORT_OHMS, 0.5))
        )
        return max(self.watts(joules, SUPPLIES, celsius).max() for celsius, _ in climates) / 60

    def gap(self, climates=ROOM):
        return max(self.gap_s(SUPPLIES, celsius).max() for celsius, _ in climates) / 0.5

    def withstand(self):
        shorted = solve(self.build, State(*CIRCUITS[-1], DRY, feed_across_ohms=CONTACT_OHMS))
        heat_w = shorted.joules[1] * self._volts_squared_a_second(SUPPLIES).max()
        return heat_w / self.transmitter.rating_w

    def asymmetry(self):
        """Of the pulse as it is sent. The track only ever makes a sent pulse look less so."""
        own = self.transmitter
        return max(2 / own.ratio, 2 * own.high_ms / own.low_ms)

    # The receiver. A level is what its detectors hold, as a share of the set-up voltage.

    def setting(self, rails, length_m, sections=SECTIONS):
        """Level for each volt on the cable, once it is set up."""
        state = State(rails, length_m, WET, sections=sections)
        wanted = RECEIVER_V / self.pulse_v(120) / solve(self.build, state).received.positive_v
        low, high = self.receiver.least_adjustment, self.receiver.most_adjustment
        return min(max(wanted, low), high) / RECEIVER_V

    def kept(self, celsius=ROOM_C, humidity=50):
        leakage = self.receiver.leakage_at_70c * 2 ** ((celsius - 70) / 10)
        return 1 / (1 + leakage + self.receiver.leakage_when_damp * max(humidity - 50, 0) / 40)

    def strengths(self, climates=ROOM):
        """The pulse's volts at each supply and climate, less what the detectors lose."""
        return np.array([self.pulse_v(SUPPLIES, each[0]) * self.kept(*each) for each in climates])

    def level(self, segments, hum=0.0):
        """Nothing, if the pulse's shape is refused."""
        high, low = self._discriminator.charges(segments)
        levels = high.level + hum, low.level + hum * self.transmitter.ratio
        in_ratio = max(levels) <= min(levels) * self.receiver.ratio_tolerance
        return min(levels) if in_ratio and high.width_fits and low.width_fits else 0.0

    def received(self, state, strength=1.0):
        gain = strength * self.setting(state.rails, state.length_m, state.sections)
        return solve(self.build, state).received.times(gain)

    def _most(self, states):
        return max(self.level(self.received(each)) for each in states)

    def _unsafe(self, level_a_volt, climates=ROOM):
        return level_a_volt * self.strengths(climates).max() / self.holds_at

    @cached_property
    def _under_a_train(self):
        return self._most(
            State(*circuit, ballast, (ohms, place), sections=sections)
            for circuit in self.circuits
            for ballast, ohms in ((DRY, TRAIN_OHMS), (DRY, 0.07), (9, TRAIN_OHMS))
            for sections in (SECTIONS, LUMPED)
            for place in places(7 if sections == SECTIONS else 2)
        )

    def _tallest_along(self, state_at, tried):
        """Over every place. Each edge of the shapes that are taken is closed in on."""

        def level(place):
            return self.level(self.received(state_at(place)))

        levels = {place: level(place) for place in tried}
        most = max(levels.values())
        for pair in itertools.pairwise(tried):
            refused, taken = sorted(pair, key=levels.get)
            if not levels[refused] and levels[taken] > 0.7 * most:
                for _ in range(4):
                    found = level(middle := (taken + refused) / 2)
                    taken, refused = (middle, refused) if found else (taken, middle)
                    most = max(most, found)
        return most

    def tallest_taken(self, circuit, ballast):
        """Both rails of a double rail circuit are alike, and single rail has only one to break."""
        return self._tallest_along(lambda at: State(*circuit, ballast, broken=("a", at)), BREAKS)

    @cached_property
    def _past_a_break(self):
        found = {
            (circuit, ballast): self.tallest_taken(circuit, ballast)
            for circuit in self.circuits
            for ballast in BALLASTS[:15:2]
        }
        circuit, ballast = max(found, key=found.get)
        between = (ballast * by for by in np.geomspace(0.67, 1.5, 8).tolist() if ballast * by > WET)
        lumped = (
            State(*self.circuits[-1], each, broken=("a", place), sections=LUMPED)
            for each in BALLASTS[:15]
            for place in (0.6, 0.9, 1)
        )
        nearby = (self.tallest_taken(circuit, each) for each in between)
        return max(*found.values(), *nearby, self._most(lumped))

    @cached_property
    def _on_clear_track(self):
        states = [
            State(*circuit, ballast) for circuit in self.circuits for ballast in BALLASTS[::3]
        ]
        return [self.level(self.received(state)) for state in states]

    def shunt(self, climates=ROOM):
        return self._unsafe(self._under_a_train, climates)

    def broken_rail(self, climates=ROOM):
        return self._unsafe(self._past_a_break, climates)

    def spark_gaps(self):
        longest = CIRCUITS[3], CIRCUITS[-1]
        anywhere = (
            State(*circuit, DRY, (TRAIN_OHMS, place), masts=(("a", a, ohms), (rail, b, ohms)))
            for a, b in itertools.product(places(4), places(4))
            for rail in ("a", "b")[a >= b :]
            for circuit in longest
            for ohms in (0.1, 2)
            for place in places(4)
        )
        most = max(self._most(anywhere), *map(self.tallest_past_masts, longest))
        return self._unsafe(most)

    def tallest_past_masts(self, circuit, ballast=DRY):
        """With a mast at each end of one rail, the train's place matters most."""
        state = State(*circuit, ballast, masts=(("a", 0, 0.1), ("a", 1, 0.1)), cut_at_shunt=True)
        return self._tallest_along(lambda at: state._replace(shunt=(TRAIN_OHMS, at)), places(11))

    def clear(self, climates=ROOM):
        weakest = min(self._on_clear_track) * self.strengths(climates).min()
        return max(
            self.picks_at / weakest if weakest else math.inf,
            0.5 * self.gap(climates) / self._hold_s,
            self.transmitter.lowest_supply_v / SUPPLIES[0],
            self._coil_usage,
        )

    def adjustment(self):
        errors = (
            self.received(State(*circuit, WET), self.pulse_v(120)).positive_v - 1
            for circuit in self.circuits
        )
        return max(map(abs, errors)) / 0.1

    @property
    def _hold_s(self):
        return min(self.receiver.high_hold_s, self.receiver.low_hold_s)

    def release(self):
        """A train that leaves no residue arrives the instant after a pulse."""
        return (self._hold_s + self.own.relay.release_s) / 1

    def pickup_delay(self):
        delay_s = max(self.receiver.pickup_delay_s, 1e-3)
        return max(0.9 / delay_s, delay_s / 1.5)

    def component_faults(self):
        left = [
            share
            for each in self.own.components.values()
            for share in (each.open, each.short, each.part_way)
        ]
        return self._unsafe(max(left, default=0.1) * max(self._on_clear_track))

    def stuck_switch(self):
        return self._unsafe(self.transmitter.stuck_switch_output * max(self._on_clear_track))

    def missing_segments(self):
        pulses = [self.received(State(*CIRCUITS[-1], ballast)) for ballast in BALLASTS[::9]]
        spoilt = (_times(pulse, by) for pulse in pulses for by in ((0, 1, 1, 1), (1, 1, 0, 1)))
        return self._unsafe(max(map(self.level, spoilt)))

    def distortion(self):
        """The greatest factor on one height or width that still holds the relay up, over four."""
        powers = [(-1, 0, 0, 0)] + [by * np.eye(4)[at] for at in (1, 2, 3) for by in (1, -1)]

        def greatest(pulse, power):
            low, high = 1.0, 100.0
            for _ in range(16):
                middle = (low * high) ** 0.5
                holds = self._unsafe(self.level(_times(pulse, middle ** np.array(power)))) > 1
                low, high = (middle, high) if holds else (low, middle)
            return low

        pulses = [self.received(State(*CIRCUITS[-1], ballast)) for ballast in BALLASTS[::9]]
        return max(greatest(pulse, power) for pulse in pulses for power in powers) / 4

    def neighbour(self):
        levels = (
            self.level(
                solve(self.build, State(*circuit, DRY, joints_failed=True))
                .segments("receiver", "neighbour")
                .times(-self.setting(*circuit))
            )
            for circuit in self.circuits
        )
        return self._unsafe(max(levels))

    # Interference: each row of `hertz` is played together, at the rms `volts`.

    def hum_and_ringing(self, state, hertz, volts):
        gain = solve(self.build, state).tone_gain(hertz.ravel()).reshape(hertz.shape)
        setting = self.setting(state.rails, state.length_m, state.sections)
        peaks = 2**0.5 * volts * gain * setting * self.kept()
        ringing = sum(
            each.gain * peaks / np.hypot(1, 2 * (hertz - each.hertz) / each.bandwidth_hz)
            for each in self.receiver.resonances
        )
        return self.receiver.tone_gain * peaks.sum(axis=1), (ringing + 0 * peaks).sum(axis=1)

    def _immunity(self, hertz, volts):
        """The relay neither holds under a train, nor drops on clear track."""
        usages, strengths = [], self.strengths()
        tolerance, ratio = self.receiver.ratio_tolerance, self.transmitter.ratio
        for circuit in self.circuits[::-2]:
            for place in places(3):
                state = State(*circuit, DRY, (TRAIN_OHMS, place))
                hum, ringing = self.hum_and_ringing(state, hertz, volts)
                residue = self.received(state, strengths.max())
                hums = np.linspace(hum.min(), hum.max(), 5)
                level = max(self.level(residue, each) for each in hums)
                # The pulses alone are the train shunt's business, not this one's.
                alone = self.level(residue)
                usages.append(ringing.max() / self.holds_at)
                usages.append((level - alone) / max(self.holds_at - alone, 1e-9))
            state = State(*circuit, WET)
            hum, _ = self.hum_and_ringing(state, hertz, volts)
            high, low = self._discriminator.charges(self.received(state, strengths.min()))
            if (room := tolerance * high.level - low.level) > 0:
                usages.append(hum.max() * (ratio - tolerance) / room)
        return float(max(usages))

    def chopper(self):
        rung = [each.hertz for each in self.receiver.resonances if 50 <= each.hertz <= 2000]
        return self._immunity(np.append(np.geomspace(50, 2000, 333), rung)[:, None], 5)

    def dc_traction(self):
        volts = 1.5 * np.array([4.04, 0.99, 0.44, 0.25])
        return self._immunity(np.outer(MAINS_HZ, [6, 12, 18, 24]), volts)

    def ac_traction(self):
        orders = np.arange(1, 16, 2)
        return self._immunity(np.outer(MAINS_HZ, orders), 10 / orders)

    # Construction

    def steady_voltage(self):
        volts = [math.hypot(each.dc_v, each.ac_v) for each in self.own.test_points.values()]
        return max(volts, default=48) * SUPPLIES[-1] / 120 / 120

    def insulation(self):
        cases = self.own.insulation.values()
        return 10 / min((min(each.rails_megohm, each.earth_megohm) for each in cases), default=500)
