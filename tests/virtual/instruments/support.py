"""A world of known figures, and ways to talk to the instruments in front of it."""

from contextlib import ExitStack, closing, contextmanager

import numpy as np
import pyvisa

from trackproof.bench.bench_file import BenchFile, InstrumentEntry
from trackproof.bench.simulator import Simulator
from trackproof.virtual.dialects import MODELS, dialect
from trackproof.virtual.serve import serving
from trackproof.virtual.stage import Stage
from trackproof.virtual.world import Load, World

ANY_PORT = "TCPIP0::127.0.0.1::0::SOCKET"


class Known(World):
    """Channel 1 has a 3 ms pulse of 150 V at every half second; the others are silent."""

    def __init__(self):
        super().__init__()
        self.drawn, self.at_the_leads = Load(120, 50, 45, 0.5, 1.5), 42.0
        self.changes, self.climate = [], (23, 50)

    def probe(self, channel, start_s, interval_s, count):
        assert self.now - 60 <= start_s <= start_s + interval_s * (count - 1) <= self.now + 1e-9
        times = start_s + interval_s * np.arange(count)
        return np.where(times % 0.5 < 0.003, 150.0 * (channel == 1), 0.0)

    def load(self, start_s, end_s):
        return self.drawn

    def meter(self, function):
        return self.at_the_leads

    def inputs(self, unit, channel):
        return {301: 0b101, 302: 255}[channel]

    def set_relays(self, closed):
        self.changes.append((self.now, closed))

    def set_climate(self, celsius, humidity_percent):
        self.climate = (celsius, humidity_percent)

    def operate(self, key, values):
        return {"insulation": "250", "finding": "complies"}.get(key)


class Talk:
    """One instrument, with no socket in between."""

    def __init__(self, driver, seed=0, **entry):
        role = next(role for role, models in MODELS.items() if driver in models)
        self.world = Known()
        self.stage = Stage(self.world, seed)
        entry = InstrumentEntry(driver=driver, address=ANY_PORT, **entry)
        self.instrument = dialect(role, driver)(role, entry, self.stage)

    def __call__(self, message):
        reply = self.instrument.answer(message)
        return None if reply is None else reply.decode("latin-1")

    def number(self, message):
        return float(self(message))

    def numbers(self, message):
        return [float(field) for field in self(message).split(",")]

    def codes(self, message, dtype="u1"):
        reply = self.instrument.answer(message)
        digits = int(reply[1:2])
        assert reply[:1] == b"#" and len(reply) == 2 + digits + int(reply[2 : 2 + digits])
        return np.frombuffer(reply[2 + digits :], dtype).astype(float)

    def error(self):
        return int(self("SYST:ERR?").split(",")[0])


def bench_of(**drivers):
    instruments = {role: {"driver": name, "address": ANY_PORT} for role, name in drivers.items()}
    return BenchFile(name="Test bench", simulator=ANY_PORT, instruments=instruments)


@contextmanager
def live(world=None, clock=True, **drivers):
    """Yields the served bench, its clock, and a function that opens a role through PyVISA."""
    with ExitStack() as stack:
        served = stack.enter_context(serving(bench_of(**drivers), None, world=world))
        simulator = clock and stack.enter_context(closing(Simulator(served.bench.simulator)))

        def connect(role, timeout_s=10):
            resource = pyvisa.ResourceManager("@py").open_resource(
                served.bench.instruments[role].address,
                read_termination="\n",
                write_termination="\n",
                timeout=timeout_s * 1000,
                encoding="latin-1",
            )
            return stack.enter_context(closing(resource))

        yield served, simulator, connect
