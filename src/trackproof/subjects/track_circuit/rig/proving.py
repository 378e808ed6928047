"""The rig's part of `trackproof bench prove`: its contactors, contacts, signals and amplifier."""

from functools import partial

import numpy as np

from trackproof.bench.bench import Bench
from trackproof.bench.proving.commands import PULSE_INTERVAL_S, SAFE_PEAK_V, SAFE_PULSE
from trackproof.bench.proving.comparisons import sine_in
from trackproof.bench.proving.proof import Proof, require_agreement
from trackproof.bench.roles import Acquisition, Channel, Trigger
from trackproof.errors import BenchFault
from trackproof.subjects.track_circuit.rig import parts
from trackproof.subjects.track_circuit.rig.proving_chain import BREAKER, CHAIN, show_chain_opens

_AMPLIFIER_TO_PROBE = ("inject_receiver", "probe_relay_end")
_WITH_RELAYS_DOWN = {
    (): {"track_relay": False, "neighbour_relay": False, "stayed_up": True, "stayed_down": True},
    ("watch",): {"stayed_up": False, "stayed_down": True},
}
"""With these contactors closed, whether each contact should be."""


def prove_rig(proof: Proof) -> None:
    bench, units = proof.bench, sorted(proof.bench.file.rig.units)
    if not units:
        return

    def driven(*names: str) -> bool:
        return not any(map(bench.contacts.is_manual, names))

    if not driven(CHAIN):
        proof.pass_over("rig", "its contactors", f"no input is listed as {CHAIN}")
    elif proof.attempt("rig", "the proving chain opens", partial(show_chain_opens, bench), *units):
        proof.attempt("rig", "each contactor moves", partial(_contactors, proof), *units)
    proof.attempt("rig", "its contacts, with the relays down", partial(_contacts, proof), *units)
    if not proof.is_driven("scope"):
        return
    if driven("shunt_on"):
        steps = partial(_signals, bench)
        proof.attempt("rig", "the shunt's signal triggers the oscilloscope", steps, *units, "scope")
    if driven(*_AMPLIFIER_TO_PROBE) and proof.is_driven("generator"):
        roles = (*units, "scope", "generator")
        proof.attempt("generator", "its level, by probe 1", partial(_amplifier, bench), *roles)


def _contactors(proof: Proof) -> str:
    contacts, wiring = proof.bench.contacts, proof.bench.file.rig
    names = [name for name in wiring.contactors if not contacts.is_manual(name) and name != BREAKER]

    def is_proved(closed: set[str]) -> bool:
        contacts.set(closed)
        return contacts.read(CHAIN)

    welded: set[str] = set()
    if not is_proved(welded):
        # One that is stuck closed agrees with its channel once that is closed too.
        welded = next(({name} for name in names if is_proved({name})), set())
        if not welded:
            raise BenchFault(
                "the proving chain never closes: it is broken, `closed_reads` is wrong, or "
                "several contactors are stuck"
            )
        proof.fix("rig", f"{min(welded)} is stuck closed.")
    for name in names:
        if not is_proved(welded | {name}):
            slow = f"or takes longer than `settle_s`, {wiring.settle_s:g} s"
            proof.fix("rig", f"{name} does not close, {slow}.")
        elif not is_proved(welded):
            proof.fix("rig", f"{name} does not open again, or is too slow.")
            welded.add(name)  # kept closed, so that it cannot spoil the others' turns
    return f"all {len(names)}"


def _contacts(proof: Proof) -> None:
    contacts = proof.bench.contacts
    for closed, expected in _WITH_RELAYS_DOWN.items():
        if any(map(contacts.is_manual, closed)):
            continue
        contacts.set(closed)
        for name, state in expected.items():
            if not contacts.is_manual(name) and contacts.read(name) != state:
                when = f" with {closed[0]} closed" if closed else ""
                wrong = "open" if state else "closed"
                cure = "Check its wire, and the switch unit's `closed_reads`."
                proof.fix("rig", f"{name} reads {wrong}{when}. {cure}")


def _signals(bench: Bench) -> None:
    half = parts.SIGNAL_V / 2
    probes = {parts.SHUNT_PROBE: "shunt", parts.RELAY_PROBE: "relay"}
    channels = {number: Channel(name, -half, 3 * half) for number, name in probes.items()}
    timed = Acquisition(channels, 0.5, 200e-6, Trigger(parts.SHUNT_PROBE, half, before_s=0.1))
    traces = bench.scope.capture(timed, lambda: bench.contacts.set({"shunt_on"}))
    for number, wanted in ((parts.SHUNT_PROBE, parts.SIGNAL_V), (parts.RELAY_PROBE, 0.0)):
        trace = traces[number]
        seen = trace.voltage(float(np.median(trace.volts[trace.times > 0.1])))
        cure = f"Check its wiring, and `probe_ratio_{number}`."
        require_agreement(f"probe {number} shows", seen, "not", wanted, cure, slack=half / 2)


def _amplifier(bench: Bench) -> str:
    bench.contacts.set(_AMPLIFIER_TO_PROBE)
    screen = {parts.FEED_PROBE: Channel("amplifier", -1.3 * SAFE_PEAK_V, 1.3 * SAFE_PEAK_V)}
    cure = "Check the amplifier, `amplifier_gain`, `amplifier_is_50_ohm` and probe 1."

    played = bench.generator.play_sine(50, SAFE_PEAK_V / 2)
    trace = bench.scope.capture(Acquisition(screen, 0.1, 50e-6))[parts.FEED_PROBE]
    said = require_agreement("it shows", sine_in(trace, 50), "the setting is", played, cure)

    peak = bench.generator.play(SAFE_PULSE, PULSE_INTERVAL_S)
    trace = bench.scope.capture(Acquisition(screen, 0.4, 100e-6))[parts.FEED_PROBE]
    top = trace.voltage(float(np.percentile(trace.volts, 95)))
    cure = f"The amplifier may invert, or not be DC-coupled. {cure}"
    require_agreement("a played pulse shows", top, "the setting is", peak, cure)
    return said
