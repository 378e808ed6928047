"""Running a plan in this process, on variants of the sample files."""

import yaml

from tests.support import ROOT, results
from trackproof.cli import main

COMPLIANT = ROOT / "fixtures/equipment/compliant.yaml"
VIRTUAL = ROOT / "fixtures/benches/virtual.yaml"
CATALOGUE = yaml.safe_load((ROOT / "fixtures/standards/sps20.yaml").read_text(encoding="utf-8"))
ONE_CIRCUIT = {"rails": ["double"], "settings": {"double rail lengths": [1000]}}
"""An enquiry for tests whose point does not depend on the circuit."""
FEW_CASES = ONE_CIRCUIT | {"housing": ["outdoor"]}
ONE_FAULT = [{"component": "input resistor", "modes": ["open"]}]


class Run:
    def __init__(self, status, folder):
        self.status, self.folder, self.record = status, folder, results(folder)
        self.requirements = {each["id"]: each for each in self.record["requirements"]}

    def __getitem__(self, name):
        return self.requirements[f"SPS20-{name}"]

    def verdict(self, name):
        return self[name]["verdict"]

    def readings(self, name, called=None, verdict=None):
        return [
            each
            for each in self[name]["measurements"]
            if called in (None, each["name"]) and verdict in (None, each["verdict"])
        ]

    @property
    def transcript(self):
        return (self.folder / "transcript.txt").read_text(encoding="utf-8")


def run(folder, *only, plan="sps20", equipment="compliant", bench="virtual", enquiry=None, more=()):
    """Each of `equipment`, `bench` and `enquiry` is a name, or a dict to be saved as a file."""
    options = ["--out", folder / "run", "--no-report", *more]
    for flag, given in (("equipment", equipment), ("bench", bench), ("enquiry", enquiry)):
        if isinstance(given, dict):
            path = folder / f"{flag}.yaml"
            path.write_text(yaml.safe_dump(given), encoding="utf-8")
            given = path
        options += [f"--{flag}", given] if given else []
    if only:
        options += ["--only", ",".join(f"SPS20-{name}" for name in only)]
    return Run(main(["run", plan, *map(str, options)]), folder / "run")


def variant(**changes):
    return {"like": str(COMPLIANT), **changes}


def one_circuit(settings):
    return ONE_CIRCUIT | {"settings": ONE_CIRCUIT["settings"] | settings}


def virtual_bench():
    return yaml.safe_load(VIRTUAL.read_text(encoding="utf-8"))
