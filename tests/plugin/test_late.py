"""Corrections, findings and photographs that join a run before it is signed."""

import datetime
from decimal import Decimal

import pytest
from PIL import Image

from tests.reporting.support import pages, reading
from trackproof import issuing
from trackproof.cli import main
from trackproof.errors import InputError
from trackproof.evidence.record import Typed
from trackproof.evidence.retyping import takes_figures, with_figures
from trackproof.evidence.run_folder import alterations
from trackproof.plugin.late.corrections import correct_reading, correctable_readings
from trackproof.plugin.late.findings import add_finding, open_findings
from trackproof.plugin.late.photographs import add_photograph
from trackproof.workspace import Workspace

from .people import INSULATION, SECOND, values

WHO = ("--by", "The tester", "--reason", "The notebook says so")
ON_PAPER = """\
  - {id: TOY-3, clause: '3', title: Locks, force: shall, methods: [inspect], checks: C}
  - {id: TOY-4, clause: '4', title: Papers, force: shall, methods: [document], checks: C,
     items: {manual: The manual}}
"""
FINDINGS = """
    @requirement("TOY-1")
    def test_power(bench, measure):
        measure("power", watts(40))

    @findings
    def test_findings(measure, question):
        measure.finding(question)
"""


@pytest.fixture
def slipped(toy, person):
    toy.catalogue(SECOND)
    toy.plan(INSULATION)
    person.types("5.00", "yes", "600", "yes", "down")
    assert toy.run() == 1
    return toy


@pytest.fixture
def on_paper(toy):
    toy.catalogue(ON_PAPER)
    toy.plan(FINDINGS)
    toy.write("manual.txt", "How to maintain it.")
    return toy


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_corrected_run_is_signed_and_verified_and_then_final(slipped):
    out, ended = slipped.out, slipped.record["finished"]
    assert main(["correct", str(out), "--reading", "1", "--value", "0,5 GΩ", *WHO]) == 0
    assert (slipped.record["verdict"], values(slipped.first)) == ("compliant", [500, 600])
    assert slipped.record["finished"] == ended
    Image.new("CMYK", (60, 40)).save(slipped.root / "plate.jpg")
    add_photograph(out, slipped.root / "plate.jpg")
    keys = slipped.root / "keys"
    first, *rest = pages(
        issuing.sign(out, Workspace(), issuing.throwaway_identity(keys)).read_bytes()
    )
    assert "5.0 ± 1.4 MΩ (fail) became 500 ± 29 MΩ (pass)" in first and "The notebook" in first
    assert "Photograph 1. Plate" in " ".join(rest)
    assert main(["verify", str(out), "--trust", str(keys / "ca.pem")]) == 0
    with pytest.raises(InputError, match="is signed"):
        correct_reading(out, 2, "50", "The tester", "No reason")


def test_only_typed_readings_are_offered_and_a_refusal_changes_nothing(slipped):
    offered = [(each.number, each.takes) for each in correctable_readings(slipped.out)]
    assert offered == [(1, "number"), (2, "number"), (3, "state")]
    before = contents(slipped.out)
    for number, value, person in [
        (4, "1", "A"),
        (1, "5 V", "A"),
        (1, "1;2", "A"),
        (1, "5", "A"),
        (1, "9.9e37", "A"),
        (1, "500", " "),
    ]:
        with pytest.raises(InputError):
            correct_reading(slipped.out, number, value, person, "A slip")
    assert contents(slipped.out) == before


def test_an_edited_record_is_not_laundered(slipped):
    path = slipped.out / "results.json"
    path.write_bytes(path.read_bytes().replace(b'"non-compliant"', b'"compliant"'))
    with pytest.raises(InputError, match="differs from the journal"):
        correct_reading(slipped.out, 1, "500", "A", "A slip")


def test_a_corrected_state_does_not_pass_the_steps_that_the_plan_left_out(toy, person):
    toy.catalogue(SECOND)
    toy.plan(INSULATION)
    person.types("500", "600", "up", "yes")
    assert toy.run() == 1
    person.types("3", "Down", "The tester", "Pressed the wrong key")
    assert main(["correct", str(toy.out)]) == 0
    assert toy.record["requirements"][1]["verdict"] == "not-tested"
    person.types("down")
    assert toy.run("--resume") == 0
    assert [each.number for each in correctable_readings(toy.out)] == [1, 2, 3, 4]


def test_a_reading_from_a_capture_is_never_typed(toy, person):
    toy.plan("""
        @requirement("TOY-1")
        def test_peak(bench, measure):
            bench.operator.ask(Request("range", "Range?", "number", unit="W"))
            trace = Waveform(np.zeros(9), 1e-3)
            measure("power", watts(70, by_hand=True, trace=trace))
            measure("power", watts(70, by_hand=True, instrument="supply"))
            bench.operator.ask(Request("file", "Which file?", "file"))
            measure("power", watts(70, by_hand=True))
    """)
    person.types("100", "unit.yaml")
    assert (toy.run(), correctable_readings(toy.out)) == (1, [])


@pytest.mark.parametrize(("figure", "least"), [("500", 100), ("0.5", 1)])
def test_an_uncertainty_of_unknown_make_up_never_shrinks(figure, least):
    typed = Typed(number=1, answers={}, numbers=True)
    before = reading(value=5, uncertainty=1.96, budget={"meter": 1}, typed=typed, upper=60)
    after = with_figures(before, [Decimal(figure)], "non-binary")
    assert after.budget == {"meter": least}
    assert not takes_figures(before.model_copy(update={"value": 0}))


def test_findings_join_in_any_order_and_a_change_keeps_both(on_paper):
    out, manual = on_paper.out, on_paper.root / "manual.txt"
    assert on_paper.run() == 3
    assert [each.text for each in open_findings(out)] == ["Locks", "The manual"]
    with pytest.raises(InputError, match="without a document"):
        add_finding(out, "TOY-4/manual", True, "The inspector")
    add_finding(out, "toy-4/manual", True, "The inspector", evidence=[manual])
    assert add_finding(out, "TOY-3", False, "The inspector").verdict == "non-compliant"
    with pytest.raises(InputError, match="already has the finding"):
        add_finding(out, "TOY-3", True, "The inspector")
    with pytest.raises(InputError, match="future"):
        add_finding(out, "TOY-3", True, "A", date=datetime.date(2999, 1, 1), reason="R")
    flags = ["--complies", "--inspector", "The chief", "--reason", "A lock was fitted"]
    assert main(["finding", str(out), "TOY-3", *flags]) == 0
    record = on_paper.record
    assert record["verdict"] == "compliant" and "dossier/manual.txt" in record["evidence"]
    assert record["corrections"][0]["before"]["observed"] == "does not comply"
    assert not any(each["earlier_attempts"] for each in record["requirements"])
    assert (open_findings(out), alterations(out)) == ([], [])


@pytest.mark.parametrize("late", [False, True])
def test_the_inspector_is_asked_for_once(on_paper, person, late):
    if late:
        on_paper.run()
    person.types("complies", "The inspector", "", "complies", "", "manual.txt")
    assert (main(["finding", str(on_paper.out)]) if late else on_paper.run()) == 0
    found = [each["measurements"][0]["inspection"] for each in on_paper.record["requirements"][1:]]
    assert [each["inspector"] for each in found] == ["The inspector"] * 2


def test_an_edited_dossier_joins_by_resuming_with_no_bench(on_paper, monkeypatch):
    unit = (on_paper.root / "unit.yaml").read_text()

    def resume_with(**findings):
        lines = "".join(
            f"  {key}: {{inspector: I, date: 2025-01-31, finding: {text}}}\n"
            for key, text in findings.items()
        )
        on_paper.write("unit.yaml", f"{unit}dossier:\n{lines}")
        return on_paper.run("--resume")

    on_paper.run()
    monkeypatch.setattr("trackproof.bench.opening.open_bench", None)
    assert resume_with(**{"TOY-3": "does-not-comply", "TOY-4/manual": "complies"}) == 1
    whole = {"TOY-3": "complies", "TOY-4/manual": "complies, evidence: [manual.txt]"}
    assert resume_with(**whole) == 0
    assert [each["reason"] for each in on_paper.record["corrections"]] == [
        "the dossier was changed"
    ]
    add_finding(on_paper.out, "TOY-3", False, "The chief", reason="The lock broke")
    assert resume_with(**whole) == 1
    on_paper.write("unit.yaml", f"{unit}receiver_v: 30\n")
    assert on_paper.run("--resume") == 2


def test_photographs_come_from_the_equipment_file_and_the_command(on_paper):
    for name, shade in (("front.png", 1), ("a=b.jpg", 2)):
        Image.new("L", (9, 9), shade).save(on_paper.root / name)
    unit = (on_paper.root / "unit.yaml").read_text()
    on_paper.write("unit.yaml", f"{unit}photographs: [front.png]\n")
    on_paper.run("--photo", "a=b.jpg=The set-up", "--serial", "0124")
    assert [(each["file"], each["caption"]) for each in on_paper.record["photographs"]] == [
        ("photographs/front.png", "front (another unit: serial 0123)"),
        ("photographs/a-b.jpg", "The set-up"),
    ]


def test_a_number_that_steered_the_plan_does_not_pass_the_steps_left_out(toy, person):
    toy.plan("""
        @requirement("TOY-1")
        def test_power(bench, measure):
            typed = float(bench.operator.ask(Request("w", "Power?", "number", unit="W")))
            if measure("power", watts(typed, by_hand=True)).verdict == "pass":
                measure("power", watts(70))
    """)
    person.types("400", "yes")
    assert toy.run() == 1
    assert correct_reading(toy.out, 1, "40", "The tester", "A slip").verdict == "incomplete"
