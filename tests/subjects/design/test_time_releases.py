import csv
from fractions import Fraction

import pytest

from tests.subjects.support import Run
from tests.support import SHARED, needs_shared

from .support import check_table

TRIPS = "speed_kmh,trip_braking_m\n18,30\n36,90\n54,180\n"


def required(run, ending):
    """Each row's least time, exactly, or what it lacks."""
    return {
        each["name"]: each["problem"] or Fraction(each["exact"]["lower"])
        for each in run.readings(ending)
        if each["missing"] or each["unit"] == "s"
    }


@needs_shared
def test_the_reference_table_gives_its_answers(tmp_path):
    path = SHARED / "reference" / "time-releases.csv"
    run = Run(tmp_path, "sds09", "--design", path)
    found = [each for key in run.verdicts for each in run.readings(key)]
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    assert [(each["name"], each["lower"], each["verdict"]) for each in found] == [
        (row["id"], float(row["expect_required_s"]), row["expect_verdict"]) for row in rows
    ]


def test_approach_locking_times(tmp_path):
    design = """id,kind,signal_type,separate_lock,nominated_yard,shown_s
main,Approach Locking,running,yes,yes,60
shared,approach locking,subsidiary,no,yes,60
own,approach locking,subsidiary,yes,,60
ground,approach locking,ground shunt,yes,no,30
yard,approach locking,ground shunt,,yes,30
either way,approach locking,subsidiary,,,120
it depends,approach locking,ground shunt,,,45
untyped,approach locking,,,,120
"""
    run = check_table(tmp_path, "sds09", design)
    assert required(run, "approach") == {
        **{"main": 120, "shared": 120, "own": 60, "ground": 60, "yard": 30, "either way": 120},
        "it depends": "it depends (row 8) has no nominated_yard",
        "untyped": "untyped (row 9) has no signal_type",
    }
    assert run.verdicts["SDS09-9.1.5-trainstop"] == "not-applicable"


def test_route_holding_times(tmp_path):
    design = """id,kind,track_length_m,shown_s,timing_speed_kmh,reason
at 200,route holding,200,60,,
over 200,route holding,200.0001,60,,
multiple,route holding,187.5,45,,
over a multiple,route holding,187.5001,45,,
faster,route holding,600,60,40,Signal stands well back
no reason,route holding,600,60,40,None recorded
slower,route holding,600,60,10,Steep
"""
    assert required(check_table(tmp_path, "sds09", design), "route-holding") == {
        **{"at 200": 60, "over 200": 30, "multiple": 45, "over a multiple": 60},
        **{"faster": 60, "no reason": 90, "slower": 90},
    }


def test_conditional_aspect_times_are_not_rounded(tmp_path):
    design = """id,kind,track_length_m,overlap_m,shown_s
limited,conditional aspect,100,100,10.2857
none,conditional aspect,100,0,24
listed,conditional aspect,100,90,10
between,conditional aspect,100,179,10
beyond,conditional aspect,100,181,99
below,conditional aspect,100,29,99
"""
    run = check_table(tmp_path, "sds09", design, TRIPS)
    found = required(run, "conditional")
    assert all("outside the braking table (30 to 180)" in found.pop(n) for n in ("beyond", "below"))
    assert found == {"limited": Fraction(72, 7), "none": 24, "listed": 10, "between": 10}
    assert [each["name"] for each in run.readings("conditional", verdict="fail")] == ["limited"]


def test_a_trip_speed_needs_the_braking_table(tmp_path):
    design = "id,kind,track_length_m,overlap_m,shown_s\nT,trainstop,50,100,99\n"
    run = check_table(tmp_path, "sds09", design)
    assert run.status == 3
    assert "T (row 2) needs trip_braking_m" in run.requirement("trainstop")["reason"]


def test_trainstops_in_tunnels_and_in_series(tmp_path):
    design = """id,kind,track_length_m,overlap_m,shown_s,series,tunnel,run_m,acceleration_ms2
open,trainstop,40,90,4,,no,18,1
tunnel,trainstop,40,90,4,,yes,18,1
hopeless,trainstop,40,90,999,,yes,50,1
unknown,trainstop,40,90,999,,yes,,
unsaid,trainstop,40,90,4,,,18,1
first,trainstop,60,180,6,Up,,,
other line,trainstop,25,0,6,Down,,,
same speed,trainstop,50,90,5,up,,,
slower,trainstop,25,0,6,Up,,,
"""
    run = check_table(tmp_path, "sds09", design, TRIPS)
    found = required(run, "trainstop")
    assert (found["open"], found["tunnel"]) == (4, 5)  # 10 m/s, and √(10² − 2 × 18) = 8 m/s
    assert found["unknown"] == "unknown (row 5) has no run_m, acceleration_ms2"
    assert found["unsaid"] == "unsaid (row 6) has no tunnel"
    failed = [(each["name"], each["unit"]) for each in run.readings("trainstop", verdict="fail")]
    assert failed == [("tunnel", "s"), ("hopeless", "m"), ("same speed", "km/h")]


HEADINGS = "id,kind,track_length_m,shown_s,reason\n"
GOOD = f"{HEADINGS}A,route holding,100,30,\n"


@pytest.mark.parametrize(
    ("design", "braking", "words"),
    [
        (f"{GOOD}B,route holdng,100,30,\n", None, ["cell B3", "route holding"]),
        (f"{GOOD}B,,100,30,\n", None, ["cell B3", "blank"]),
        (f"{GOOD},route holding,100,30,\n", None, ["cell A3", "blank"]),
        (f"{GOOD}a,route holding,100,30,\n", None, ["cell A3", "row 2"]),
        (f"{GOOD}B,route holding,1OO,30,\n", None, ["cell C3"]),
        (f"{GOOD}B,route holding,-100,30,\n", None, ["cell C3", "-100"]),
        (f"{GOOD}B,route holding,1e400,30,\n", None, ["cell C3"]),
        (f"{GOOD}B,route holding,100,30,yes\n", None, ["cell E3", "not a reason"]),
        (f"{GOOD}Total,route holding,100,30,\n", None, ["cell A3", "totals"]),
        (GOOD, TRIPS.replace("18,30", "18,0"), ["cell B2", "0 m"]),
        (GOOD, "speed_kmh,gradient_percent,trip_braking_m\n20,0,30\n20,1,35", ["C3", "negative"]),
        (HEADINGS, None, ["0 rows"]),
        (GOOD.replace("kind", "sort"), None, ["'kind'"]),
        (GOOD.replace("reason", "tunel"), None, ["'tunnel'"]),
        (GOOD, f"{TRIPS}72,18\n", ["cell B5", "row 4"]),
        (GOOD, f"{TRIPS}54,190\n", ["cell B5", "row 4"]),
        (GOOD, "speed_kmh,metres\n20,30\n", ["no braking distances"]),
    ],
)
def test_bad_input_is_refused_before_anything_is_recorded(tmp_path, capsys, design, braking, words):
    run = check_table(tmp_path, "sds09", design, braking)
    message = " ".join("".join(capsys.readouterr()).split())
    assert run.status == 2
    assert all(word in message for word in words), message
    assert not run.out.exists()
