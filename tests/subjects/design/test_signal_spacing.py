import csv

import openpyxl
import pytest

from tests.subjects.support import Run
from tests.support import SHARED, needs_shared

from .support import check_table

BRAKING = """speed_kmh,to_speed_kmh,gradient_percent,longest_braking_m,service_braking_m
60,0,-1,600,400
80,0,-1,1000,700
100,0,-1,1500,1100
60,0,1,500,300
80,0,1,800,600
100,0,1,1200,900
80,40,1,650,
100,40,1,1050,
"""


def verdicts(run, ending):
    return {name: each.get("verdict") for name, each in run.rows(ending).items()}


@needs_shared
def test_the_reference_table_gives_its_answers(tmp_path):
    path = SHARED / "reference" / "signal-spacing.csv"
    run = Run(tmp_path, "sds02", "--design", path)
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    failed = {
        (each["name"], key) for key in run.verdicts for each in run.readings(key, None, "fail")
    }
    assert failed == {(row["id"], row["expect_fails"]) for row in rows if row["expect_fails"]}
    assert (run.status, run.verdicts["SDS02-2.1-headway"]) == (1, "not-tested")


@pytest.fixture(scope="module")
def edges(tmp_path_factory):
    design = """id,distance_m,longest_braking_m,service_braking_m,sighting_m,min_sighting_m,\
overlap_m,min_overlap_m,exception,aspects,warning_distance_m
equal,1100.1,1100.1,900,200,200,300,300,,,
short,1100.0999999999999999,1100.1,900,200,200,300,300,,,
at 1500,1500,1000,500,200,200,300,300,,,
at ratio,1500.15,1000,1000.1,200,200,300,300,,,
over ratio,1500.16,1000,1000.1,200,200,300,300,,,
at 4000,4000,1000,900,201,200,301,300,,,
over 4000,4000.01,1000,900,201,200,301,300,n/a,,
at 4500,4500,1000,900,201,200,301,300,No site,,
over 4500,4500.01,1000,900,201,200,301,300,No site,,
two aspect,9000,1000,900,201,200,301,300,,2,950
four aspect,700,1000,900,201,200,301,300,,4.0,
blank,2000,,900,,200,301,300,,,
"""
    return check_table(tmp_path_factory.mktemp("edges"), "sds02", design)


def test_the_minimum_is_exact_and_measured_from_the_first_warning(edges):
    failed = [each["name"] for each in edges.readings("minimum", verdict="fail")]
    assert failed == ["short", "two aspect"]
    assert "warning_distance_m" in edges.rows("minimum")["four aspect"]["problem"]


def test_the_maximum_holds_for_three_aspects_and_needs_a_real_exception(edges):
    found = verdicts(edges, "maximum")
    assert [name for name in found if found[name] != "pass"] == ["over 4000", "over 4500"]
    assert not {"two aspect", "four aspect"} & set(found)


@pytest.mark.parametrize("rule", ["sighting", "overlap"])
def test_only_wide_spacing_needs_more_than_the_minimum(edges, rule):
    found = verdicts(edges, rule)
    names = "at 1500", "at ratio", "over ratio", "at 4000"
    assert [found[name] for name in names] == [None, None, "fail", "pass"]


def test_a_missing_input_names_its_row_and_column(edges):
    assert edges.rows("sighting")["blank"]["problem"] == "blank (row 13) has no sighting_m"
    assert "has no longest_braking_m" in edges.rows("minimum")["blank"]["problem"]


def test_headway_and_its_ruling_section(tmp_path):
    design = """id,distance_m,longest_braking_m,overlap_m,line_speed_kmh,train_length_m,approach_m,\
approach_sighting_m,target_headway_s
A,1000,900,300,72,200,1300,200,150
B,1200,900,300,72,200,1200,200,150
C,1000,900,300,72,200,1000,200,
"""
    run = check_table(tmp_path, "sds02", design)
    rows = run.rows("headway")
    assert [(rows[name]["value"], rows[name]["verdict"]) for name in "AB"] == [
        (150, "pass"),
        (155, "fail"),
    ]
    assert rows["C"]["problem"] == "C (row 4) has no target_headway_s"
    assert rows["ruling section"]["conditions"] == {"section": "B"}
    (chart,) = run.requirement("headway")["charts"]
    assert (chart["x_names"], chart["series"][0]["y"]) == (["A", "B", "C"], [150, 155, 135])
    assert run.verdicts["SDS02-2.3.3-sighting"] == "not-applicable"
    assert run.status == 0, "a should never decides"


def test_the_braking_table_is_read_on_the_safe_side_and_never_beyond_its_ends(tmp_path):
    design = """id,kind,distance_m,line_speed_kmh,target_speed_kmh,gradient_percent,\
longest_braking_m,sighting_m,min_sighting_m
listed,,1600,80,,1,,300,200
between,,1600,81,,0.5,,300,200
understated,,1600,80,,1,700,300,200
overstated,,1600,80,,1,850,300,200
turnout,turnout,900,80,50,1,,,
slow turnout,turnout,900,80,39,1,,,
too fast,,1600,101,,0,,300,200
too slow,,1600,59,,0,,300,200
too steep,,1600,80,,-1.1,,300,200
no gradient,,1600,80,,,,300,200
no target,turnout,900,80,,1,,,
own figure,,1600,120,,1,1550,300,200
wishful,,1600,120,,1,1100,300,200
"""
    run = check_table(tmp_path, "sds02", design, BRAKING)
    rows = run.rows("minimum")
    assert {name: each["lower"] for name, each in rows.items() if not each["missing"]} == {
        **{"listed": 800, "between": 1500, "understated": 800, "overstated": 850},
        **{"turnout": 650, "slow turnout": 800, "own figure": 1550},
    }
    assert "outside the braking table" in rows["own figure"]["working"]
    assert "disagrees with the table's 1200 m from 100 km/h" in rows["wishful"]["problem"]
    for name in ("too fast", "too slow", "too steep"):
        assert "outside the braking table" in rows[name]["problem"]
    assert "gradient_percent" in rows["no gradient"]["problem"]
    assert "target_speed_kmh" in rows["no target"]["problem"]
    assert "service braking 600 m" in run.rows("sighting")["between"]["working"]
    assert run.verdicts["SDS02-2.3.2-minimum"] == "not-tested"


def test_a_gradient_in_thousandths_is_not_read_as_per_cent(tmp_path):
    design = "id,distance_m,line_speed_kmh,Gradient (‰)\nA,900,80,1\n"
    assert check_table(tmp_path, "sds02", design, BRAKING).status == 2


def test_an_impossible_count_of_aspects_cannot_escape_the_maximum(tmp_path):
    assert check_table(tmp_path, "sds02", "id,distance_m,aspects\nA,9000,33\n").status == 2


def test_a_workbook_with_a_title_and_loose_headings(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Down main, issue B"])
    book.active.append(["ID", "Aspects", "Distance (m)", "Longest braking (m)", "Notes"])
    book.active.append([12, 3, 1100.1, 1100.1, "equal"])
    book.active.append([14, 3, "1.1 km", 1100.1, "short"])
    book.save(tmp_path / "spacing.xlsx")
    run = Run(tmp_path, "sds02", "--design", tmp_path / "spacing.xlsx")
    assert verdicts(run, "minimum") == {"12": "pass", "14": "fail"}
