from trackproof.bench.bench import Bench
from trackproof.bench.operator import Request
from trackproof.bench.roles import (
    Acquisition,
    Chamber,
    Channel,
    Climate,
    Generator,
    Identity,
    Meter,
    Oscilloscope,
    PowerAnalyser,
    PowerReadings,
    Supply,
    Switch,
    Trigger,
)
from trackproof.errors import BenchFault, InputError, NotApplicable, NotTested
from trackproof.evidence.chart import Chart, Series, Span
from trackproof.inputs.catalogue import Limit
from trackproof.inputs.specification import Specification
from trackproof.inputs.track_circuit import TrackCircuit
from trackproof.measure.uncertainty import Component, Reading, Tolerance
from trackproof.measure.waveform import Waveform
from trackproof.plugin.marks import findings, requirement
from trackproof.plugin.measure import Measure

__all__ = [
    "Acquisition",
    "Bench",
    "BenchFault",
    "Chamber",
    "Channel",
    "Chart",
    "Climate",
    "Component",
    "Generator",
    "Identity",
    "InputError",
    "Limit",
    "Measure",
    "Meter",
    "NotApplicable",
    "NotTested",
    "Oscilloscope",
    "PowerAnalyser",
    "PowerReadings",
    "Reading",
    "Request",
    "Series",
    "Span",
    "Specification",
    "Supply",
    "Switch",
    "Tolerance",
    "TrackCircuit",
    "Trigger",
    "Waveform",
    "findings",
    "requirement",
]
