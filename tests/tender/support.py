"""Small tenders, and signed runs with chosen readings."""

import functools
import itertools
import json
from pathlib import Path

import yaml

from tests.evidence.support import sign_unchecked
from trackproof.approval.filing import Office
from trackproof.evidence.record import (
    Attempt,
    Item,
    Measurement,
    Purchase,
    Record,
    Requirement,
    Standard,
)
from trackproof.evidence.verdicts import judge_measurement, judge_requirement, judge_run
from trackproof.evidence.verification import Document
from trackproof.subjects.plan import read_catalogue
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.enquiry import TrackCircuitEnquiry
from trackproof.tendering import evaluate_file
from trackproof.workspace import Workspace

POWER, LENGTH, SHUNT = "SPS20-3.2.2-power", "SPS20-3.2.8-length", "SPS20-3.1-shunt"
RAIL, BATTERY = "SPS20-3.1-broken-rail", "SPS20-3.2.2-battery"
PLAN = "Section,Length (m),Rails,Traction\nMain,2400,double,dc\nLoop,640,single,dc\n"
RETURNED = {"statement": "returned.xlsx", "prices": {}}
_numbers = itertools.count(1)


@functools.cache
def catalogue():
    return read_catalogue("sps20", Workspace())[0]


def reading(name, value, uncertainty=1.0, rails="double", length=1000):
    """Its limit is filled in by the run."""
    conditions = {"circuit": f"{rails} rail", "length_m": length}
    return Measurement(name=name, value=value, uncertainty=uncertainty, conditions=conditions)


def watts(value):
    return {POWER: [reading("transmitter power", value)]}


def state(name, expected, right=True, rails="double", length=1000):
    observed = expected if right else {"up": "down", "down": "up"}[expected]
    facts = {"observed": observed, "expected": expected, "lower": 1}
    return reading(name, float(right), None, rails, length).model_copy(update=facts)


def lengths(*double, failing=()):
    """Shows clear at each of these double rail lengths, and at every single rail one."""
    circuits = [("single", each) for each in (50, 250, 500)]
    circuits += [("double", each) for each in double or (50, 500, 1000)]
    return {
        LENGTH: [
            state("relay on clear track", "up", rails == "single" or m not in failing, rails, m)
            for rails, m in circuits
        ]
    }


def record(
    readings,
    *,
    enquiry=None,
    supplier="Alpha",
    model="M-1",
    outcome="finished",
    first_release=False,
    **facts,
):
    spec = Specification(catalogue(), TrackCircuitEnquiry(**enquiry or {}))
    requirements = []
    for key, found in readings.items():
        tests = []
        for number, each in enumerate(found):
            if each.name in spec.catalogue.limits:
                limit = spec.limit(each.name)
                each.lower, each.upper, each.unit = limit.lower, limit.upper, limit.unit
            each.test = f"test_{number}"
            each.verdict = judge_measurement(each, spec.enquiry.decision_rule)
            tests.append(Attempt(test=each.test, outcome=outcome, reason="the meter fell silent"))
        about = spec.entries[key].model_dump(include=set(Requirement.model_fields))
        requirement = Requirement(**about, tests=tests, measurements=found)
        requirement.verdict, requirement.reason = judge_requirement(requirement)
        requirements.append(requirement)
    scope = {name: " and ".join(getattr(spec.enquiry, name)) for name in ("rails", "housing")}
    made = Record(
        **{"simulated": False, "plan": "sps20", "whole_standard": True, **facts},
        run_id=f"R-{next(_numbers):04}",
        title="Type test",
        standard=Standard(name="SPS 20", title="Track circuits", revision="1"),
        item=Item(kind="track-circuit", supplier=supplier, model=model, serial="1"),
        enquiry=Purchase(scope=scope, applied=None if first_release else spec.applied),
        decision_rule=spec.enquiry.decision_rule,
        variations=spec.variations,
        started="2026-03-10T09:00:00+10:00",
        requirements=requirements,
    )
    made.verdict = judge_run(made)
    return made


def fill(book, entries=(), path="returned.xlsx", **cells):
    """Comply with everything, then set these entries of the Offer sheet."""
    for row in book["Compliance"].iter_rows():
        if str(row[0].value).startswith("SPS20-"):
            row[5].value, row[6].value = cells.get(row[0].value, ("Y", None))
    entries = {
        "Price of a single rail set": 9000,
        "Price of a double rail set": 9500,
        "Yearly maintenance": 0,
        "Validity": "90 days",
        "Lead time": "16 weeks",
        "Warranty": "24 months",
        **dict(entries),
    }
    for item, entry, *_ in book["Offer"].iter_rows():
        entry.value = entries.get(item.value, entry.value)
    book.save(path)


def row_of(sheet, first):
    return next(row for row in sheet.iter_rows() if row[0].value == first)


class Trusting(Office):
    """Takes a run as verified, for tests of what is then made of it: signatures are slow."""

    def find(self, name, *kinds):
        return Document(name, manifest=(Path(name) / "results.json").read_bytes())


class Desk:
    """A folder in which a tender is put together. Every offer complies unless told otherwise."""

    def __init__(self, folder, lab, signing=True):
        self.folder, self.lab, self.signing = folder, lab, signing
        self.write("plan.csv", PLAN)
        self.write("documents.txt", "Drawings and descriptions.")
        rows = "".join(f"{each.id},Complies\n" for each in catalogue().requirements)
        self.write("complies.csv", f"Requirement,Response\n{rows}")

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def run(self, readings, **facts):
        made = record(readings, **facts)
        (folder := self.folder / made.run_id).mkdir()
        (folder / "results.json").write_text(made.model_dump_json(), encoding="utf-8")
        if self.signing:
            sign_unchecked(folder, self.lab.tester)
        return made.run_id

    def allocation(self, main=(0, 480, 960, 1440, 1920, 2400), loop=(0, 320, 640)):
        rows = [
            f"{name},{start},{end}\n"
            for name, joints in (("Main", main), ("Loop", loop))
            for start, end in itertools.pairwise(joints)
        ]
        return self.write("allocation.csv", "Section,From,To\n" + "".join(rows))

    def tender(self, *offers, enquiry=None, **terms):
        self.write("enquiry.yaml", json.dumps({"format": 1, **(enquiry or {})}))
        usual = {
            "supplier": "Alpha",
            "model": "M-1",
            "statement": "complies.csv",
            "documents": {"all": "documents.txt"},
            "prices": {"single": 1000, "double": 2000},
        }
        tender = {
            "enquiry": "enquiry.yaml",
            "track_plan": "plan.csv",
            "spares_percent": 10,
            "life_years": 20,
            "energy_price_per_kwh": 0.25,
            "weights": {"price": 60, "margins": 30, "preferences": 10},
            "margins": ["transmitter power"],
            "offers": [usual | each for each in offers],
        }
        return self.folder / self.write("tender.yaml", yaml.safe_dump(tender | terms))

    def evaluate(self, *offers, archive=None, **terms):
        office = (Office if self.signing else Trusting)(Workspace(), [self.lab.ca], archive)
        return evaluate_file(self.tender(*offers, **terms), office)[0]

    def offer(self, enquiry=None, **offer):
        return self.evaluate(offer, enquiry=enquiry).offers[0]
