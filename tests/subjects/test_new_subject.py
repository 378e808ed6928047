"""Another kind of equipment is one package and a plan. Nothing else in the engine is touched."""

import json
import sys

import pytest

from tests.releases.support import report_pages
from tests.support import results
from trackproof import subjects
from trackproof.cli import main

SUBJECT = """
from typing import Literal

from trackproof.subjects.enquiry import Enquiry
from trackproof.subjects.equipment import Equipment
from trackproof.subjects.subject import Subject


class Lamp(Equipment):
    kind: Literal["lamp"]
    rated_v: float

    def declared(self):
        return {"Rated voltage": f"{self.rated_v:g} V"}


class LampEnquiry(Enquiry):
    colour: str = "red"

    def facts(self):
        return super().facts() | {"red": self.colour == "red"}


SUBJECT = Subject("lamp", Lamp, LampEnquiry, lambda enquiry, _: {"lamp colour": enquiry.colour})
"""
TEST = """
from trackproof import requirement


@requirement("LAMP-1-supply", needs=["supply", "power"])
def test_power(bench, measure, equipment):
    '''Feed the rated voltage, and measure the power.'''
    bench.power_on(equipment.rated_v, 50)
    measure("power", bench.power.mean_power(seconds=5).watts)
"""
CATALOGUE = """
standard: LAMP 1
title: Signal lamps
revision: Issue 1
limits:
  power: {clause: "1", unit: W, upper: 25}
requirements:
  - {id: LAMP-1-supply, clause: "1", title: Power, force: shall, methods: [test], checks: Little.}
  - {id: LAMP-2-red, clause: "2", title: Red lens, force: shall, methods: [test], checks: Red.,
     applies: {when: red, otherwise: the lamp is not red}}
"""
BENCH = """
name: Lamp bench
simulator: TCPIP0::127.0.0.1::0::SOCKET
instruments:
  supply: {driver: keysight_ac6800b, address: "TCPIP0::127.0.0.1::0::SOCKET"}
  power: {driver: yokogawa_wt310e, address: "TCPIP0::127.0.0.1::0::SOCKET"}
"""
FILES = {
    "engine/lamp/__init__.py": "",
    "engine/lamp/subject.py": SUBJECT,
    "test_plans/lamps/__init__.py": "",
    "test_plans/lamps/plan.yaml": "title: Lamp test\nstandard: lamp\nsubject: lamp\n",
    "test_plans/lamps/test_power.py": TEST,
    "fixtures/standards/lamp.yaml": CATALOGUE,
    "bench.yaml": BENCH,
    "enquiry.yaml": "colour: green\n",
    "lamp.yaml": "kind: lamp\nsupplier: Example Lamps\nmodel: L1\nserial: '7'\nrated_v: 110\n",
}


@pytest.fixture
def lamps(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.setattr(subjects, "__path__", [*subjects.__path__, str(tmp_path / "engine")])
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    for name in ("trackproof.subjects.lamp", "trackproof.subjects.lamp.subject"):
        sys.modules.pop(name, None)


def test_its_plan_runs_to_a_record_and_a_report(lamps):
    line = "run lamps --equipment lamp.yaml --bench bench.yaml --enquiry enquiry.yaml --out out"
    assert main(line.split()) == 0
    record = results("out")
    assert [each["verdict"] for each in record["requirements"]] == ["pass", "not-applicable"]
    assert record["item"]["declared"] == {"Rated voltage": "110 V"}
    assert record["enquiry"]["scope"] == {"lamp colour": "green"}
    text = " ".join(report_pages("out")).lower()
    assert "lamp colour: green" in text
    assert [word for word in ("shunt", "ballast", "track circuit") if word in text] == []


def test_its_files_get_schemas(lamps):
    assert main(["schemas", "--out", "schemas"]) == 0
    lamp, enquiry = (
        json.loads((lamps / f"schemas/{kind}.schema.json").read_text("utf-8"))["properties"]
        for kind in ("lamp", "enquiry")
    )
    assert "rated_v" in lamp
    assert {"colour", "traction"} <= set(enquiry)
