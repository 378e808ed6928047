"""The public names, which plans and drivers import from `trackproof` itself."""

from trackproof.bench.bench import Bench
from trackproof.bench.bench_file import Wire
from trackproof.bench.operator.request import Request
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
from trackproof.bench.visa.driver import Driver, Figure, Option
from trackproof.bench.visa.scpi import Near, ScpiDriver
from trackproof.errors import BenchFault, InputError, NotApplicable, NotTested
from trackproof.evidence.chart import Chart, Series, Span
from trackproof.measure.pulses import find_pulses
from trackproof.measure.uncertainty import Component, Reading, Tolerance
from trackproof.measure.waveform import Waveform
from trackproof.plugin.marks import findings, requirement
from trackproof.plugin.measure import Measure
from trackproof.subjects.catalogue import Limit
from trackproof.subjects.interlocking.equipment import Interlocking
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.subjects.track_circuit.rig.contactors import Rig

__all__ = [
    "Acquisition",
    "Bench",
    "BenchFault",
    "Chamber",
    "Channel",
    "Chart",
    "Climate",
    "Component",
    "Driver",
    "Figure",
    "Generator",
    "Identity",
    "InputError",
    "Interlocking",
    "Limit",
    "Measure",
    "Meter",
    "Near",
    "NotApplicable",
    "NotTested",
    "Option",
    "Oscilloscope",
    "PowerAnalyser",
    "PowerReadings",
    "Reading",
    "Request",
    "Rig",
    "ScpiDriver",
    "Series",
    "Span",
    "Specification",
    "Supply",
    "Switch",
    "Tolerance",
    "TrackCircuit",
    "Trigger",
    "Waveform",
    "Wire",
    "find_pulses",
    "findings",
    "requirement",
]
