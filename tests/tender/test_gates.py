import pytest

from tests.tender.support import BATTERY, POWER, RAIL, SHUNT, catalogue, reading, state, watts
from trackproof.evidence.record import Measurement

LOOSER = {"limits": {"transmitter power": {"upper": 70, "reason": "A siding"}}}


def test_a_claim_is_shown_as_a_claim_and_new_equipment_must_pass_a_prototype(desk):
    known, new = desk.evaluate({"new_to_principal": False}, {"supplier": "Beta"}).offers
    assert (known.status, new.status) == ("eligible", "conditional")
    assert new.clauses[POWER].standing == "claimed"
    assert new.eligible and "prototype must pass" in new.reasons[0]


def test_a_prototype_that_has_passed_everything_leaves_no_condition(desk):
    seen = {"name": "finding", "value": 1, "observed": "complies", "expected": "complies"}
    everything = {each.id: [Measurement(**seen)] for each in catalogue().requirements}
    offer = desk.offer(runs=[desk.run(everything)])
    assert (offer.status, offer.conditions) == ("eligible", [])


@pytest.mark.parametrize(
    ("answer", "status", "asked"),
    [
        ("Does not comply", "ineligible", 0),
        ("Partly complies", "ineligible", 0),
        ("", "awaiting-clarification", 1),
        ("N/A", "awaiting-clarification", 1),
        ("Noted", "awaiting-clarification", 1),
    ],
)
def test_only_a_yes_passes_a_gate_however_cheap_the_offer(desk, answer, status, asked):
    cheap = {"supplier": "Cheap", "answers": {RAIL: answer}, "prices": {"single": 1, "double": 1}}
    evaluation = desk.evaluate(cheap, {})
    _, out = evaluation.offers
    assert evaluation.recommended == ["Alpha"]
    assert (out.status, out.eligible, out.rank) == (status, False, None)
    assert RAIL in out.reasons[0]
    assert len(out.clarifications) == asked
    assert sum("Cheap would rank first" in each for each in evaluation.notices) == asked


def test_two_replies_that_disagree_are_a_question_in_either_order(desk):
    for first, second in (("Yes", "No"), ("No", "Yes")):
        assert (
            desk.offer(answers={RAIL: first, RAIL.replace(".", ""): second}).clauses[RAIL].standing
            == "open"
        )


def test_a_preference_is_no_gate(desk):
    offer = desk.offer(answers={BATTERY: "No"})
    assert offer.eligible and offer.clauses[BATTERY].standing == "failed"


def test_a_departure_fails_its_gate_until_it_is_conceded_with_a_reason(desk):
    departure = {"departures": [{"requirement": RAIL, "text": "Not on wet track"}]}
    conceded = {"supplier": "Beta", "concessions": {RAIL: "Yard only", POWER: "Just in case"}}
    evaluation = desk.evaluate(departure, departure | conceded)
    beta, alpha = evaluation.offers
    assert (alpha.eligible, beta.eligible) == (False, True)
    assert beta.clauses[RAIL].standing == "conceded"
    assert "Yard only" in beta.concessions[0]
    assert f"{POWER} was not needed" in evaluation.notices[0]


def test_a_document_that_is_claimed_and_not_sent_is_asked_for(desk):
    offer = desk.offer(documents={"drawings": "documents.txt"})
    assert offer.status == "awaiting-clarification"
    assert "lead-limits" in offer.clarifications[0] and "drawings" not in offer.clarifications[0]


def test_a_measurement_outranks_a_claim_and_a_later_pass_hides_nothing(desk):
    offer = desk.offer(runs=[desk.run(watts(66)), desk.run(watts(40))], power_w=45)
    assert (offer.status, offer.power_w) == ("ineligible", 66)
    assert "the pass in run 2 does not undo that" in offer.reasons[0]
    clause, figure = offer.contradictions
    assert "says 'Complies'" in clause and "66.0" in clause
    assert "figure is 45 W" in figure


def test_a_measured_pass_outranks_a_no_and_the_supplier_is_asked(desk):
    offer = desk.offer(runs=[desk.run(watts(40))], answers={POWER: "No"})
    assert offer.eligible and offer.clauses[POWER].standing == "proven"
    assert len(offer.contradictions) == len(offer.clarifications) == 1


@pytest.mark.parametrize(
    ("values", "standing"),
    [((59.5,), "open"), ((60.5,), "open"), ((59.5, 40), "proven"), ((60.5, 40), "open")],
)
def test_an_inconclusive_reading_is_no_pass(desk, values, standing):
    offer = desk.offer(runs=[desk.run(watts(each)) for each in values])
    assert offer.clauses[POWER].standing == standing
    assert offer.eligible == (standing == "proven")


@pytest.mark.parametrize(
    ("run", "enquiry", "why"),
    [
        ({"outcome": "error"}, {}, "the bench was at fault"),
        ({"outcome": "not-tested"}, {}, "the meter fell silent"),
        ({"plan": "acceptance", "whole_standard": False}, {}, "only some of the cases"),
        ({"enquiry": {"rails": ["double"]}}, {}, "left out single rail"),
        ({"enquiry": {"settings": {"highest supply": 130.0}}}, {}, "highest supply was 130 V"),
        ({}, {"settings": {"wet ballast": 1}}, "its wet ballast"),
        ({"enquiry": {"settings": {"double rail lengths": [50, 500]}}}, {}, "only 50 to 500 m"),
    ],
)
@pytest.mark.parametrize("first_release", [False, True])
def test_a_run_that_falls_short_leaves_a_claim_and_earns_nothing(
    desk, run, enquiry, why, first_release
):
    offer = desk.offer(enquiry, runs=[desk.run(watts(40), first_release=first_release, **run)])
    assert offer.clauses[POWER].standing == "claimed"
    assert why in offer.clauses[POWER].note
    assert (offer.power_w, offer.margins[0].percent) == (60, None)


@pytest.mark.parametrize(
    ("value", "run", "enquiry", "standing"),
    [
        (65, {"enquiry": LOOSER}, {}, "failed"),
        (40, {"enquiry": LOOSER}, {}, "proven"),
        (65, {}, LOOSER, "proven"),
        (57, {}, {"limits": {"transmitter power": {"upper": 55}}}, "failed"),
        (59.5, {"enquiry": {"decision_rule": "simple"}}, {}, "open"),
        (65, {"plan": "acceptance", "whole_standard": False}, {}, "failed"),
        (40, {"enquiry": {"settings": {"highest supply": 140.0}}}, {}, "proven"),
    ],
)
def test_readings_are_judged_again_by_this_enquiry(desk, value, run, enquiry, standing):
    offer = desk.offer(enquiry, runs=[desk.run(watts(value), **run)])
    assert offer.clauses[POWER].standing == standing


def test_a_relay_seen_to_drop_proves_no_heavier_limit_than_its_run_had(desk):
    key = "SPS20-3.2.7-spark-gap"
    seen = {key: [state("relay under the train shunt", "down")]}
    run = desk.run(seen | {SHUNT: [reading("drop shunt", 0.6, 0.02)]})
    clauses = desk.offer({"limits": {"drop shunt": {"lower": 0.25}}}, runs=[run]).clauses
    assert (clauses[key].standing, clauses[SHUNT].standing) == ("claimed", "proven")


def test_the_relay_is_held_against_the_one_that_this_railway_uses(desk):
    key = "SPS20-3.5.1-relay"
    made_for = Measurement(name="relay that it is made for", value=None, observed="50 V")
    run = desk.run({key: [made_for, state("relay on clear track", "up")]})
    assert desk.offer({"relay_v": 24}, runs=[run]).clauses[key].standing == "failed"
    assert desk.offer({"relay_v": 50}, runs=[run]).clauses[key].standing == "proven"


@pytest.mark.parametrize(("ohms", "contradictions"), [(0.9, 0), (0.57, 0), (0.5, 1)])
def test_a_typical_figure_is_contradicted_only_by_a_plainly_worse_one(desk, ohms, contradictions):
    measured = reading("drop shunt", ohms, 0.01).model_copy(update={"claimed": 0.6})
    assert len(desk.offer(runs=[desk.run({SHUNT: [measured]})]).contradictions) == contradictions
