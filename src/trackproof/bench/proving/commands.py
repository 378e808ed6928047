"""Takes each instrument that has a driver through all that a plan can ask of it."""

from collections.abc import Callable
from functools import partial
from typing import Literal, cast

from trackproof.bench.bench import Bench
from trackproof.bench.bench_file import MANUAL, Wire
from trackproof.bench.proving.proof import Proof, require_agreement
from trackproof.bench.roles import Acquisition, Channel, Switch
from trackproof.errors import BenchFault, NotTested

SAFE_V = 24.0
"""The supply's rms volts: extra-low voltage, yet enough to compare instruments by."""
SAFE_PEAK_V = 10.0
"""At the amplifier's output."""
SAFE_PULSE = [SAFE_PEAK_V] * 20 + [-SAFE_PEAK_V / 2] * 40 + [0.0] * 140
PULSE_INTERVAL_S = 1e-3
_ROOM_C, _ROOM_PERCENT = 25.0, 50.0
_DRAUGHT_C = 3.0


def try_commands(proof: Proof) -> None:
    bench = proof.bench
    trials: list[tuple[str, str, Callable[[], str | None]]] = [
        *(
            (role, f"on at {SAFE_V:g} V, 49 to 51 Hz, and off", partial(_supply, bench, role))
            for role in ("supply", "far_supply")
        ),
        ("power", "an integration", partial(_power, bench)),
        ("scope", "a long record", partial(_long_record, bench)),
        ("scope", "two channels at once", partial(_two_channels, bench)),
        ("meter", "DC volts", partial(_meter, bench, "dc volts")),
        ("meter", "AC volts", partial(_meter, bench, "ac volts")),
        ("generator", "sines and DC", partial(_sines, bench)),
        ("generator", "a played waveform", partial(_waveform, bench)),
        *(
            (role, "relays and inputs", partial(_switch, bench, role))
            for role in ("switch", "switch_2", "switch_3")
        ),
        ("chamber", f"started at {_ROOM_C:g} °C, and stopped", partial(_chamber, bench)),
        ("thermometer", "both thermocouples", partial(_thermometer, bench)),
    ]
    for role, title, steps in trials:
        if proof.is_driven(role):
            proof.attempt(role, title, steps, role)


def _supply(bench: Bench, role: str) -> None:
    for volts, hertz in ((SAFE_V / 2, 49), (SAFE_V, 51)):
        bench.power_on(volts, hertz, role)
        bench.confirm()
    bench.power_off(role)


def _power(bench: Bench) -> None:
    bench.power.mean_power(2)


def _long_record(bench: Bench) -> str:
    trace = bench.scope.capture(Acquisition({1: Channel("wide", -400, 400)}, 4, 20e-6))[1]
    return f"{len(trace.volts):,} points"


def _two_channels(bench: Bench) -> None:
    channels = {1: Channel("offset", -50, 200), 2: Channel("narrow", -2.5, 7.5)}
    bench.scope.capture(Acquisition(channels, 0.1, 200e-6))


def _meter(bench: Bench, function: Literal["dc volts", "ac volts"]) -> None:
    for up_to in (50, 360):
        bench.meter.read(function, up_to)


def _sines(bench: Bench) -> None:
    level = SAFE_PEAK_V / 4
    for hertz, rms_v, offset_v in ((50, level, 0), (3000, level, 0), (300, level, level)):
        bench.generator.play_sine(hertz, rms_v, offset_v)
    bench.generator.play_sine(0, 0, level)
    bench.confirm()


def _waveform(bench: Bench) -> None:
    bench.generator.play(SAFE_PULSE * 20, PULSE_INTERVAL_S / 10)
    bench.confirm()


def _switch(bench: Bench, role: str) -> str:
    """The rig's own relays are left to the rig's trial, which also sees its contactors move."""
    unit = cast(Switch, bench.instrument(role))
    relays, inputs = unit.fitted()
    if not (relays or inputs):
        raise NotTested("its driver lists no relays or inputs")
    wires = {Wire.parse(at) for at in bench.file.rig.contactors.values() if at != MANUAL}
    free = [channel for channel in relays if Wire(role, channel) not in wires]
    for channel in free:
        unit.set_channel(channel, True)
        if unit.closed(relays) != {channel}:
            raise BenchFault(f"with relay {channel} closed, others read closed too")
        unit.set_channel(channel, False)
    for channel in inputs:
        unit.read_inputs(channel)
    unit.confirm()
    return f"{len(free)} relays outside the rig, {len(inputs)} input bytes"


def _chamber(bench: Bench) -> str:
    try:
        bench.chamber.set_climate(_ROOM_C, _ROOM_PERCENT)
        humid = ""
    except NotTested:
        humid = ", with no humidity control"
    bench.chamber.set_climate(_ROOM_C)
    bench.confirm()
    return f"it reads {bench.chamber.climate().celsius.value:.1f} °C{humid}"


def _thermometer(bench: Bench) -> str:
    first, second = (bench.thermometer.celsius(unit) for unit in ("transmitter", "receiver"))
    cure = "Lay them side by side, and check their type and their leads."
    return require_agreement("one", first, "the other", second, cure, _DRAUGHT_C)
