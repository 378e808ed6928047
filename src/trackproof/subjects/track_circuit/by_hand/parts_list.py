"""The simple bench on paper: the parts that a plan calls for, their ratings and their wiring."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from trackproof.bench.operator.request import Request
from trackproof.bench.track_section import TrackSection
from trackproof.subjects.track_circuit.by_hand import network
from trackproof.subjects.track_circuit.by_hand.track import BATTERY_V
from trackproof.subjects.track_circuit.ladder import NEIGHBOUR_LEAK_OHMS
from trackproof.subjects.track_circuit.rig import parts

_PEAK_V, _MOST_WATTS = 200.0, 60.0
_DUTY = 0.01
"""Mean power over peak power, for five pulses a second of 3 ms each, with their low segments."""
_SIZES_W = (1, 2, 5, 10, 25, 50, 100)
_SWITCH = "enclosed, 500 V, 32 A, under 5 mΩ"

WIRING = """\
                  place 0               place 1               place 2
                 (feed end)             (middle)            (relay end)
 +-------------+
 |           a |-----o---L-a1---Sa1--------o---L-a2---Sa2--------o---Sa3-----+----------+
 |             |     |                     |                     |           |          |
 | Transmitter |   R-ab0                 R-ab1                 R-ab2         | Receiver |--- Relay
 |             |     |                     |                     |           |          |
 |           b |-----o---L-b1---Sb1--------o---L-b2---Sb2--------o---Sb3--+--+----------+
 +-------------+                                                          |
        |          An E plug adds a resistor from each o to the bus.      RN
    Wattmeter                                                             |
        |          ------------ earth bus, not mains earth ---------------+
      Variac

Link across any switch that is not in the list. Clip the shunt box across a pair of o.
On double rail, put an impedance bond across each end, after Sa3 and Sb3 at the relay end, and
take RN from that bond's centre tap instead of from rail b.
Channel 1 needs a differential probe: an earthed clip would bridge a broken rail."""


class Item(NamedTuple):
    name: str
    value: str
    rating: str
    where: str


def parts_for(requests: Sequence[Request], section: TrackSection) -> list[Item]:
    """Every part that these requests name, each once."""
    found: dict[str, Item] = {}

    def add(items: Iterable[Item]) -> None:
        found.update((item.name, item) for item in items)

    def plug_in(length_m: float, ohm_km: float, to_earth: bool) -> None:
        plugged = *network.chokes(length_m), *network.ballast_plug(length_m, ohm_km, to_earth)
        add(_network_part(part, section) for part in plugged)

    for request in requests:
        values = request.values
        if request.key == "track.plug":
            plug_in(
                float(values["length_m"]),
                float(values["ballast_ohm_km"]),
                values["to_earth"] == "yes",
            )
        if "neighbour" in request.marks:
            plug_in(parts.NEIGHBOUR_LENGTH_M, parts.NEIGHBOUR_BALLAST_OHM_KM, True)
    add(
        [
            Item(
                "RN",
                f"{NEIGHBOUR_LEAK_OHMS:g} Ω",
                _rating(NEIGHBOUR_LEAK_OHMS),
                "relay end to the earth bus",
            )
        ]
    )
    for request in requests:
        add(_switchgear(request))
    return [
        *found.values(),
        Item("SP", "2 poles, 5 ways", "enclosed, 500 V", "selects the place for channel 1"),
        Item(
            "SR", "2 poles, 2 ways", "enclosed, 100 V", "channel 2 to the relay's coil or contact"
        ),
        Item("B1", f"{BATTERY_V:g} V battery", "", "feeds channel 2 through a spare front contact"),
        Item("RB", "10 kΩ", "0.25 W", "across channel 2, so that an open contact reads zero"),
    ]


def _network_part(part: network.Part, section: TrackSection) -> Item:
    own = section.parts.get(part.name)
    if part.millihenries is None:
        value = f"{part.ohms:.4g} Ω" + (f" (measured {own.ohms:g})" if own else "")
        return Item(part.name, value, _rating(part.ohms), part.where)
    value = f"{part.millihenries:.3g} mH, {1000 * part.ohms:.3g} mΩ"
    if own:
        value += f" (measured {own.millihenries:g} mH, {1000 * own.ohms:g} mΩ)"
    rating = f"±{100 * network.CHOKE_TOLERANCE:g} %, air-cored, 100 A peak"
    return Item(part.name, value, rating, part.where)


def _rating(ohms: float) -> str:
    watts = min(_DUTY * _PEAK_V**2 / ohms, _MOST_WATTS)
    size = next(each for each in _SIZES_W if each >= watts)
    return f"±{100 * network.RESISTOR_TOLERANCE:g} %, {size} W, non-inductive"


def _switchgear(request: Request) -> Iterable[Item]:
    values = request.values
    for place, name in network.BREAKS.items():
        if name in request.marks:
            yield Item(name, "1 pole", _SWITCH, f"breaks {place}")
    for number in range(1, len(str(values.get("masts", "")).split()) + 1):
        ohms = float(values["mast_ohm"])
        yield Item(
            f"M{ohms:g}-{number}", f"{ohms:g} Ω", _rating(ohms), "a mast lead, with shrouded plugs"
        )
    if "joints" in values:
        yield Item("SJ", "2 poles", _SWITCH, "bridges both block joints")
    if "cable_fault" in values or "wired_fault" in values:
        yield Item("SF", "1 pole, changeover", _SWITCH, "on shrouded leads; makes a fault")
    cable, _, mode = str(values.get("cable_fault", "")).partition("_")
    if mode.startswith("part"):
        ohms = getattr(parts.CABLES[cable], f"{mode}_ohms")
        yield Item(f"RF{ohms:g}", f"{ohms:g} Ω", _rating(ohms), "with SF, for a part-way fault")
