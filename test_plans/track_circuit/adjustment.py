"""Setting a receiver to the supplier's voltage."""

from trackproof import Bench, Reading, Request, TestTrack

from .probes import NEIGHBOUR, RECEIVER, Probes

SET_UP_BAND = 0.02
"""A receiver this close to the supplier's voltage is left alone."""
_CHECKED_BAND = 0.006
"""The same, where the oscilloscope has been checked against the multimeter."""
_MOST_ADJUSTMENTS = 4


def adjust_receiver(
    bench: Bench, rails: TestTrack, probes: Probes, circuit: str, wanted_v: float
) -> Reading:
    """The operator adjusts with the supply off, and the result is measured afresh."""
    place = NEIGHBOUR if circuit == "neighbour" else RECEIVER
    values: dict[str, float | str] = {"circuit": circuit, "volts": wanted_v}
    if probes.by_hand:
        text = (
            f"With channel 1 on the {place}, adjust it until its pulses peak at {wanted_v:g} V, or "
            "as near as it goes. Switch the supply off while you move any tap or link, and leave "
            "it on at the same voltage."
        )
        marks = (f"probe {place}",)
        bench.operator.ask(
            Request("adjust-receiver", text, values=values, marks=marks, lasting=True, effort_s=180)
        )
        probes.forget()
        return probes.high_peak(place, probes.near_set_up(place))
    checked = place == RECEIVER and probes.gains
    reading, band = probes.setting(place), _CHECKED_BAND if checked else SET_UP_BAND
    for _ in range(_MOST_ADJUSTMENTS):
        seen = reading.value
        if abs(seen / wanted_v - 1) <= band:
            break
        text = (
            f"The input of the {place} is {seen:.1f} V peak and should be {wanted_v:g} V. "
            "Adjust it "
            f"to {wanted_v / seen:.3f} times its present setting, or as near as it goes."
        )
        bench.hands_on(
            Request("adjust-receiver", text, values=values | {"measured_v": round(seen, 2)})
        )
        rails.relay.settle()
        probes.expect(place, wanted_v / seen)
        reading = probes.setting(place)
        if abs(reading.value / seen - 1) < band / 2:
            break  # It has no nearer tap.
    return reading
