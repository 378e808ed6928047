from decimal import Decimal

import pytest

from tests.tender.support import LENGTH, PLAN, RAIL, SHUNT, lengths, reading, state
from trackproof.errors import InputError
from trackproof.tender.offers.allocation import Circuit, allocation_faults
from trackproof.tender.record import Section

SHORT = {"reach_m": {"double": 500}}


def double(offer):
    return next(each for each in offer.quantities if each.rails == "double")


def test_sets_are_rounded_up_in_each_section_and_spares_for_each_kind(desk):
    desk.write("plan.csv", PLAN + "Exact,2 km,double,none\nJust over,1000.1,double,none\n")
    offer = desk.offer(sets={"double": 6})
    assert offer.sets_by_section == [3, 2, 2, 2]
    assert [(each.sets, each.spares) for each in offer.quantities] == [(2, 1), (7, 1)]
    assert "quotes 6 double rail sets, and the track plan needs 7" in offer.clarifications[0]


def test_a_declared_shorter_reach_is_a_departure_even_where_the_full_length_failed(desk):
    run = desk.run(lengths(failing=[1000]))
    offer = desk.offer(**SHORT, allocation=desk.allocation(), runs=[run], answers={LENGTH: "No"})
    assert offer.eligible and offer.clauses[LENGTH].standing == "departure"
    assert (double(offer).reach_m, double(offer).reach_proven, double(offer).sets) == (500, True, 5)
    assert not offer.contradictions


def test_a_shorter_reach_that_only_the_test_reveals_fails_the_gate(desk):
    offer = desk.offer(reach_m={"double": 1000}, runs=[desk.run(lengths(failing=[1000]))])
    assert (offer.status, double(offer).sets) == ("ineligible", 5)
    assert "reach of 1000 m, but a circuit of 1000 m failed" in offer.contradictions[1]


@pytest.mark.parametrize(
    ("joints", "sets", "why"),
    [
        (None, {}, "shows no allocation"),
        ((0, 600, 1200, 1800, 2400), {}, "has 4 faults"),
        ((0, 480, 960, 1440, 1920, 2400), {"double": 3}, "too few sets"),
    ],
)
def test_a_shorter_reach_needs_its_allocation_and_quantity(desk, joints, sets, why):
    offer = desk.offer(**SHORT, allocation=joints and desk.allocation(joints), sets=sets)
    assert offer.status == "awaiting-clarification" and why in offer.reasons[0]


def test_a_shorter_reach_excuses_a_dangerous_failure_only_where_the_offered_length_passed(desk):
    shunts = [reading("drop shunt", 0.1, 0.01), reading("drop shunt", 0.5, 0.01, length=500)]
    run = desk.run({SHUNT: shunts, RAIL: [state("relay with a rail broken", "down", False)]})
    clauses = desk.offer(**SHORT, allocation=desk.allocation(), runs=[run]).clauses
    assert clauses[RAIL].standing == "failed"
    assert clauses[SHUNT].standing == "claimed" and "set aside" in clauses[SHUNT].note


@pytest.mark.parametrize(
    ("declared", "tested", "failing", "counted"),
    [
        (1200, None, (), 1000),
        (1200, [50, 500, 1000], (), 1000),
        (1200, [50, 500, 1000, 1200], (), 1200),
        (1200, [50, 500, 1000, 1200], (1200,), 1000),
        (800, [50, 500, 1000], (), 800),
        (800, [50, 500, 1000], (1000,), 500),
    ],
)
def test_sets_are_counted_at_the_proven_reach(desk, declared, tested, failing, counted):
    enquiry = {"settings": {"double rail lengths": tested}}
    runs = [desk.run(lengths(*tested, failing=failing), enquiry=enquiry)] if tested else []
    offer = desk.offer(reach_m={"double": declared}, runs=runs, allocation=desk.allocation())
    assert (double(offer).reach_m, double(offer).sets) == (counted, -(-2400 // counted))
    assert offer.eligible


def test_a_run_that_stopped_short_of_the_full_length_does_not_add_sets(desk):
    offer = desk.offer(runs=[desk.run(lengths(50, 500))])
    assert (double(offer).sets, double(offer).reach_proven, offer.eligible) == (3, False, True)


def test_no_concession_prices_an_offer_at_a_length_that_failed(desk):
    run = desk.run(lengths(1000, failing=[1000]))
    offer = desk.offer(runs=[run], concessions={LENGTH: "Short sections will do"})
    assert not offer.eligible and "cannot be counted" in offer.reasons[0]


def test_a_longer_reach_is_priced_on_condition_that_its_allocation_is_shown(desk):
    tested = [50, 1000, 1200]
    run = desk.run(lengths(*tested), enquiry={"settings": {"double rail lengths": tested}})
    offer = desk.offer(reach_m={"double": 1200}, runs=[run], new_to_principal=False)
    assert (offer.status, double(offer).sets) == ("conditional", 2)


def test_a_section_that_cannot_be_cut_into_circuits_of_50_m_fails_the_gate(desk):
    desk.write("plan.csv", PLAN + "Points,90,single,dc\n")
    offer = desk.offer(reach_m={"single": 80})
    assert offer.status == "ineligible" and "'Points' cannot be divided" in offer.reasons[0]


def test_a_gap_in_a_full_reach_allocation_is_a_condition(desk):
    offer = desk.offer(allocation=desk.allocation(loop=(0, 320, 600)), new_to_principal=False)
    assert offer.status == "conditional"
    assert offer.allocation_faults == ["Loop: a gap from 600 m to 640 m."]


@pytest.mark.parametrize(
    ("circuits", "faults"),
    [
        ([(500, 900), (0, 500)], []),
        ([(0, 400), (450, 900)], ["a gap from 400 m to 450 m"]),
        ([(0, 500), (450, 900)], ["circuits overlap from 450 m to 500 m"]),
        ([(0, 501), (501, 900)], ["a circuit of 501 m is over the reach of 500 m"]),
        ([(0, 400), (400, 851), (851, 900)], ["a circuit of 49 m is under the 50 m minimum"]),
        ([(0, 500), (500, 950)], ["a circuit runs to 950 m, past the section's end at 900 m"]),
    ],
)
def test_allocation_faults(circuits, faults):
    section = Section(name="Up", length_m=900, rails="single", traction="dc")
    given = [Circuit(Decimal(start), Decimal(end), "UP") for start, end in circuits]
    found = allocation_faults(given, [section], {"single": (Decimal(50), Decimal(500))})
    assert found == [f"Up: {each}." for each in faults]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Stub,49,single,dc", "cell B4.*50 m"),
        ("Stub,,single,dc", "cell B4.*no length"),
        ("main,100,single,dc", "cell A4.*listed twice"),
        ("Stub,100,triple,dc", "cell C4"),
        ("Stub,100,single,", "cell D4"),
    ],
)
def test_a_mistake_in_the_track_plan_is_named_by_its_cell(desk, row, message):
    desk.write("plan.csv", f"{PLAN}{row}\n")
    with pytest.raises(InputError, match=message):
        desk.offer()


def test_what_passed_up_to_a_shorter_reach_is_proven(desk):
    key = "SPS20-3.5.1-ballast"
    run = desk.run({key: lengths(failing=[1000])[LENGTH]})
    assert desk.offer(runs=[run]).clauses[key].note.endswith("on 1000 m of double rail")
    shorter = desk.offer(**SHORT, allocation=desk.allocation(), runs=[run])
    assert shorter.clauses[key].standing == "proven"
