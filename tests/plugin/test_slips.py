"""Slips at the bench: the query, and going back."""

import pytest

from trackproof.evidence.run_folder import alterations

from .people import INSULATION, SECOND, values


@pytest.fixture(autouse=True)
def _plan(toy):
    toy.catalogue(SECOND)
    toy.plan(INSULATION)


def test_a_failing_number_is_queried_and_typed_again(toy, person):
    person.types("5.00", "no", "500", "600", "down")
    assert toy.run() == 0
    assert "This does not pass" in person.screen and values(toy.first) == [500, 600]
    [made] = toy.record["corrections"]
    assert (made["before"]["value"], made["before"]["verdict"]) == (5, "fail")
    assert made["after"]["uncertainty"] == pytest.approx(1.96 * (25 + 1) / 3**0.5, rel=1e-3)
    assert alterations(toy.out) == []


@pytest.mark.parametrize("reply", [["yes"], ["no", "5"], ["cannot"]])
def test_a_failure_that_is_not_taken_back_stands(toy, person, reply):
    person.types("5.00", *reply, "6", "yes", "down")
    assert (toy.run(), toy.record["corrections"]) == (1, [])


def test_a_pass_that_is_far_from_the_others_is_queried(toy, person):
    person.types("110", "900", "no", "90", "yes", "down")
    assert toy.run() == 1
    assert "far from the earlier readings' 110 MΩ" in person.screen


def test_a_file_is_never_queried(toy, person):
    test = "test_toy.py::test_insulation"
    answers = [f"{{key: megger, about: {{to: {to}}}, test: '{test}', answer: 5}}" for to in "ab"]
    toy.write("answers.yaml", f"serial: '0123'\nanswers: [{', '.join(answers)}]")
    person.types("down")
    assert toy.run("--answers", "answers.yaml") == 1
    assert "Is that what you saw" not in person.screen


def test_a_slipped_state_is_withdrawn_and_its_whole_test_repeated(toy, person):
    person.types("500", "600", "up", "no", "down")
    assert toy.run() == 0
    second = toy.record["requirements"][1]
    assert [each["name"] for each in second["measurements"]] == ["power", "relay", "power"]
    [made] = toy.record["corrections"]
    assert (made["before"]["observed"], made["after"]) == ("up", None)
    first_safe, second_safe = (
        each["conditions"]["epoch"]
        for each in second["earlier_attempts"][0]["measurements"][:1] + second["measurements"][:1]
    )
    assert second_safe > first_safe


def test_back_reaches_a_number_in_an_earlier_test_and_repeats_nothing(toy, person):
    person.types("500", "600", "back", "2", "50", "down")
    assert (toy.run(), values(toy.first)) == (1, [50, 600])
    assert not any(each["earlier_attempts"] for each in toy.record["requirements"])


def test_back_can_be_thought_better_of(toy, person):
    person.types("back", "500", "back", "none", "600", "down")
    assert (toy.run(), toy.record["corrections"]) == (0, [])


def test_going_back_never_gets_past_an_instruments_failure(toy, person):
    toy.plan("""
        POWERS = iter([70, 40])

        @requirement("TOY-1")
        def test_power(bench, measure):
            bench.operator.ask(Request("wire", "Wire it."))
            measure("power", watts(next(POWERS)))
            with suppress(Exception):
                bench.operator.ask(Request("unwire", "Unwire it."))
            measure("power", watts(41))
    """)
    person.types("", "back", "1", "", "")
    assert (toy.run(), toy.first["verdict"], values(toy.first)) == (1, "fail", [40, 41])
    assert values(toy.first["earlier_attempts"][0]) == [70]


def test_a_slip_in_the_set_up_repeats_every_test_since(toy, person):
    toy.write(
        "test_plans/toy/test_a.py",
        """
        from trackproof import Request, requirement

        @requirement("TOY-2")
        def test_set_up(bench, measure):
            bench.operator.ask(Request("variac", "Read the supply.", "number", unit="V"))
            measure.state("set up", "yes", "yes")
    """,
    )
    person.types("12", "500", "600", "back", "3", "120", "510", "610", "down")
    assert (toy.run(), values(toy.first)) == (0, [510, 610])
    assert values(toy.first["earlier_attempts"][0]) == [500, 600]


def test_a_reading_worked_out_from_a_retyped_number_repeats_the_test(toy, person):
    toy.plan("""
        @requirement("TOY-1")
        def test_both(bench, measure):
            typed = float(bench.operator.ask(Request("w", "Power?", "number", unit="W")))
            measure("power", watts(typed, by_hand=True), claimed=25)
            measure("power", watts(typed * 2, by_hand=True))
    """)
    person.types("3.5", "no", "35", "35", "yes")
    assert (toy.run(), values(toy.first)) == (1, [35, 70])


def test_a_run_stopped_after_a_withdrawal_cannot_pass(toy, person):
    person.types("500", "600", "up", "no")
    assert toy.run() == 3
    assert toy.record["requirements"][1]["verdict"] == "not-tested"


def test_an_overstated_uncertainty_repeats_the_test_and_nothing_more_is_read(toy, person):
    toy.plan("""
        @requirement("TOY-1")
        def test_power(bench, measure):
            for _ in range(2):
                with suppress(Exception):
                    typed = float(bench.operator.ask(Request("w", "Power?", "number", unit="W")))
                    measure("power", watts(typed, typed / 20, by_hand=True))
    """)
    person.types("500", "no", "50", "50", "51")
    toy.run()
    assert (toy.first["verdict"], values(toy.first)) == ("pass", [50, 51])


def test_a_number_that_the_plan_has_worked_on_with_repeats_the_test(toy, person):
    toy.plan("""
        @requirement("TOY-1")
        def test_power(bench, measure):
            typed = float(bench.operator.ask(Request("w", "Power?", "number", unit="W")))
            bench.operator.ask(Request("v", f"Volts at {typed:g} W?", "number", unit="V"))
            measure("power", watts(typed, by_hand=True))
    """)
    person.types("500", "12", "no", "50", "120")
    toy.run()
    assert values(toy.first) == [50] and "Volts at 50 W" in person.screen
