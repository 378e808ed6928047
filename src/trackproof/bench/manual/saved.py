"""Holds a saved oscilloscope file against the capture that was asked for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from trackproof.bench.roles import Acquisition
from trackproof.inputs.captures.names import input_number, is_worked_out, names_an_input
from trackproof.measure.readings import Waveform
from trackproof.safe_text import quoted

_SLACK = 1e-3


class Unfit(Exception):
    """Why a file is not the capture that was asked for."""


def by_channel(
    waveforms: Sequence[Waveform],
    wanted: Sequence[int],
    left_out: Sequence[str] = (),
    in_order: bool = False,
) -> dict[int, Waveform]:
    """By the inputs that their names give. A file's one unnamed trace is the one asked for.

    `in_order` lets that be the first of several, where a mix-up would show in the traces.
    """
    numbers = [input_number(each.name) for each in waveforms]
    is_alone = numbers == [None] and (len(wanted) == 1 or in_order) and not left_out
    if is_alone and not (is_worked_out(name := waveforms[0].name) or names_an_input(name)):
        return {wanted[0]: waveforms[0]}
    found = {n: waveforms[numbers.index(n)] for n in wanted if numbers.count(n) == 1}
    if not found:
        names = ", ".join(quoted(each.name) for each in waveforms)
        raise Unfit(f"it holds {names}, and not channel {' or '.join(map(str, wanted))}")
    return found


def check_record(
    traces: Mapping[int, Waveform], earlier: Mapping[int, Waveform], asked: Acquisition
) -> None:
    first = next(iter({**earlier, **traces}.values()))
    for trace in traces.values():
        if trace.interval_s > asked.interval_s * (1 + _SLACK):
            raise Unfit(
                f"it has {1 / trace.interval_s:.0f} samples a second, and needs "
                f"{1 / asked.interval_s:.0f}; save the whole memory, not just the screen"
            )
        if trace.length_s + trace.interval_s < asked.length_s * (1 - _SLACK):
            raise Unfit(f"it lasts {trace.length_s:.4g} s, and needs {asked.length_s:g} s")
        if not np.isfinite(trace.volts).all():
            raise Unfit("some of its samples are missing or over range")
        if not (
            len(trace.volts) == len(first.volts)
            and math.isclose(trace.interval_s, first.interval_s, rel_tol=1e-6)
            and abs(trace.start_s - first.start_s) < trace.interval_s
        ):
            raise Unfit("its times differ from the other channel's, so it is another capture")
    if asked.trigger and asked.trigger.channel in traces:
        aligned(traces, asked)


def aligned(traces: Mapping[int, Waveform], asked: Acquisition) -> dict[int, Waveform]:
    """With time zero at the trigger. Many files count from their first sample instead."""
    edge = asked.trigger
    if edge is None or edge.channel not in traces:
        return dict(traces)
    trace = traces[edge.channel]
    beyond = trace.volts > edge.level_v if edge.rising else trace.volts < edge.level_v
    crossings = (np.flatnonzero(beyond[1:] & ~beyond[:-1]) + 1) * trace.interval_s
    if not crossings.size:
        way = "rises" if edge.rising else "falls"
        raise Unfit(f"channel {edge.channel} never {way} through {edge.level_v:g} V")
    slack, after_s = asked.length_s * _SLACK + trace.interval_s, asked.length_s - edge.before_s
    roomy = (crossings >= edge.before_s - slack) & (trace.length_s - crossings >= after_s - slack)
    if not roomy.any():
        raise Unfit(f"it needs {edge.before_s:g} s before the trigger and {after_s:g} s after it")
    crossings = crossings[roomy]
    start_s = -float(crossings[np.abs(crossings + trace.start_s).argmin()])
    return {number: replace(each, start_s=start_s) for number, each in traces.items()}
