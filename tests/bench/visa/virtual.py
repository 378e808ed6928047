"""One driver against its virtual instrument, with known true values behind it."""

from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import numpy as np

from tests.bench.visa.support import LOOPBACK, make, make_context
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.roles import ROLES
from trackproof.bench.simulator import Simulator
from trackproof.bench.visa import loader
from trackproof.measure.uncertainty import combine
from trackproof.virtual.serve import serving
from trackproof.virtual.world import Load, World
from trackproof.workspace import Workspace


def drivers_for(role):
    names = loader.driver_names(Workspace())
    return [n for n in names if issubclass(loader.driver_class(n, Workspace()), ROLES[role])]


class KnownWorld(World):
    """Channel 1 has 150 V pulses, 3 ms long, at 4 Hz. Channel 2 steps to 5 V at `step_at`."""

    def __init__(self):
        super().__init__()
        self.step_at = np.inf
        self.truth = {"dc volts": 23.456, "ac volts": 119.87, "ohms": 0.2013}
        self.cases = {"transmitter": 61.3, "receiver": -8.6}
        self.draw = Load(volts=138, hertz=50, watts=47.1, rms_amps=0.6, peak_amps=2.5)

    def probe(self, channel, start_s, interval_s, count):
        times = start_s + interval_s * np.arange(count)
        if channel == 1:
            return np.where(times % 0.25 < 0.003, 150.0, -10.0)
        return np.where(times >= self.step_at, 5.0, 0.0)

    def load(self, start_s, end_s):
        return self.draw

    def meter(self, function):
        return self.truth[function]

    def celsius(self, unit):
        return self.cases[unit]

    def inputs(self, unit, channel):
        return {301: 0b10010110, 302: 1}[channel]


@contextmanager
def on_virtual_bench(role, driver, timeout_s=5.0, options=None, workspace=None, link="socket"):
    instruments = {
        role: {"driver": driver, "address": LOOPBACK.format(0), "options": options or {}}
    }
    bench = BenchFile(name="Test", simulator=LOOPBACK.format(0), instruments=instruments)
    world, transcript = KnownWorld(), []
    with serving(bench, None, world=world, links={role: link}) as served, ExitStack() as stack:
        clock = Simulator(served.bench.simulator)
        stack.callback(clock.close)
        address = served.bench.instruments[role].address

        def connect(**entry):
            context = make_context(clock, workspace, transcript)
            instrument = make(role, driver, address, context, timeout_s=timeout_s, **entry)
            stack.callback(instrument.close)
            return instrument

        instrument = connect(options=options or {})
        instrument.prepare()
        yield SimpleNamespace(
            role=role,
            instrument=instrument,
            connect=connect,
            served=served,
            world=world,
            clock=clock,
            transcript=transcript,
        )


def covers(reading, truth):
    """Whether the true value lies within the reading's own expanded uncertainty."""
    return abs(reading.value - truth) <= combine(reading.components).expanded
