from trackproof.bench.rig import Rig
from trackproof.measure.pulses import find_pulses

__all__ = ["Rig", "find_pulses"]
