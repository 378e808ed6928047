import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reporting.support import reading, state
from trackproof.evidence.verdicts import describe
from trackproof.reporting.run import conditions, selection, wording


def plain(text):
    return text.replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("fields", "result", "limit", "margin"),
    [
        ({"upper": 60}, "47.13 ± 0.84 W", "≤ 60 W", "+12.9 W"),
        ({"value": 1234.5, "uncertainty": 126, "lower": 10}, "1230 ± 130 W", "≥ 10 W", "+1220 W"),
        ({"value": -2, "uncertainty": 0.0996, "lower": 0}, "−2.00 ± 0.10 W", "≥ 0 W", "−2.00 W"),
        (
            {"value": 9, "lower": 1, "bound": "at-least"},
            "at least 9.00 ± 0.84 W",
            "≥ 1 W",
            "+8.00 W",
        ),
        (
            {"value": 4000.001, "uncertainty": 0, "upper": 4000},
            "4000.001 W",
            "≤ 4000 W",
            "−0.001 W",
        ),
        ({"value": 5, "uncertainty": 0, "lower": 5, "exclusive": True}, "5 W", "> 5 W", "0 W"),
        (
            {"value": 120000, "uncertainty": 0, "lower": 1, "upper": 2},
            "120000 W",
            "1 to 2 W",
            "−119998 W",
        ),
        ({"value": None, "upper": 60, "problem": "over range"}, "No reading", "≤ 60 W", ""),
    ],
)
def test_figures(fields, result, limit, margin):
    made = reading(**fields)
    shown = wording.result(made), wording.limit(made), wording.room(made)
    assert tuple(map(plain, shown)) == (result, limit, margin)


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.floats(0.01, 1e4), st.floats(1e-7, 10), st.sampled_from([1, -1]), st.floats(0, 20))
def test_rounding_never_moves_a_result_across_its_limit(limit, gap, side, uncertainty):
    made = reading(value=limit + side * gap, uncertainty=round(uncertainty, 3), upper=limit)
    value = float(wording.result(made).split()[0].replace("−", "-"))
    assert (value - float(wording.limit(made).split()[1])) * side > 0


def test_conditions_read_as_words():
    first = {"rails": "double", "supply_v": 138, "supply_hz": 50, "wet": True, "x": None, "n": 0}
    assert plain(conditions.in_words(first)) == "rails: double; supply 138 V, 50 Hz; wet; n 0"
    swept = conditions.spread({"tone_hz": n, "supply_v": 102 + 36 * (n % 2)} for n in range(50, 99))
    assert plain(conditions.covered(swept)) == "tone 50 to 98 Hz; supply 102 and 138 V"


def test_a_row_gives_the_conditions_that_set_it_apart():
    given = [{"length_m": 50, "supply_v": 102}, {"length_m": 50, "supply_v": 138, "masts": 2}]
    table = selection.table([reading(upper=60, conditions=each) for each in given])
    assert plain(table.conditions) == "length 50 m; supply 102 and 138 V; masts 2"
    assert [plain(row.conditions) for row in table.rows] == [
        "supply 102 V",
        "supply 138 V; masts 2",
    ]


def design_rows(count, failing):
    return [
        reading(f"S{n}", 100 - n if n < failing else 1000 + n, "m", 0.0, lower=500, working="sum")
        for n in range(count)
    ]


def test_a_small_design_shows_every_row_in_its_own_order():
    table = selection.table(design_rows(60, 2)[::-1], calculated=True)
    assert [row.name for row in table.rows] == [f"S{n}" for n in range(59, -1, -1)]
    assert table.rows[0].notes == ["sum"] and not table.left_out


def test_a_large_design_lists_failures_and_gaps_and_counts_the_rest():
    gap = reading("S-gap", None, problem="no sighting", missing=True)
    table = selection.table([*design_rows(10_000, 130), gap], calculated=True)
    assert [row.verdict for row in table.rows] == ["fail"] * 100 + ["not-tested"] + ["pass"] * 5
    assert table.rows[0].name == "S129" and table.rows[101].name == "S130"
    assert "9,895 more results (30 fail, 9,865 pass)" in table.left_out


def test_no_failure_hides_in_a_row_that_passes():
    relay = [state("relay", "up" if n < 11 else "down", "down") for n in range(50)]
    relay[-1].entered_by_hand = True
    rows = selection.table(relay).rows
    assert [row.verdict for row in rows] == ["fail"] * 9 + ["pass"]
    assert [row.scope for row in rows[-2:]] == ["3 more that did not pass", "39 other readings"]
    assert [row.by_hand for row in rows[-2:]] == [False, True]


@pytest.mark.parametrize(("value", "spread"), [(7000, 396), (60.004, 0.84), (0.2, 0.0996)])
def test_a_reason_rounds_as_the_report_does(value, spread):
    taken = reading(value=value, uncertainty=spread, upper=60)
    assert " ".join(wording.result(taken).split()) in describe(taken)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        (
            ["rail a at 88 %, rail b at 100 %", "rail a at 12 %, rail a at 62 %, rail a at 88 %"],
            "rail a at 12, 62 and 88 % / rail b at 100 %",
        ),
        (
            ["rail a at 12 %, the bond", "rail a at 12 %"],
            "rail a at 12 %, the bond / rail a at 12 %",
        ),
    ],
)
def test_overlapping_lists_of_places_give_each_place_once(values, said):
    seen = conditions.spread({"broken": each} for each in values)
    assert conditions.covered(seen).replace("\N{NO-BREAK SPACE}", " ") == f"broken: {said}"
