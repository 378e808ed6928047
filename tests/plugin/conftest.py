"""A workspace with a tiny standard and plan, whose tests each case writes for itself."""

import textwrap

import pytest

from tests.support import ROOT, results
from trackproof.cli import main

from .people import Person

CATALOGUE = """
standard: TOY 1
title: A toy standard
revision: "1"
limits:
  power: {clause: "1", unit: W, upper: 60}
figures:
  ballast: {clause: "1", value: 1.5, unit: Ω·km, harder: lower}
requirements:
  - {id: TOY-1, clause: "1", title: Power, force: shall, methods: [test], checks: Power.}
"""
HEAD = """
import os, signal, time
from contextlib import suppress
from fractions import Fraction
import numpy as np
import pytest
from trackproof import Component, Limit, NotApplicable, Reading, Tolerance, Waveform
from trackproof import Request, findings, requirement

THIRD = Fraction(1, 3)

def watts(value, spread=0.5, **more):
    return Reading((value,), "W", (Component.normal("meter", spread),), **more)
"""
BENCH = """
name: Toy bench
simulator: TCPIP0::127.0.0.1::0::SOCKET
instruments:
  supply: {driver: keysight_ac6800b, address: "TCPIP0::127.0.0.1::0::SOCKET", timeout_s: 0.3}
  switch: {driver: keysight_daq970a, address: "TCPIP0::127.0.0.1::0::SOCKET", timeout_s: 0.3}
rig:
  contactors: {shunt_on: 101}
"""


class Toy:
    def __init__(self, root):
        self.root, self.out = root, root / "run"
        self.write("conftest.py", (ROOT / "conftest.py").read_text())
        self.write("test_plans/__init__.py", "")
        self.write("test_plans/toy/__init__.py", "")
        self.write(
            "test_plans/toy/plan.yaml", "{title: Toy, standard: toy, subject: track-circuit}"
        )
        self.write("unit.yaml", "supplier: Example Ltd\nmodel: M1\nserial: 0123\n")
        self.write("bench.yaml", BENCH)
        self.catalogue("")

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(textwrap.dedent(text), encoding="utf-8")

    def catalogue(self, more):
        self.write("fixtures/standards/toy.yaml", CATALOGUE + more)

    def plan(self, tests):
        self.write("test_plans/toy/test_toy.py", HEAD + textwrap.dedent(tests))

    def flags(self):
        return [
            "--equipment",
            "unit.yaml",
            "--bench",
            "bench.yaml",
            "--out",
            str(self.out),
            "--no-report",
        ]

    def run(self, *more):
        return main(["run", "toy", *self.flags(), *more])

    @property
    def record(self):
        return results(self.out)

    @property
    def first(self):
        return self.record["requirements"][0]


@pytest.fixture
def person(monkeypatch):
    return Person(monkeypatch)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Toy(tmp_path)
