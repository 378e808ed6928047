"""Compares the instruments that can see each other, using the supply as a signal."""

import math
from functools import partial

import numpy as np

from trackproof.bench.bench import Bench
from trackproof.bench.operator.request import Request
from trackproof.bench.proving.commands import SAFE_V
from trackproof.bench.proving.proof import Proof, require_agreement
from trackproof.bench.roles import Acquisition, Channel, Trigger
from trackproof.errors import BenchFault
from trackproof.measure.readings import Reading, Waveform

_HERTZ = 50.0
_SETTING_V = 0.015 * SAFE_V + 0.5
"""How far a source may be from its setting, this low on its range."""
_IDLE_W = 1.0
_PROBES = (1, 2)


def compare_instruments(proof: Proof) -> None:
    bench = proof.bench
    if not bench.has("supply"):
        return
    if proof.is_driven("power"):
        proof.attempt("power", "against the supply", partial(_analyser, bench), "supply", "power")
    lookers = [role for role in ("meter", "scope") if bench.has(role)]
    if "scope" in lookers and bench.file.instruments["supply"].kind == "variac":
        lookers.remove("scope")
        proof.pass_over("scope", "against the supply", "a variac is not isolated from the mains")
    if not lookers:
        return
    leads = partial(_connect, bench, lookers)
    if not proof.attempt(lookers[0], "leads put on the supply", leads):
        return
    if "meter" in lookers:
        proof.attempt("meter", "against the supply", partial(_meter, bench), "supply", "meter")
    if "scope" in lookers:
        for probe in _PROBES:
            steps = partial(_probe, bench, probe)
            proof.attempt("scope", f"probe {probe}", steps, "supply", *lookers)
    proof.attempt(lookers[0], "leads put back", partial(_disconnect, bench))


def sine_in(trace: Waveform, hertz: float) -> Reading:
    """The rms of a sine of this frequency. A time base that is wrong makes it read low."""
    phase = 2 * math.pi * hertz * trace.times
    shapes = np.column_stack((np.sin(phase), np.cos(phase), np.ones(len(phase))))
    sine, cosine, _ = np.linalg.lstsq(shapes, trace.volts, rcond=None)[0]
    return trace.for_heights().voltage(math.hypot(sine, cosine) / math.sqrt(2))


def _connect(bench: Bench, lookers: list[str]) -> None:
    leads = {"meter": "the meter's leads", "scope": "probes 1 and 2, which must be differential,"}
    text = f"Put {' and '.join(leads[role] for role in lookers)} across the supply's output."
    bench.hands_on(Request("prove.connect", f"{text} It will give {SAFE_V:g} V."))


def _disconnect(bench: Bench) -> None:
    bench.hands_on(Request("prove.disconnect", "Put those leads back in their usual places."))


def _analyser(bench: Bench) -> str | None:
    bench.power_on(SAFE_V, _HERTZ)
    power = bench.power.mean_power(2)
    if power.watts.value > _IDLE_W:
        raise BenchFault(f"it reads {power.watts.value:.1f} W: something is still connected")
    if power.volts is None:
        return None
    cure = "Check that its voltage input is across the supply."
    return require_agreement("it reads", power.volts, "the setting is", SAFE_V, cure, _SETTING_V)


def _read_supply(bench: Bench) -> Reading:
    bench.power_on(SAFE_V, _HERTZ)
    return bench.supply.measured() or bench.meter.read("ac volts", 2 * SAFE_V, repeats=1)


def _meter(bench: Bench) -> str:
    cure = "Check its leads and its terminals."
    seen = _read_supply(bench)
    return require_agreement("it reads", seen, "the setting is", SAFE_V, cure, _SETTING_V)


def _probe(bench: Bench, probe: int) -> str:
    """No instrument can notice a wrong probe ratio by itself."""
    bench.power_on(SAFE_V, _HERTZ)
    screen = {probe: Channel("supply", -1.7 * SAFE_V, 1.7 * SAFE_V)}
    trace = bench.scope.capture(Acquisition(screen, 0.1, 50e-6))[probe]
    cure = f"Check that probe, and its ratio both on it and in the options (`probe_ratio_{probe}`)."
    if trace.clipped:
        raise BenchFault(f"probe {probe} shows {SAFE_V:g} V beyond the screen. {cure}")
    name, seen = f"probe {probe} shows", sine_in(trace, _HERTZ)
    # The meter has had its own trial, and if that failed it is no yardstick.
    metered = _read_supply(bench) if bench.has("meter") else None
    if metered and abs(metered.value - SAFE_V) <= 2 * _SETTING_V:
        said = require_agreement(name, seen, "the meter", metered, cure)
    else:
        said = require_agreement(name, seen, "the setting is", SAFE_V, cure, _SETTING_V)
    if "scope" not in bench.file.manual_roles:
        _require_edge(bench, screen, Trigger(probe, 0.0, rising=probe == 1, before_s=0.02))
    return said.removeprefix(f"probe {probe} ")


def _require_edge(bench: Bench, screen: dict[int, Channel], trigger: Trigger) -> None:
    """Times are taken from the trigger, so it must be where the record says."""
    trace = bench.scope.capture(Acquisition(screen, 0.1, 50e-6, trigger))[trigger.channel]
    expected = np.sin(2 * math.pi * _HERTZ * trace.times) * (1 if trigger.rising else -1)
    if not np.corrcoef(expected, trace.volts)[0, 1] > 0.95:
        raise BenchFault(f"the trigger on channel {trigger.channel} is not at time zero")
