"""What a run proves when it was made on a siding, for another enquiry, or by release 0.1.0."""

import dataclasses

import pytest
import yaml

from tests.tender.support import (
    LENGTH,
    POWER,
    RAIL,
    SHUNT,
    catalogue,
    lengths,
    reading,
    record,
    state,
    watts,
)
from trackproof.subjects.specification import Specification
from trackproof.subjects.track_circuit.enquiry import TrackCircuitEnquiry
from trackproof.tender.assessment.coverage import easier_conditions
from trackproof.tender.first_release.runs import applied_in

INTERFERENCE = ["SPS20-3.2.1-chopper", "SPS20-3.2.5-dc-traction", "SPS20-3.2.6-ac-traction"]
FIELD_TRIAL = {"plan": "field-trial", "whole_standard": False}


def test_a_failure_in_a_field_trial_counts_whatever_the_laboratory_found(desk):
    bench = desk.run({SHUNT: [reading("drop shunt", 0.6, 0.02)]})
    siding = desk.run({SHUNT: [reading("drop shunt", 0.1, 0.02, length=640)]}, **FIELD_TRIAL)
    offer = desk.offer(runs=[bench, siding])
    assert offer.status == "ineligible" and "640 m of double rail" in offer.reasons[0]


def test_a_pass_in_a_field_trial_proves_no_requirement_reach_or_margin(desk):
    run = desk.run(watts(40) | lengths(50, 500, 1000, 1200), **FIELD_TRIAL)
    offer = desk.offer(runs=[run], reach_m={"double": 1200})
    assert {offer.clauses[key].standing for key in (POWER, LENGTH)} == {"claimed"}
    assert [(e.reach_m, e.reach_proven) for e in offer.quantities] == [(500, False), (1000, False)]
    assert (offer.power_w, offer.margins[0].percent) == (60, None)


def test_a_field_trial_settles_no_doubt_and_its_conceded_failure_earns_no_margin(desk):
    offer = desk.offer(runs=[desk.run(watts(59.5)), desk.run(watts(40), **FIELD_TRIAL)])
    assert offer.clauses[POWER].standing == "open"
    found = [reading("transmitter power", 30), state("relay", "down", right=False)]
    offer = desk.offer(runs=[desk.run({POWER: found}, **FIELD_TRIAL)], concessions={POWER: "Yard"})
    assert (offer.eligible, offer.power_w, offer.margins[0].percent) == (True, 60, None)


def test_rewording_a_variation_moves_no_gate():
    spec = Specification(catalogue(), TrackCircuitEnquiry())
    for volts, easier in ((130.0, True), (140.0, False)):
        run = record({}, enquiry={"settings": {"highest supply": volts}})
        run.variations = [dataclasses.replace(run.variations[0], used="138 volts")]
        run.enquiry.scope = {}
        assert any(easier_conditions(run, spec.entries[RAIL], spec)) == easier


@pytest.mark.parametrize(
    ("name", "change", "ends"),
    [
        ("drop shunt", {"lower": 0.15}, (0.15, None)),
        ("transmitter power", {"upper": 70}, (None, 70)),
        ("change from baseline", {"lower": -12.5}, (-12.5, 10)),
    ],
)
def test_the_limits_of_a_first_release_run_are_recovered(name, change, ends):
    run = record({}, enquiry={"limits": {name: change | {"reason": "A yard"}}}, first_release=True)
    assert dataclasses.astuple(applied_in(run).limits[name]) == ends


def test_safety_margins_are_scored_as_measured_and_only_when_whole(desk):
    names = {"broken rail margin": [RAIL], "interference margin": INTERFERENCE}
    standard = catalogue().model_dump(exclude_defaults=True)
    for name, keys in names.items():
        standard["limits"][name] = {"clause": "3.1", "unit": "%", "lower": 0}
        for entry in standard["requirements"]:
            others = [each for each in entry.get("limits", []) if each != name]
            entry["limits"] = [*others, name] if entry["id"] in keys else others
    path = desk.folder / desk.write("standard.yaml", yaml.safe_dump(standard))

    def margins(*keys):
        found = {key: [state("relay", "down")] for key in (RAIL, *INTERFERENCE)}
        for number, key in enumerate(keys):
            name = next(name for name, cited in names.items() if key in cited)
            measured = reading(name, 32 + 10 * number, 2).model_copy(update={"lower": 0})
            found[key].append(measured)
        offer = {"runs": [desk.run(found)]}
        (offer,) = desk.evaluate(offer, standard=str(path), margins=[*names]).offers
        return [each.percent for each in offer.margins], offer.scores["margins"]

    assert margins(RAIL, *INTERFERENCE) == ([30, 40], 70)
    assert margins(RAIL, *INTERFERENCE[:2]) == ([30, None], 30)
    assert margins() == ([None, None], 0)  # as in an older run


def test_every_safety_margin_is_scored_as_the_percentage_that_it_is(desk):
    measured = reading("spark gap margin", 32, 2).model_copy(update={"lower": 0})
    offer = {"runs": [desk.run({"SPS20-3.2.7-spark-gap": [measured]})]}
    (offer,) = desk.evaluate(offer, margins=["spark gap margin"]).offers
    assert [each.percent for each in offer.margins] == [30]
