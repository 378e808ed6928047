"""The model's own value for a reading, to see whether the reading's 95 % interval holds it."""

import numpy as np

from tests.validation.rails import State, solve
from tests.validation.truth import DEAD_SHORT_OHMS, LUMPED, RECEIVER_V, Truth
from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit.parameters import ROOM_C

PLACES = {"feed end": 0, "first quarter": 0.25, "middle": 0.5, "third quarter": 0.75}
PLACES["relay end"] = 1
_PLAIN = {"circuit", "length_m", "ballast_ohm_km", "supply_v", "supply_hz", "chamber_c"}
_PLAIN |= {"humidity_percent", "far_supply_v", "far_supply_hz", "drift_from"}


class Exact:
    """On the rig's own ladder, with the conditions as stated and a perfect set-up."""

    def __init__(self, truth: Truth, at: dict) -> None:
        self.truth, self.at = truth, at
        ballast = 1e6 if at["ballast_ohm_km"] == "infinite" else at["ballast_ohm_km"]
        self.state = State(at["circuit"].split()[0], at["length_m"], ballast, sections=LUMPED)
        self.supply_v, self.celsius = at["supply_v"], at.get("chamber_c", ROOM_C)
        self.pulse_v = truth.pulse_v(self.supply_v, self.celsius)
        self.strength = self.pulse_v * truth.kept(self.celsius, at.get("humidity_percent", 50))

    def drop_shunt(self):
        def holds(ohms):
            state = self.state._replace(shunt=(ohms, PLACES[self.at["position"]]))
            level = self.truth.level(self.truth.received(state, self.strength))
            return level > self.truth.holds_at

        low, high = 0.005, 20.0
        for _ in range(14):
            middle = (low * high) ** 0.5
            low, high = (low, middle) if holds(middle) else (middle, high)
        return high

    def usual_peak(self):
        place = self.at.get("position", "feed end")
        return self.pulse_v * solve(self.truth.build, self.state).segments(place).positive_v

    def peak(self):
        return self.usual_peak() * self.truth.tallest

    def receiver_voltage(self):
        return self.truth.received(self.state, self.pulse_v).positive_v * RECEIVER_V

    def gap(self):
        return self.truth.gap_s(self.supply_v, self.celsius)

    def power(self):
        ohms = DEAD_SHORT_OHMS if "reckoned_from" in self.at else parts.SHUNT_BASE_OHMS
        shunt = (ohms, 0) if "shunted" in self.at["track"] else None
        joules = solve(self.truth.build, self.state._replace(shunt=shunt)).joules[0]
        return self.truth.watts(joules, self.supply_v, self.celsius)

    def broken_rail_margin(self):
        if "leak" in self.at:
            taken = self.truth.tallest_taken(self.state[:2], self.state.ballast) * self.strength
            return 100 - 100 * taken / self.truth.holds_at if taken else None
        state = self.state._replace(broken=("a", self.at["break_at_percent"] / 100))
        peak = self.truth.received(state, self.strength).positive_v
        return 100 - 100 * peak / self.truth.holds_at

    def spark_gap_margin(self):
        taken = self.truth.tallest_past_masts(self.state[:2], self.state.ballast) * self.strength
        return 100 - 100 * taken / self.truth.holds_at

    def clear_margin(self):
        level = self.truth.level(self.truth.received(self.state, self.strength))
        return 100 * level / self.truth.picks_at - 100

    def release(self):
        """None where it hangs on the moment of arrival, or on a residue that refreshes it."""
        known = "counted_from_the_last_pulse" in self.at and not self.truth.receiver.refresh_above
        return self.truth.release() if known else None

    def interference_margin(self):
        """Of one tone that rings the receiver of an occupied track. Otherwise None."""
        hertz, *rest = self.at["playing"].split()
        if self.at["track"] != "occupied" or rest != ["Hz"]:
            return None
        state = self.state._replace(shunt=(0.2, PLACES[self.at["position"]]))
        played = np.array([[float(hertz)]]), self.at["at_up_to_vrms"]
        ringing = self.truth.hum_and_ringing(state, *played)[1][0]
        return (
            100 * self.truth.holds_at / ringing - 100 if ringing > self.truth.holds_at / 3 else None
        )

    def pickup_delay(self):
        return self.truth.receiver.pickup_delay_s

    def peak_ratio(self):
        """The low segment's height is taken after the rails' kick has died away."""
        solution, build = solve(self.truth.build, self.state), self.truth.build
        volts = solution.volts("feed end")
        return volts.max() / -volts[solution.times > build.high_s + build.low_s / 4].min()


READINGS = {
    "drop shunt": (Exact.drop_shunt, {"position"}),
    "high pulse peak": (Exact.peak, {"position"}),
    "usual high pulse": (Exact.usual_peak, {"typical_v"}),
    "receiver voltage": (Exact.receiver_voltage, set()),
    "longest gap between pulses": (Exact.gap, set()),
    "transmitter power": (Exact.power, {"track", "reckoned_from"}),
    "broken rail margin": (Exact.broken_rail_margin, {"break_at_percent", "leak"}),
    "spark gap margin": (
        Exact.spark_gap_margin,
        {"position", "shunt_ohm", "masts", "structure_earth_ohm", "leak"},
    ),
    "clear margin": (Exact.clear_margin, set()),
    "release time": (Exact.release, {"counted_from_the_last_pulse", "shunt_ohm", "on"}),
    "interference margin": (
        Exact.interference_margin,
        {"track", "playing", "at_up_to_vrms", "offset_v", "position"},
    ),
    "pick-up delay": (Exact.pickup_delay, set()),
    "high to low peak ratio": (Exact.peak_ratio, set()),
}
"""Each with the conditions that its model understands, beside the plain ones."""


def errors(virtual: dict, record: dict) -> list[tuple[str, float]]:
    """Each reading's name, and its error as a share of its expanded uncertainty."""
    truth, found = Truth(virtual), []
    for reading in (each for entry in record["requirements"] for each in entry["measurements"]):
        exact, understood = READINGS.get(reading["name"], (None, set()))
        at = reading["conditions"]
        floor = reading["bound"] and exact is Exact.spark_gap_margin
        checked = reading["uncertainty"] and (floor or not reading["bound"])
        modelled = exact and checked and at.keys() <= _PLAIN | understood
        if modelled and (true := exact(Exact(truth, at))) is not None:
            error = max(reading["value"] - true, 0) if floor else reading["value"] - true
            found.append((reading["name"], round(float(error / reading["uncertainty"]), 3)))
    return found
