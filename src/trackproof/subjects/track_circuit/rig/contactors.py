"""Works the track simulator in the trade's terms: length, ballast, shunt, relay up or down."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, cast

from trackproof.bench.bench import Bench
from trackproof.bench.bench_file import MANUAL, Accuracy, BenchFile, Wire
from trackproof.bench.roles import Switch
from trackproof.errors import BenchFault, InputError, NotTested
from trackproof.inputs.text import likeliest
from trackproof.inputs.yaml.reader import place_of
from trackproof.measure.uncertainty import Tolerance
from trackproof.subjects.track_circuit.rig import parts
from trackproof.subjects.track_circuit.rig.proving_chain import show_chain_opens

ACCURACY = {
    "shunt": Accuracy(percent_of_reading=0.5, absolute=0.001),
    "insulation tester": Accuracy(percent_of_reading=5),
}
"""What the design expects. For a real run the bench file confirms or replaces each."""


class Rig:
    """A contact is read with every driven contactor proved to be in place."""

    parts = parts

    def __init__(self, bench: Bench) -> None:
        self._bench, self._contacts = bench, bench.contacts
        self._length_m = 0.0
        self._proved: frozenset[str] | None = None
        wiring = bench.file.rig.contacts
        self._inputs = {name: Wire.parse(at) for name, at in wiring.items() if at != MANUAL}

    def lay(self, rails: str, length_m: float) -> None:
        """A bare track of this kind and length, with every other contactor open."""
        cells = _cells(parts.LENGTH_CELLS, length_m, parts.LENGTH_STEP_M)
        if not cells:
            raise NotTested(
                f"the rig cannot make {length_m:g} m of track, only multiples of "
                f"{parts.LENGTH_STEP_M} m up to {sum(parts.LENGTH_CELLS.values())} m"
            )
        self.change(cells | ({"double_rail"} if rails == "double" else set()), parts.CONTACTORS)
        self._length_m = length_m
        self._bench.conditions |= {"circuit": f"{rails} rail", "length_m": length_m}

    def set_ballast(self, ohm_km: float, lean: Literal["wetter", "drier", "nearest"]) -> None:
        """Between the rig's steps it leans as told. The conditions state what was really set."""
        banks = ballast_banks(self._length_m, ohm_km, lean)
        self.change(banks, parts.BALLAST_BANKS)
        siemens = sum(parts.BALLAST_BANKS[name] for name in banks)
        made = float(f"{self._length_m / 1000 / siemens:.3g}") if banks else "infinite"
        self._bench.conditions["ballast_ohm_km"] = made

    def choose_shunt(self, ohms: float, node: int, *, applied: bool = False) -> None:
        """Make a shunt ready. Unless it is `applied` now, closing `shunt_on` applies it."""
        cells = _cells(parts.SHUNT_CELLS, ohms - parts.SHUNT_BASE_OHMS, parts.SHUNT_STEP_OHMS)
        if cells is None:
            raise NotTested(f"the rig cannot make a shunt of {ohms:g} Ω")
        among = (*parts.SHUNT_CELLS, *parts.SHUNT_POINTS, "shunt_on")
        if applied:
            # Adding the new cells first keeps the shunt from dipping while the contactors move.
            self.change(cells)
        self.change({*cells, f"shunt_at_{node}", *(["shunt_on"] if applied else [])}, among)

    def change(self, close: Collection[str] = (), release: Collection[str] = ()) -> None:
        """Close these contactors, and open those of `release` that are not among them."""
        show_chain_opens(self._bench)
        before = self._contacts.closed
        after = before.difference(release).union(close)
        if after != before:
            by_hand = filter(self._contacts.is_manual, after ^ before)
            live = all(parts.CONTACTORS[name].live for name in by_hand)
            self._contacts.set(after, describe=_describe, live=live)

    @contextmanager
    def closed(self, *names: str) -> Iterator[None]:
        """An exception leaves them closed: the run then makes the whole bench safe."""
        self.change(names)
        yield
        self.change(release=(*names, "watch"))

    def prove(self) -> None:
        """A stuck contactor would give the equipment a test other than the one on record."""
        if self._contacts.closed != self._proved and not self._contacts.is_manual("rig_proved"):
            self._accept(self._contacts.read("rig_proved"))

    def read(self, contact: str) -> bool:
        """True if it is closed. Where it shares an input with the proving chain, one look does."""
        wire, chain = self._inputs.get(contact), self._inputs.get("rig_proved")
        if not (wire and chain and wire[:2] == chain[:2]):
            self.prove()
            return self._contacts.read(contact)
        bits = cast(Switch, self._bench.instrument(wire.unit)).read_inputs(wire.channel)
        self._accept(bool(bits >> (chain.bit or 0) & 1))
        return bool(bits >> (wire.bit or 0) & 1)

    def _accept(self, proved: bool) -> None:
        show_chain_opens(self._bench)
        if not proved:
            moved = ", ".join(sorted(self._contacts.closed ^ (self._proved or frozenset())))
            hint = f"; look first at {moved}" if moved else ""
            raise BenchFault(f"a contactor is stuck, or the proving chain is broken{hint}")
        self._proved = self._contacts.closed

    def start_watch(self) -> None:
        """From now on `stayed_up` and `stayed_down` remember any movement of the relay."""
        self.change(release=["watch"])
        self.change(["watch"])

    def tolerance(self, part: str) -> Tolerance:
        stated = self._bench.file.rig.accuracy.get(part)
        if stated is None and self._bench.real:
            raise NotTested(f"the bench file gives no accuracy for the rig's {part}")
        accuracy = stated if isinstance(stated, Accuracy) else ACCURACY[part]
        return Tolerance(part, accuracy.percent_of_reading / 100, accuracy.absolute)


def ballast_banks(length_m: float, ohm_km: float, lean: str) -> set[str]:
    """The banks that come nearest to this ballast, on the side that `lean` names."""
    wanted = length_m / 1000 / ohm_km if ohm_km > 0 else math.inf
    if wanted > sum(parts.BALLAST_BANKS.values()):
        raise NotTested(f"the rig cannot leak as much as {length_m:g} m at {ohm_km:g} Ω·km")
    (odd, odd_siemens), *doubling = parts.BALLAST_BANKS.items()
    step = doubling[0][1]
    errors: dict[frozenset[str], float] = {}
    for extra, siemens in (([], 0.0), ([odd], odd_siemens)):
        below = math.floor((wanted - siemens) / step)
        for steps in (below, below + 1):
            if (cells := _cells(dict(doubling), steps * step, step)) is not None:
                errors[frozenset([*cells, *extra])] = (steps * step + siemens) / wanted - 1
    side = {"wetter": 1, "drier": -1, "nearest": 0}[lean]
    allowed = [banks for banks, error in errors.items() if error * side > -1e-9]
    return set(min(allowed, key=lambda banks: abs(errors[banks])))


def _cells(cells: Mapping[str, float], total: float, step: float) -> set[str] | None:
    """Which of these doubling cells add up to the total. None if none do."""
    steps = round(total / step)
    if abs(total / step - steps) > 1e-6 or not 0 <= steps < 2 ** len(cells):
        return None
    return {name for bit, name in enumerate(cells) if steps >> bit & 1}


def _describe(name: str) -> str:
    return f"{name} (closed, it {parts.CONTACTORS[name].does})"


def check_wiring(bench: BenchFile, path: Path, real: bool) -> None:
    """Refuse a rig section that names what the rig lacks, or that a real run cannot trust."""
    rig = bench.rig

    def mistake(problem: str, cure: str, *keys: str) -> InputError:
        return InputError(problem, file=path, place=place_of(path, "rig", *keys), cure=cure)

    sections: dict[str, tuple[Collection[str], Collection[str]]] = {
        "contactors": (rig.contactors, parts.CONTACTORS),
        "contacts": (rig.contacts, parts.CONTACTS),
        "accuracy": (rig.accuracy, ACCURACY),
    }
    for section, (given, known) in sections.items():
        for name in given:
            if name not in known:
                likely = likeliest(name, known)
                cure = f"Did you mean '{likely}'?" if likely else "See `trackproof bench rig`."
                raise mistake(f"the rig has no '{name}' among its {section}", cure, section, name)
    for name, accuracy in rig.accuracy.items():
        if isinstance(accuracy, Accuracy) and accuracy.percent_of_range:
            cure = "Give `percent_of_reading` and `absolute`."
            raise mistake(
                f"the {name} has no range to take a percentage of", cure, "accuracy", name
            )
    for relay in rig.relays:
        if relay.release_v >= relay.operate_v:
            problem = f"the {relay.nominal_v} V relay releases at or above its operate voltage"
            raise mistake(problem, "Check `operate_v` and `release_v`.", "relays")
    if not real or not rig.has_contactors:
        return
    if "shunt" not in rig.accuracy:
        cure = (
            "Measure the shunt with four wires. Under `rig: accuracy:` write `shunt: confirmed` "
            "if it is within 0.5 % + 1 mΩ, or else give its own figures."
        )
        raise mistake("the accuracy of the rig's shunt is not confirmed", cure)
    driven = any(channel != MANUAL for channel in rig.contactors.values())
    if driven and rig.contacts.get("rig_proved", MANUAL) == MANUAL:
        cure = "Wire the proving chain to a digital input, and list it as `rig_proved`."
        raise mistake("nothing proves that the driven contactors move", cure, "contacts")
