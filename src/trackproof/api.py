"""The public names, which plans and drivers import from `trackproof` itself."""

from trackproof.bench.bench import Bench
from trackproof.bench.bench_file import Wire
from trackproof.bench.clock import Clock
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
    Thermometer,
    Trigger,
)
from trackproof.bench.visa.driver import Driver, Figure, Option
from trackproof.bench.visa.scpi import Near, ScpiDriver
from trackproof.errors import BenchFault, InputError, NotApplicable, NotTested
from trackproof.evidence.chart import Chart, Series, Span
from trackproof.evidence.record import Measurement
from trackproof.inputs.tables.rows import Row
from trackproof.inputs.tables.table import Table
from trackproof.measure.pulses import Pulse, PulseTrain, find_pulses
from trackproof.measure.readings import Reading, Waveform
from trackproof.measure.uncertainty import Component, Tolerance
from trackproof.plugin.marks import findings, requirement
from trackproof.plugin.measure import Measure
from trackproof.subjects.catalogue import Limit
from trackproof.subjects.interlocking.equipment import Interlocking
from trackproof.subjects.interlocking.layout import Approach, End, Route, Signal, SingleLine
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.changes import (
    BrokenRail,
    CableFault,
    Change,
    EarthedMasts,
    FailedJoints,
    Injection,
    Neighbour,
    Shunt,
    WiredFault,
)
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.subjects.track_circuit.relay import RelayNotUp
from trackproof.subjects.track_circuit.rig.contactors import Rig
from trackproof.subjects.track_circuit.track import Passage, Place, TestTrack
from trackproof.subjects.track_circuit.tracks import track_on

__all__ = [
    "Acquisition",
    "Approach",
    "Bench",
    "BenchFault",
    "BrokenRail",
    "CableFault",
    "Chamber",
    "Change",
    "Channel",
    "Chart",
    "Climate",
    "Clock",
    "Component",
    "Driver",
    "EarthedMasts",
    "End",
    "FailedJoints",
    "Figure",
    "Generator",
    "Identity",
    "Injection",
    "InputError",
    "Interlocking",
    "Limit",
    "Measure",
    "Measurement",
    "Meter",
    "Near",
    "Neighbour",
    "NotApplicable",
    "NotTested",
    "Option",
    "Oscilloscope",
    "Passage",
    "Place",
    "PowerAnalyser",
    "PowerReadings",
    "Pulse",
    "PulseTrain",
    "Reading",
    "RelayNotUp",
    "Request",
    "Rig",
    "Route",
    "Row",
    "ScpiDriver",
    "Series",
    "Shunt",
    "Signal",
    "SingleLine",
    "Span",
    "Specification",
    "Supply",
    "Switch",
    "Table",
    "TestTrack",
    "Thermometer",
    "Tolerance",
    "TrackCircuit",
    "Trigger",
    "Waveform",
    "Wire",
    "WiredFault",
    "find_pulses",
    "findings",
    "requirement",
    "track_on",
]
