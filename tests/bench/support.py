"""A bench opened as a run opens it, on virtual instruments whose true state a test can see."""

from contextlib import ExitStack, contextmanager
from dataclasses import replace
from types import SimpleNamespace

import yaml

from tests.bench.visa.support import LOOPBACK, make_context
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.opening import open_bench
from trackproof.bench.simulator import Simulator
from trackproof.virtual.serve import serving

DRIVERS = {
    "supply": "keysight_ac6800b",
    "far_supply": "chroma_61600",
    "generator": "keysight_33500b",
    "meter": "keysight_34465a",
    "chamber": "watlow_f4t",
    "switch": "keysight_daq970a",
    "switch_2": "keysight_daq970a",
}


class Witness:
    """An operator who does everything, and notes what was live at each request."""

    def __init__(self, served):
        self.served, self.asked, self.told, self.live = served, [], [], []

    def ask(self, request):
        state = self.served.state()
        self.asked.append(request)
        self.live += [role for role, mains in state["supplies"].items() if mains]
        self.live += ["generator"] if state["generator"] else []
        return "done"

    def tell(self, text):
        self.told.append(text)


@contextmanager
def rack(folder, *roles, manual=(), **fields):
    instruments = {role: {"driver": DRIVERS[role], "address": LOOPBACK.format(0)} for role in roles}
    instruments |= {role: {"driver": "manual"} for role in manual}
    fields |= {"name": "Test", "simulator": LOOPBACK.format(0), "instruments": instruments}
    path = folder / "bench.yaml"
    path.write_text(yaml.safe_dump(fields), encoding="utf-8")
    with serving(BenchFile(**fields), None) as served, ExitStack() as stack:
        clock, operator, alarms = Simulator(served.bench.simulator), Witness(served), []
        stack.callback(clock.close)
        context = replace(make_context(clock), operator=operator)

        def opened(*needed):
            bench = open_bench(
                served.bench, path, context, stack, needed, None, alarms.append
            ).bench
            bench.prepare()
            return bench

        yield SimpleNamespace(served=served, open=opened, operator=operator, alarms=alarms)
