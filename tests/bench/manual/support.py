from pathlib import Path

from tests.support import ROOT
from trackproof.bench.bench_file import BenchFile, InstrumentEntry
from trackproof.bench.context import Context
from trackproof.bench.manual import make_manual
from trackproof.bench.operator.replies import checked, declined
from trackproof.errors import NotTested
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.workspace import Workspace

SAMPLE = ROOT / "fixtures" / "benches" / "manual.yaml"


class Technician:
    """Types these answers in turn, and then goes home. Also the clock."""

    def __init__(self, *typed):
        self.typed, self.requests, self.kept, self.time = list(map(str, typed)), [], [], 0.0

    def ask(self, request):
        self.requests.append(request)
        if not self.typed:
            raise NotTested("nobody is there")
        if refusal := declined(request, typed := self.typed.pop(0)):
            raise refusal
        return checked(request, typed, Path())

    def tell(self, text):
        pass

    def now(self):
        return self.time

    def sleep(self, seconds):
        self.time += seconds

    @property
    def keys(self):
        return [request.key for request in self.requests]

    def at(self, role, **accuracy):
        """The sample bench's instrument, unless another accuracy is given."""
        entry = InstrumentEntry(driver="manual", accuracy=accuracy)
        if not accuracy:
            entry = read_yaml(SAMPLE, BenchFile).instruments.get(role, entry)

        def keep(path):
            self.kept.append(path.read_text(encoding="utf-8"))
            return path.name

        return make_manual(role, entry, Context(self, self, lambda *_: None, keep, Workspace()))
