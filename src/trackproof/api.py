"""The public names, which plans and drivers import from `trackproof` itself."""

from trackproof.bench.bench import Bench
from trackproof.bench.driver import Driver, Figure, Option
from trackproof.bench.operator import Request
from trackproof.bench.rig import Rig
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
from trackproof.bench.scpi import Near, ScpiDriver
from trackproof.errors import BenchFault, InputError, NotApplicable, NotTested
from trackproof.evidence.chart import Chart, Series, Span
from trackproof.inputs.bench_file import Wire
from trackproof.inputs.catalogue import Limit
from trackproof.inputs.interlocking import Interlocking
from trackproof.inputs.specification import Specification
from trackproof.inputs.track_circuit import TrackCircuit
from trackproof.measure.pulses import find_pulses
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
