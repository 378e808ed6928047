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
from trackproof.measure.uncertainty import Component, Reading, Tolerance
from trackproof.measure.waveform import Waveform
from trackproof.plugin.marks import findings, requirement

__all__ = [
    "Acquisition",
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
    "Supply",
    "Switch",
    "Tolerance",
    "Trigger",
    "Waveform",
    "findings",
    "requirement",
]
