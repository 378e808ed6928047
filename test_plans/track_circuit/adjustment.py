"""Setting a receiver to the supplier's voltage."""

from trackproof import Bench, Reading, Request

from .probes import RECEIVER, Probes
from .relay import Relay

SET_UP_BAND = 0.02
"""A receiver this close to the supplier's voltage is left alone."""
_MOST_ADJUSTMENTS = 4


def adjust_receiver(
    bench: Bench, probes: Probes, relay: Relay, circuit: str, wanted_v: float
) -> Reading:
    """The operator adjusts with the supply off, and the result is measured afresh."""
    whose = "the neighbour's receiver" if circuit == "neighbour" else "the receiver"
    reading = probes.high_peak(RECEIVER)
    for _ in range(_MOST_ADJUSTMENTS):
        seen = reading.value
        if abs(seen / wanted_v - 1) <= SET_UP_BAND:
            break
        text = (
            f"The input of {whose} is {seen:.1f} V peak and should be {wanted_v:g} V. Adjust it "
            f"to {wanted_v / seen:.2f} times its present setting, or as near as it goes."
        )
        volts = {"volts": wanted_v, "measured_v": round(seen, 2)}
        bench.hands_on(Request("adjust-receiver", text, values={"circuit": circuit, **volts}))
        relay.settle()
        probes.expect(RECEIVER, wanted_v / seen)
        reading = probes.high_peak(RECEIVER)
        if abs(reading.value / seen - 1) < SET_UP_BAND / 2:
            break  # It has no nearer tap.
    return reading
