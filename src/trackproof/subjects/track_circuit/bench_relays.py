"""The bench's own BR 930 relays, wherever its file lists them."""

from typing import Literal

from trackproof.bench.bench_file import BenchFile, RelayUnderTest
from trackproof.inputs.text import fold
from trackproof.inputs.values import parse_number

_NOMINAL_V: tuple[Literal[24, 50], ...] = (24, 50)


def relay_role(nominal_v: int) -> str:
    return f"relay_{nominal_v}v"


def relays_on(bench: BenchFile) -> dict[int, RelayUnderTest]:
    """By nominal voltage."""
    found: dict[int, RelayUnderTest] = {each.nominal_v: each for each in bench.rig.relays}
    entries = {str(role): entry for role, entry in bench.instruments.items()}
    for volts in _NOMINAL_V:
        if entry := entries.get(relay_role(volts)):
            given = {fold(name): float(parse_number(text)) for name, text in entry.options.items()}
            found[volts] = RelayUnderTest(
                nominal_v=volts, operate_v=given["operate_v"], release_v=given["release_v"]
            )
    return found
