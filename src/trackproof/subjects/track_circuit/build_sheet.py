"""What `trackproof bench rig` prints: the parts and wiring of the rig or of a simple bench."""

from collections.abc import Iterable, Mapping, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from trackproof.bench.bench_file import BenchFile
from trackproof.bench.operator.request import Request
from trackproof.subjects.track_circuit.by_hand.parts_list import WIRING, parts_for
from trackproof.subjects.track_circuit.rig import parts

_NOTES = f"""\
Ladder parts: within 2 %. Inductors are air-cored, with the winding's resistance counted in.
A contact has more resistance than the shortest cells: see docs/reference/rig.md before you build.
Shunt: non-inductive; {parts.SHUNT_BASE_OHMS * 1000:g} mΩ of leads and contacts plus its cells, \
within 0.5 % + 1 mΩ at every node.
Neighbour: one section of {parts.NEIGHBOUR_LENGTH_M} m at {parts.NEIGHBOUR_BALLAST_OHM_KM:g} Ω·km.
Contactors: 500 V, settled in {{settle_ms:g}} ms, each with an auxiliary contact in \
the proving chain.
chain_test is a pilot relay alone, with a normally closed contact in the chain.
One that is worked live must be an enclosed switch if it is worked by hand.
The switch card drives contactor coils only. It never carries a pulse or the shunt."""


def print_rig(bench: BenchFile) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(f"The rig, as wired on: {bench.name}")
    for table in (_length(), _ballast(), *_wiring(bench), _probes()):
        console.print(table)
    for relay in bench.rig.relays:
        console.print(
            f"Test relay, {relay.nominal_v} V: operates at {relay.operate_v:g} V, "
            f"releases at {relay.release_v:g} V."
        )
    console.print(_NOTES.format(settle_ms=bench.rig.settle_s * 1000))


def print_simple_bench(bench: BenchFile, plan: str, requests: Sequence[Request]) -> None:
    assert bench.track
    console, items = (
        Console(markup=False, highlight=False, emoji=False),
        parts_for(requests, bench.track),
    )
    if not console.is_terminal:
        console.width = 130
    title = f"The simple bench for the plan {plan}: {len(items)} parts"
    console.print(_table(title, ("Name", "Value", "Rating", "Where"), items))
    console.print(WIRING, soft_wrap=True)


def _length() -> Table:
    pieces = parts.SECTIONS * len(parts.RAILS)
    return _table(
        f"Length cells: {pieces} of each, one in each rail of each section",
        ("Cell", "Resistance (mΩ)", "Inductance (µH)"),
        (
            (
                name,
                f"{parts.LOOP_OHMS_PER_KM * metres / pieces:.4g}",
                f"{parts.LOOP_HENRIES_PER_KM * 1000 * metres / pieces:.4g}",
            )
            for name, metres in parts.LENGTH_CELLS.items()
        ),
    )


def _ballast() -> Table:
    inner = {name: parts.SECTIONS / siemens for name, siemens in parts.BALLAST_BANKS.items()}
    return _table(
        "Ballast banks: three resistors at each node, in ohms",
        ("Bank", "Nodes 1-3 a to b", "each to earth", "Nodes 0, 4 a to b", "each to earth"),
        (
            (name, *(f"{ohms * times:.5g}" for times in (2, 1, 4, 2)))
            for name, ohms in inner.items()
        ),
    )


def _wiring(bench: BenchFile) -> tuple[Table, Table]:
    def channel(wiring: Mapping[str, str], name: str) -> str:
        return wiring.get(name, "absent" if name in parts.MORE_BREAKS else bench.rig.others)

    contactors = (
        (
            name,
            channel(bench.rig.contactors, name),
            f"{contactor.poles} × {contactor.amps} A" + ", live" * contactor.live,
            contactor.does,
        )
        for name, contactor in parts.CONTACTORS.items()
    )
    contacts = (
        (name, channel(bench.rig.contacts, name), meaning)
        for name, meaning in parts.CONTACTS.items()
    )
    return (
        _table("Contactors", ("Name", "Channel", "Poles, peak", "When closed, it"), contactors),
        _table("Contacts that are read", ("Name", "Input", "Meaning"), contacts),
    )


def _probes() -> Table:
    rows = ((str(number), place) for number, place in parts.PROBES.items())
    return _table("Oscilloscope: probes 1 and 2 are differential", ("Probe", "Place"), rows)


def _table(title: str, headings: Iterable[str], rows: Iterable[Iterable[str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, title=title, title_justify="left", min_width=len(title))
    for heading in headings:
        table.add_column(heading, overflow="fold", no_wrap=heading in ("Name", "Channel"))
    for row in rows:
        table.add_row(*map(Text, row))
    return table
