"""Tells a record that a hand or a lead has spoilt from one that shows the equipment."""

import numpy as np
from numpy.typing import NDArray

from trackproof.bench.manual.saved import Unfit
from trackproof.bench.roles import Channel
from trackproof.measure.clipping import looks_clipped
from trackproof.measure.readings import Waveform

_SPIKE_S, _BOUNCE_S = 0.005, 0.05
"""No relay moves in the first, and its contacts have settled within the second."""
_PADDING_S, _LIVELY_S = 0.15, 0.03
_MOST_BATTERY = 1.6


def check_filled(trace: Waveform) -> None:
    """In roll mode, the part of the memory that was never reached is saved as a flat line."""
    moves = np.flatnonzero(np.diff(trace.volts))
    if moves.size < 2 or np.diff(moves).max() * trace.interval_s > _LIVELY_S:
        return  # A quiet trace is flat between its pulses too.
    flat_s = max(moves[0], len(trace.volts) - moves[-1]) * trace.interval_s
    if flat_s > _PADDING_S:
        raise Unfit(f"{flat_s:.2g} s of it is empty; let the record fill before you stop it")


def check_top_shown(trace: Waveform, screen: Channel) -> None:
    """Pulses that were cut off within the screen asked for would pass for lower ones."""
    heights = trace.volts - np.median(trace.volts)
    tall_side = np.maximum(heights if heights.max() >= -heights.min() else -heights, 0)
    if trace.clipped and tall_side.max() < screen.high_v and looks_clipped(tall_side):
        raise Unfit(
            f"the pulses are cut off at {tall_side.max():.3g} V; use the scale and the centre that "
            "are given, and see that the probe is not reversed"
        )


def above(trace: Waveform, level_v: float) -> NDArray[np.bool_]:
    """For each sample, whether it is beyond this level either way. A lone spike is not."""
    beyond = np.abs(trace.volts) > level_v
    runs = np.flatnonzero(np.diff(beyond, prepend=False, append=False)).reshape(-1, 2)
    near, reach = np.zeros_like(beyond), round(_BOUNCE_S / trace.interval_s)
    for first, end in runs[(runs[:, 1] - runs[:, 0]) * trace.interval_s >= _SPIKE_S]:
        near[max(first - reach, 0) : end + reach] = True
    return beyond & near


def level_when_up(trace: Waveform, full_v: float) -> float:
    """Zero if it never is."""
    up = above(trace, full_v / 2)
    return float(np.median(np.abs(trace.volts[up]))) if up.any() else 0.0


def check_relay_shown(trace: Waveform, full_v: float, on_contact: bool) -> None:
    """A record of the contact begins with the relay up, and one of the coil with it down."""
    up = above(trace, full_v / 2)
    if up[:100].any() != on_contact:
        state = "up" if on_contact else "down"
        raise Unfit(f"channel 2 does not show the relay {state} as the record begins")
    if not on_contact:
        return
    if (level_v := level_when_up(trace, full_v)) > _MOST_BATTERY * full_v:
        raise Unfit(
            f"channel 2 shows {level_v:.0f} V, and the contact's battery gives {full_v:g} V; see "
            "that it is on the contact and not the coil, and check its probe's ratio"
        )
    if 0.1 < (trace.volts[up] > 0).mean() < 0.9:
        raise Unfit("channel 2 swings both ways, so it shows hum and not the contact")
