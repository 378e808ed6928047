"""The track simulator as built: its parts, their values, and the name of every contactor.

Two rails, `a` and `b`, and an earth bus make a ladder of four equal sections. Node 0 is the feed
end and node 4 the relay end; section n lies between nodes n-1 and n. "Closed" means that a
contactor is energised and does what its description says.
"""

from typing import NamedTuple

SECTIONS = 4
NODES = range(SECTIONS + 1)
RAILS = ("a", "b")
TRACTION_RAIL = "b"
LOOP_OHMS_PER_KM = 0.3
LOOP_HENRIES_PER_KM = 1.3e-3

LENGTH_STEP_M = 25
LENGTH_CELLS = {f"length_{LENGTH_STEP_M << bit}": LENGTH_STEP_M << bit for bit in range(8)}
"""Metres added to the track, shared equally between the sections. Cells add in series."""

BALLAST_BANKS = {"ballast_0": 1 / 2000} | {f"ballast_{n + 1}": 2**n / 600 for n in range(11)}
"""Siemens of leakage over the whole track. Banks add in parallel.

Each node takes its share g (a quarter, or an eighth at the ends) as g/2 between the rails and g
from each rail to earth.
"""

SHUNT_BASE_OHMS = 0.01
SHUNT_STEP_OHMS = 0.005
SHUNT_CELLS = {f"shunt_{5 << bit}": SHUNT_STEP_OHMS * 2**bit for bit in range(11)}
"""Ohms added in series with the base, which is the leads and contacts. Named in milliohms."""
SHUNT_POINTS = {f"shunt_at_{node}": node for node in NODES}

BREAKS = {f"break_{rail}{section}": (rail, section) for rail in RAILS for section in (1, 2, 4)}
END = SECTIONS + 1
"""As a section: between node 4 and the bond, the receiver's cable and the block joints."""
MORE_BREAKS = {
    f"break_{rail}{name}": (rail, section)
    for rail in RAILS
    for name, section in (("3", 3), ("_end", END))
}
"""Not every rig has these, so they are used only where the bench file lists them by name."""
MASTS = {f"mast_{rail}{node}": (rail, node) for rail in RAILS for node in (0, 2, 4)}
MAST_EARTHS = {"earth_0r1": 0.1, "earth_1r": 1.0, "earth_10r": 10.0, "earth_100r": 100.0}
"""Ohms from each earthed mast to the earth bus. Every mast has a resistor of its own."""

NEIGHBOUR_LENGTH_M = 250
NEIGHBOUR_BALLAST_OHM_KM = 10.0
"""One fixed section beyond the relay end. Its transmitter is at the block joints."""


class Cable(NamedTuple):
    runs: str
    part_open_ohms: float
    part_short_ohms: float


CABLES = {
    "feed": Cable("from the transmitter to the rails", 470.0, 0.1),
    "receiver": Cable("from the rails to the receiver", 4700.0, 0.1),
    "relay": Cable("from the receiver to the relay", 22000.0, 10.0),
}
CABLE_FAULTS = ("open", "part_open", "short", "part_short")

CONTACTOR_S = 0.05
"""What the design allows a contactor to move and stop bouncing; see the bench's `settle_s`."""
SIGNAL_V = 5.0

FEED_PROBE, RECEIVER_PROBE, SHUNT_PROBE, RELAY_PROBE = 1, 2, 3, 4
PROBES = {
    FEED_PROBE: "rail a against rail b at the feed end; with probe_relay_end closed, the track "
    "end of the receiver cable, after the amplifier",
    RECEIVER_PROBE: "the receiver's input, after its adjustment, where the supplier's voltage is "
    "taken; with probe_neighbour closed, the neighbour's",
    SHUNT_PROBE: f"{SIGNAL_V:g} V through a spare pole of shunt_on",
    RELAY_PROBE: f"{SIGNAL_V:g} V through a spare front contact of the track relay",
}

CONTACTS = {
    "track_relay": "front contact of the track relay: closed when the relay is up",
    "neighbour_relay": "front contact of the neighbour's relay",
    "stayed_up": "closed unless the front contact has opened since `watch` closed",
    "stayed_down": "closed unless the front contact has closed since `watch` closed",
    "rig_proved": "closed while every driven contactor stands as its channel says",
}


class Contactor(NamedTuple):
    does: str
    poles: int
    amps: int
    live: bool = False
    """Worked with the supply on, so a hand-worked one must be an enclosed switch."""


def _cable_contactors(name: str, cable: Cable) -> dict[str, Contactor]:
    what = f"the cable {cable.runs}"
    effects = (
        f"opens {what}",
        f"puts {cable.part_open_ohms:g} Ω in series with {what}",
        f"shorts {what}",
        f"puts {cable.part_short_ohms:g} Ω across {what}",
    )
    amps = 10 if name == "relay" else 100
    return {
        f"{name}_{fault}": Contactor(effect, 1, amps, live=True)
        for fault, effect in zip(CABLE_FAULTS, effects, strict=True)
    }


def _where(section: int) -> str:
    return f"after node {SECTIONS}, before the bond" if section == END else f"in section {section}"


CONTACTORS: dict[str, Contactor] = {
    "shunt_on": Contactor("applies the shunt, and signals on probe 3", 2, 100, live=True),
    **{
        name: Contactor(f"adds {ohms:g} Ω to the shunt", 1, 100, live=True)
        for name, ohms in SHUNT_CELLS.items()
    },
    **{
        name: Contactor(f"connects the shunt at node {node}", 2, 100, live=True)
        for name, node in SHUNT_POINTS.items()
    },
    "watch": Contactor("cuts the direct feed of the two stick relays", 2, 1, live=True),
    "probe_relay_end": Contactor("moves probe 1 to the relay end", 2, 1, live=True),
    "probe_neighbour": Contactor("moves probe 2 to the neighbour's receiver", 2, 1, live=True),
    **{
        name: Contactor(f"adds {metres} m of track", 2 * SECTIONS, 100)
        for name, metres in LENGTH_CELLS.items()
    },
    **{
        name: Contactor(f"adds {1 / siemens:.4g} Ω of leakage", 2 * len(NODES), 25)
        for name, siemens in BALLAST_BANKS.items()
    },
    "double_rail": Contactor(
        "connects the impedance bonds, and parts rail b from the neighbour's", 7, 100
    ),
    **{
        name: Contactor(f"breaks rail {rail} {_where(section)}", 1, 100, live=True)
        for name, (rail, section) in sorted((BREAKS | MORE_BREAKS).items())
    },
    **{
        name: Contactor(f"earths rail {rail} at node {node} through a mast", 1, 100, live=True)
        for name, (rail, node) in MASTS.items()
    },
    **{
        name: Contactor(f"gives each mast {ohms:g} Ω to earth", len(MASTS), 100, live=True)
        for name, ohms in MAST_EARTHS.items()
    },
    **{
        f"joint_{rail}": Contactor(f"bridges the block joint in rail {rail}", 1, 100, live=True)
        for rail in RAILS
    },
    "neighbour_on": Contactor("feeds the neighbour from the far supply", 2, 10, live=True),
    **{
        name: contactor
        for cable_name, cable in CABLES.items()
        for name, contactor in _cable_contactors(cable_name, cable).items()
    },
    "inject_track": Contactor(
        "puts the amplifier in series with the receiver cable", 2, 25, live=True
    ),
    "inject_receiver": Contactor(
        "feeds the receiver cable from the amplifier instead of the rails", 2, 25, live=True
    ),
    "component_fault": Contactor("applies the fault wired to its flying leads", 2, 25, live=True),
    "chain_test": Contactor("breaks the proving chain, to show that it can open", 1, 1),
}
