"""Working the model directly, with no instruments and no plan in between."""

from tests.support import ROOT
from trackproof.bench.bench_file import BenchFile, Wire
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit import make_world
from trackproof.virtual.world import Mains

EQUIPMENT = ROOT / "fixtures" / "equipment"
BENCH = read_yaml(ROOT / "fixtures" / "benches" / "virtual.yaml", BenchFile)
CIRCUITS = [("single", 50), ("single", 500), ("double", 50), ("double", 1000)]
WET, DRY = 1.5, 100


def example(name):
    return EQUIPMENT / ("compliant.yaml" if name == "compliant" else f"faulty/{name}.yaml")


def cells(bank, total):
    """The cells of a binary bank that come nearest to a total."""
    chosen, finest = set(), min(bank.values())
    for name, value in sorted(bank.items(), key=lambda cell: -cell[1]):
        if value <= total + finest / 2:
            chosen.add(name)
            total -= value
    return chosen


def shunt(ohms, node):
    added = cells(parts.SHUNT_CELLS, ohms - parts.SHUNT_BASE_OHMS)
    return {"shunt_on", f"shunt_at_{node}", *added}


class Track:
    """One circuit, set up by the supplier's voltage."""

    def __init__(self, path, rails="double", length_m=1000):
        self.world = make_world(path, BENCH)
        self.declared = read_yaml(path, TrackCircuit)
        self.rails, self.length_m = rails, length_m
        self.arrange(self.declared.setup_ballast_ohm_km or WET, 120)
        self.adjust("this")

    def adjust(self, circuit):
        volts, measured_v = self.declared.receiver_v or 40, self.trace(parts.RECEIVER_PROBE).max()
        values = {"circuit": circuit, "volts": volts, "measured_v": measured_v}
        self.world.operate("adjust-receiver", values)

    def arrange(self, ballast, supply_v, *others, wait_s=3):
        self.base = cells(parts.LENGTH_CELLS, self.length_m)
        self.base |= cells(parts.BALLAST_BANKS, self.length_m / 1000 / ballast)
        self.base |= {"double_rail"} if self.rails == "double" else set()
        self.world.set_supply("supply", Mains(supply_v, 50))
        return self.close(*others, wait_s=wait_s)

    def close(self, *others, wait_s=3):
        """Whether the relay is up, a while after exactly these join the track's contactors."""
        wires = (Wire.parse(BENCH.rig.contactors[name]) for name in self.base.union(others))
        self.world.set_relays(frozenset(wires))
        self.world.advance(wait_s)
        return self.contact("track_relay")

    def contact(self, name):
        return self.world.operate("rig.read", {"contact": name}) == "closed"

    def misses(self, ballast, supply_v, *hazard):
        """Whether the relay, once up, stays up under a shunt or a fault."""
        assert self.arrange(ballast, supply_v), "the relay should be up beforehand"
        return self.close(*hazard)

    def trace(self, channel, seconds=1.0, interval_s=2e-5):
        """The time that has just gone by."""
        start_s = self.world.now - seconds
        return self.world.probe(channel, start_s, interval_s, round(seconds / interval_s))

    def watts(self, seconds=30):
        self.world.advance(seconds)
        return self.world.load(self.world.now - seconds, self.world.now).watts
