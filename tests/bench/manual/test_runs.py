"""The real plans on the sample manual bench, worked by the virtual operator or by nobody."""

import pytest

from tests.support import results, trackproof, verdicts
from trackproof.cli import main
from trackproof.inputs.captures.rehearsal import MARK

from .support import SAMPLE


@pytest.fixture
def run(tmp_path):
    bench = tmp_path / "by-hand.yaml"
    text = f"like: {SAMPLE}\nsimulator: TCPIP0::127.0.0.1::0::SOCKET\n"
    bench.write_text(text, encoding="utf-8")

    def run(plan, *more, equipment="compliant", bench=bench):
        run.out = tmp_path / "run"
        where = ["--equipment", equipment, "--bench", str(bench), "--out", str(run.out)]
        return main(["run", plan, *where, "--no-report", *more])

    return run


def measurements(folder):
    return [each for entry in results(folder)["requirements"] for each in entry["measurements"]]


def test_a_unit_is_accepted_by_hand(run):
    assert run("acceptance") == 0
    record = results(run.out)
    assert record["simulated"] and record["verdict"] == "compliant"
    assert all(each["entered_by_hand"] for each in measurements(run.out))
    saved = {f"captures/{path.name}" for path in (run.out / "captures").iterdir()}
    assert saved and saved <= set(record["evidence"])
    assert all((run.out / name).read_bytes().startswith(MARK.encode()) for name in saved)


def test_the_generator_meter_and_chamber_are_worked_by_hand(run):
    wanted = ["SPS20-3.2.3-segments", "SPS20-3.6-steady-voltage", "SPS20-3.4-humidity"]
    run("sps20", "--only", ",".join(wanted), equipment="high-only-receiver")
    assert [verdicts(run.out)[each] for each in wanted] == ["fail", "pass", "pass"]


def test_the_sample_answers_are_the_readings(run):
    run(
        "acceptance",
        "--only",
        "SPS20-3.6-case-insulation",
        "--answers",
        "insulation",
        bench="virtual",
    )
    assert [each["value"] for each in measurements(run.out)] == [820, 760, 1200, 940]


def test_with_nobody_there_a_real_run_ends_with_nothing_tested(tmp_path):
    bench, out = tmp_path / "bench.yaml", tmp_path / "run"
    bench.write_text(f"like: {SAMPLE}\nrig: {{accuracy: {{shunt: confirmed}}}}\n", encoding="utf-8")
    options = ["--equipment", "compliant", "--bench", bench, "--out", out, "--no-report"]
    done = trackproof("run", "acceptance", *options, "--uncalibrated", "A trial")
    assert (done.returncode, set(verdicts(out).values())) == (3, {"not-tested"})
