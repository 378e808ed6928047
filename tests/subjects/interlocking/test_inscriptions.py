import pytest

from test_plans.sds07.inscriptions import describe, read, read_staff
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.interlocking.equipment import Interlocking

from .support import EQUIPMENT, on_bench

STAFF, PLATE = "SDS07-7.1.3-half-staff", "SDS07-7.1.4-plate"


@pytest.fixture(scope="module")
def line():
    return read_yaml(EQUIPMENT / "junction.yaml", Interlocking).single_lines[0]


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("HALF PILOT STAFF\nEMU JUNCTION 08/11M.11L\nto\nCURRAWONG 09/12M", "08/11L 08/11M"),
        ("emu  junction 08/11L, 08/11M to Currawong 09/12m", "08/11L 08/11M"),
        ("EMU JUNCTION 08/11M.12L to CURRAWONG 09/12M", "08/11M 08/12L"),
        ("EMU JUNCTION EJ3.5 & 7 to CURRAWONG 09/12M", "EJ3 EJ5 EJ7"),
    ],
)
def test_a_plate_is_read_whatever_its_layout(line, text, meaning):
    assert describe(read(text, line)) == f"EMU JUNCTION {meaning} to CURRAWONG 09/12M"


@pytest.mark.parametrize(
    ("signal", "meaning"), [("08/11", "08/11M"), ("08/11L", "08/11L"), ("08/1", "08/1")]
)
def test_only_the_main_line_letter_may_be_left_off_a_staff(line, signal, meaning):
    seen = read_staff(f"EMU JUNCTION {signal} (to CURRAWONG)", line, line.here)
    assert describe(seen) == f"EMU JUNCTION {meaning} to CURRAWONG"


@pytest.mark.parametrize(
    ("signals", "meaning"),
    [("12.4 & WG 15", "12.4 WG15"), ("12.45.WG15", "12 45 WG15"), ("124, WG150", "124 WG150")],
)
def test_the_layouts_own_names_are_taken_whole(line, signals, meaning):
    names = {"interlocking": "Road to St. Ives", "entry_signals": ["12.4", "WG15"]}
    line = line.model_copy(update={"here": line.here.model_copy(update=names)})
    seen = read(f"ROAD TO ST IVES {signals} to CURRAWONG", line)
    assert describe(seen) == f"ROAD TO ST IVES {meaning} to CURRAWONG"


def loop_with(folder, *changes):
    text = (EQUIPMENT / "crossing-loop.yaml").read_text(encoding="utf-8")
    for old, new in (*changes, (", evidence: [evidence/half-staffs.txt]", "")):
        assert old in text
        text = text.replace(old, new)
    (folder / "loop.yaml").write_text(text, encoding="utf-8")
    return on_bench(folder, "sds07", folder / "loop.yaml", STAFF, PLATE)


def test_wrong_inscriptions_fail_although_the_inspector_passed_them(tmp_path):
    run = loop_with(
        tmp_path,
        ("ALDER FLAT AF3 (to", "ALDER FLAT AF5 (to"),
        ("STAFF BOX RIDGE BR4.BR6", "STAFF BOX RIDGE BR4"),
    )
    assert [each["conditions"]["at"] for each in run.readings(STAFF, verdict="fail")] == [
        "Alder Flat"
    ]
    failed = [each["name"] for each in run.readings(PLATE, verdict="fail")]
    assert failed == ["lock plate", "far plate, read backwards"]


def test_a_missing_inscription_or_finding_is_not_tested(tmp_path):
    run = loop_with(
        tmp_path,
        ("        inscription: BOX RIDGE BR4 (to ALDER FLAT)\n", ""),
        (f"  {PLATE}:\n", "#"),
    )
    assert (run.verdicts[STAFF], run.verdicts[PLATE]) == ("not-tested", "not-tested")
    assert "Box Ridge" in run.requirement(STAFF)["reason"]
