"""Nothing but a sound reading inside its limit is a pass."""

import subprocess
import sys

import pytest

from trackproof.evidence.run_folder import alterations
from trackproof.plugin.launch import _isolated

CLIPPED = "Waveform(np.zeros(9), 1e-3, clipped=True, volt_tolerances=(Tolerance('gain', 0.01),))"
VOLTS = "Limit(clause='1', unit='V', {})"


@pytest.mark.parametrize(
    ("body", "verdict", "status"),
    [
        ("measure('power', watts(47))", "pass", 0),
        ("measure('power', watts(59.9))", "inconclusive", 3),
        ("measure('power', watts(60.1))", "inconclusive", 3),
        ("measure('power', watts(61))", "fail", 1),
        ("measure('power', watts(61)); 1 / 0", "fail", 1),
        ("measure.state('relay', 'down', 'down')", "pass", 0),
        ("measure.state('relay', 'up', 'down')", "fail", 1),
        ("measure.calculated('t', THIRD, 's', lower=THIRD, upper=THIRD)", "pass", 0),
        ("measure.calculated('t', THIRD, 's', lower=THIRD, exclusive=True)", "fail", 1),
        ("measure.calculated('t', THIRD - THIRD**90, 's', lower=THIRD)", "fail", 1),
        ("measure.calculated('t', THIRD**90, 's', upper=0)", "fail", 1),
        ("pass", "not-tested", 3),
        ("measure.note('VA', watts(47))", "not-tested", 3),
        ("measure('power', watts(47)); pytest.skip('later')", "not-tested", 3),
        ("measure('power', watts(47)); pytest.xfail('known')", "not-tested", 3),
        ("measure('power', watts(47)); measure.missing('S1', 'no column')", "not-tested", 3),
        ("measure('power', watts(47)); bench.scope", "not-tested", 3),
        ("measure('power', watts(47)); 1 / 0", "error", 3),
        ("measure('power', watts(47)); assert False", "error", 3),
        ("measure('power', watts(47)); raise SystemExit(0)", "error", 3),
        ("measure('power', watts(47)); pytest.exit('done', 0)", "not-tested", 3),
        ("measure('power', watts(float('nan')))", "error", 3),
        ("measure('power', watts(-9.9e37))", "error", 3),
        ("measure('power', watts(47, float('nan')))", "error", 3),
        ("measure('power', Reading((), 'W'))", "error", 3),
        ("measure('power', Reading((47.0,), 'W'))", "error", 3),
        ("measure('power', watts(47, bound='at-least'))", "error", 3),
        ("measure('powder', watts(47))", "error", 3),
        ("measure('power', Reading((47.0,), 'kW', (Component('meter', 1),)))", "error", 3),
        (f"measure('peak', {CLIPPED}.voltage(160), limit={VOLTS.format('upper=200')})", "error", 3),
        (f"measure('peak', {CLIPPED}.voltage(160), limit={VOLTS.format('lower=100')})", "error", 3),
        (f"measure('peak', {CLIPPED}.voltage(260), limit={VOLTS.format('upper=200')})", "fail", 1),
        ("raise NotApplicable('no points here')", "not-applicable", 3),
    ],
)
def test_verdict(toy, body, verdict, status):
    toy.plan(f"@requirement('TOY-1')\ndef test_it(bench, measure):\n    {body}\n")
    assert toy.run() == status
    assert toy.first["verdict"] == verdict
    assert (toy.first["reason"] is None) == (verdict == "pass")
    assert alterations(toy.out) == []


TWO_CORNERS = """
    @requirement("TOY-1", needs=["supply"], seconds=60, cases={"volts": [102, 138]})
    def test_power(bench, measure, volts):
        bench.power_on(volts, 50)
        bench.clock.sleep(60)
        measure("power", watts(volts / 3), load="0.2 Ω")
"""


def test_the_record_keeps_conditions_uncertainty_and_provenance(toy):
    toy.plan(TWO_CORNERS)
    assert toy.run() == 0
    record, reading = toy.record, toy.first["measurements"][1]
    assert reading["conditions"] == {"supply_v": 138, "supply_hz": 50, "load": "0.2 Ω"}
    assert (reading["value"], reading["upper"]) == (46, 60)
    assert reading["uncertainty"] == pytest.approx(0.49, abs=0.001)
    assert record["simulated"] and record["item"]["serial"] == "0123"
    assert 120 < record["bench_time_s"] < 135
    assert {"test_plans/toy/test_toy.py", "instruments/keysight_ac6800b.py"} <= set(
        record["sources"]
    )
    on_disk = {path.relative_to(toy.out).as_posix() for path in toy.out.rglob("*.*")}
    assert on_disk == {*record["evidence"], "results.json"}
    assert (toy.out / record["inputs"]["equipment"]).read_bytes() == (
        toy.root / "unit.yaml"
    ).read_bytes()
    assert "VOLT 138" in (toy.out / "transcript.txt").read_text(encoding="utf-8")


def plain_pytest(toy, *arguments):
    with _isolated(toy.root / "test_plans/toy"):
        return pytest.main(["--capture=sys", "--assert=plain", *arguments, *toy.flags()])


def timeless(value):
    if isinstance(value, list):
        return [timeless(each) for each in value]
    if not isinstance(value, dict):
        return value
    varying = ("run_id", "started", "finished", "address", "journal.jsonl", "transcript.txt")
    return {key: timeless(each) for key, each in value.items() if key not in varying}


def test_plain_pytest_gives_the_same_record(toy):
    toy.plan(TWO_CORNERS)
    assert toy.run() == 0
    first, toy.out = toy.record, toy.root / "second"
    command = [sys.executable, "-m", "pytest", "--disable-plugin-autoload", "test_plans/toy"]
    command += ["--only", "TOY-1", "--only", "toy-1", *toy.flags()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL)
    assert done.returncode == 0 and "2 passed" in done.stdout
    assert timeless(toy.record) == timeless(first)


@pytest.mark.parametrize(
    "arguments", [["test_plans/toy", "-k", "102"], ["test_plans/toy/test_toy.py::test_power[102]"]]
)
def test_leaving_out_a_corner_is_not_a_pass(toy, arguments):
    toy.plan(TWO_CORNERS)
    assert plain_pytest(toy, *arguments) == 3
    assert (toy.first["verdict"], len(toy.first["measurements"])) == ("not-tested", 1)


def test_an_ignored_file_is_refused(toy, capsys):
    toy.plan(TWO_CORNERS)
    toy.write("test_plans/toy/test_more.py", "")
    assert plain_pytest(toy, "test_plans/toy", "--ignore=test_plans/toy/test_more.py") == 2
    assert "was kept from the run" in capsys.readouterr().err


def test_a_failed_should_is_reported_and_does_not_decide(toy):
    toy.catalogue(
        "  - {id: TOY-2, clause: '2', title: T, force: should, methods: [test], checks: C}"
    )
    toy.plan(
        TWO_CORNERS
        + """
    @requirement("TOY-2")
    def test_nicety(measure):
        measure("power", watts(70))
    """
    )
    assert toy.run() == 0
    assert toy.record["requirements"][1]["verdict"] == "fail"


def test_a_requirement_with_no_test_leaves_the_run_incomplete(toy, capsys):
    toy.catalogue(
        "  - {id: TOY-2, clause: '2', title: T, force: shall, methods: [test], checks: C}"
    )
    toy.plan(TWO_CORNERS)
    assert toy.run() == 3
    assert "the plan has no test for it" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("tests", "message"),
    [
        ("def test_it(measure): pass", "must answer one requirement"),
        ("@requirement('TOY-9')\ndef test_it(measure): pass", "TOY-9 is not a requirement"),
        ("def test_it(:", "SyntaxError"),
    ],
)
def test_a_broken_plan_is_refused_before_the_run(toy, capsys, tests, message):
    toy.plan(tests)
    assert toy.run() == 2
    assert message in capsys.readouterr().err
    assert not toy.out.exists()


def test_a_dry_run_touches_nothing(toy, capsys):
    toy.plan(TWO_CORNERS)
    assert toy.run("--dry-run") == 0
    shown = capsys.readouterr().out
    assert "power: 138" in shown and "Roles needed: supply." in shown and "2 min" in shown
    assert not toy.out.exists()


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("results.json", '"value": 46.0', '"value": 45.0'),
        ("journal.jsonl", '"value":46.0', '"value":45.0'),
        ("transcript.txt", "VOLT 138", "VOLT 120"),
    ],
)
def test_an_alteration_is_named(toy, name, old, new):
    toy.plan(TWO_CORNERS)
    toy.run()
    path = toy.out / name
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    assert name in alterations(toy.out)[0]


def test_conditions_of_use_are_collected_without_repeats(toy):
    toy.plan("""
        @requirement("TOY-1", cases={"gap": [" ", "  "]})
        def test_power(measure, gap):
            measure("power", watts(40))
            measure.condition_of_use(f"Set up{gap}at 120 V.")
    """)
    assert (toy.run(), toy.record["conditions_of_use"]) == (0, ["Set up at 120 V."])
