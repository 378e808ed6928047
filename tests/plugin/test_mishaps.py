"""Signals, kills, a full disk and a bench that misbehaves, against a bench served from here."""

import errno
import signal
import subprocess
import sys
import time

import pytest
import yaml

from tests.support import ROOT, TRACKPROOF
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.roles import Identity
from trackproof.evidence import run_folder
from trackproof.evidence.journal import Journal
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.virtual.serve import serving

posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

PLAN = """
    from pathlib import Path

    @requirement("TOY-1", needs=["supply"], cases={"corner": [1, 2, 3]})
    def test_power(bench, measure, corner):
        bench.power_on(120, 50)
        bench.contacts.set({"shunt_on"})
        measure("power", watts(70 if Path(f"hungry-{corner}").exists() else 40), corner=corner)
        while corner == 2 and Path("linger").exists():
            Path("lingering").touch()
            time.sleep(0.02)
        measure("power", watts(41), corner=corner)
"""


@pytest.fixture
def served(toy):
    toy.plan(PLAN)
    with serving(read_yaml(toy.root / "bench.yaml", BenchFile), None) as bench:
        save_bench(toy, bench.bench)
        yield bench


def save_bench(toy, bench, **changes):
    text = yaml.safe_dump(bench.model_dump(exclude_defaults=True) | changes)
    # On the wall clock, an instrument takes its real time to answer.
    toy.write("bench.yaml", text.replace("timeout_s: 0.3", "timeout_s: 5") if changes else text)


def is_safe(served):
    state = served.state()
    return not any(state["supplies"].values()) and not state["relays"]


@pytest.fixture
def linger(toy):
    """Starts a run that waits in its second test, with the supply on."""
    started = []

    def start():
        (toy.root / "linger").touch()
        command = [*TRACKPROOF, "run", "toy", *toy.flags()]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(run := subprocess.Popen(command, stdin=subprocess.DEVNULL, **pipes))
        while not (toy.root / "lingering").exists():
            assert run.poll() is None, run.communicate()
            time.sleep(0.02)
        return run

    yield start
    for run in started:
        run.kill()
        run.communicate()


def killed(toy, linger):
    run = linger()
    run.kill()
    run.wait()
    (toy.root / "linger").unlink()


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_leaves_the_bench_safe_and_the_record_kept(toy, served, linger, name):
    run = linger()
    assert not is_safe(served)
    if name == "SIGHUP":
        run.stdout.close()
        run.stderr.close()
    run.send_signal(getattr(signal, name))
    run.send_signal(signal.SIGINT)
    assert run.wait(60) == 3
    assert is_safe(served)
    assert (toy.record["verdict"], toy.record["interrupted"]) == ("incomplete", True)
    assert len(toy.first["measurements"]) == 3


@posix
def test_a_bench_that_cannot_be_made_safe_is_announced(toy, served, linger):
    run = linger()
    served.faults.remove("supply")
    run.terminate()
    assert b"THE SUPPLY MAY STILL BE ON" in run.communicate(timeout=60)[1]
    assert run.returncode == 3
    assert not served.state()["relays"]
    assert "could not be made safe" in toy.record["deviations"][0]


def test_resume_after_a_kill_and_a_torn_line(toy, served, linger):
    killed(toy, linger)
    assert not is_safe(served)
    with (toy.out / "journal.jsonl").open("ab") as journal:
        journal.write(b'{"kind":"reading","data":{"na')
    assert toy.run("--resume") == 0
    assert is_safe(served)
    assert [each["conditions"]["corner"] for each in toy.first["measurements"]] == [
        1,
        1,
        2,
        2,
        3,
        3,
    ]
    (earlier,) = toy.first["earlier_attempts"]
    assert (earlier["outcome"], len(earlier["measurements"])) == ("interrupted", 1)
    assert "keeping 1 finished test" in toy.record["deviations"][0]
    assert run_folder.alterations(toy.out) == []
    second = (toy.out / "transcript.txt").read_text(encoding="utf-8").split("# trackproof")[2]
    assert second.index("OUTP OFF") < second.index("ROUT:OPEN") < second.index("OUTP ON")


def test_a_failure_cannot_be_retried_away(toy, served, linger):
    (toy.root / "hungry-2").touch()
    killed(toy, linger)
    (toy.root / "hungry-2").unlink()
    assert toy.run("--resume") == 1
    assert {each["verdict"] for each in toy.first["measurements"]} == {"pass"}


def test_a_failure_cannot_be_cut_from_the_journal(toy, served, capsys):
    (toy.root / "hungry-3").touch()
    assert toy.run() == 1
    journal = toy.out / "journal.jsonl"
    journal.write_bytes(journal.read_bytes().partition(b'"value":70')[0])
    assert toy.run("--resume") == 2
    assert "has lost a reading" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "what"),
    [("unit.yaml", "the equipment file"), ("test_plans/toy/test_toy.py", "test_toy.py")],
)
def test_resume_refuses_changed_inputs(toy, served, capsys, name, what):
    toy.run()
    before = toy.record
    with (toy.root / name).open("a") as file:
        file.write("description: changed\n" if name == "unit.yaml" else "# changed\n")
    assert toy.run("--resume") == 2
    assert what in capsys.readouterr().err
    assert toy.record == before


def test_a_run_is_never_overwritten(toy, served, capsys):
    toy.run()
    before = toy.record
    assert toy.run() == 2
    assert "already holds a run" in capsys.readouterr().err
    assert toy.record == before


def test_a_second_run_is_refused_and_told_who_holds_the_bench(toy, served, linger, capsys):
    run, first = linger(), toy.out
    toy.out = toy.root / "second"
    assert toy.run() == 2
    message = capsys.readouterr().err
    assert str(first) in message and f"process {run.pid}" in message
    assert not is_safe(served) and not toy.out.exists()


@pytest.mark.parametrize("lines", [0, 6, 9, 17, "results.json"])
def test_a_full_disk_is_never_compliant(toy, served, monkeypatch, capsys, lines):
    written, write, save = [], Journal.write, run_folder.write_atomically

    def until_full(journal, *event):
        if len(written) == lines:
            raise OSError(errno.ENOSPC, "No space left on device")
        written.append(write(journal, *event))

    def unless_full(path, content):
        if path.name == lines:
            raise OSError(errno.ENOSPC, "No space left on device")
        save(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "write", until_full)
        patch.setattr(run_folder, "write_atomically", unless_full)
        assert toy.run() == 3
    shown = capsys.readouterr()
    assert "could not be saved" in shown.err and "COMPLIANT" not in shown.out
    assert is_safe(served) and not (toy.out / "results.json").exists()
    assert toy.run("--resume") == 0


def test_a_tripped_source_is_an_error_and_resume_repeats_only_that_test(toy, served):
    (toy.root / "hungry-1").touch()
    served.faults.inject("supply", "trip", matching="QUES:COND?", after=2)
    assert toy.run() == 3
    assert [test["outcome"] for test in toy.first["tests"]] == ["error", "finished", "finished"]
    (toy.root / "hungry-1").unlink()
    assert toy.run("--resume") == 0
    assert [each["outcome"] for each in toy.first["earlier_attempts"]] == ["error"]


def test_a_silent_instrument_stops_the_run_before_it_begins(toy, served, capsys):
    served.faults.remove("supply")
    assert toy.run() == 2
    assert "Not known to be off: supply" in capsys.readouterr().err
    assert not toy.out.exists()


def test_an_instrument_that_says_it_is_virtual_outranks_the_bench_file(toy, served):
    save_bench(toy, served.bench, simulator=None, name="Our real bench")
    toy.plan("@requirement('TOY-1')\ndef test_it(measure): measure('power', watts(40))")
    assert toy.run() == 0
    assert toy.record["simulated"]


@pytest.fixture
def seemingly_real(toy, served, monkeypatch):
    monkeypatch.setattr(Identity, "virtual", False)
    toy.plan(
        "@requirement('TOY-1', needs=['supply'])\ndef test_it(measure): measure('power', watts(40))"
    )

    def with_calibration(due):
        bench = served.bench.model_dump(exclude_defaults=True)
        if due:
            bench["instruments"]["supply"]["calibration"] = {"date": "2020-01-31", "due": due}
        bench["rig"] = {}
        save_bench(toy, served.bench, **bench | {"simulator": None})

    return with_calibration


@pytest.mark.parametrize(("due", "problem"), [(None, "no calibration"), ("2021-01-31", "was due")])
def test_calibration_stops_a_real_run_unless_a_reason_is_given(
    toy, seemingly_real, capsys, due, problem
):
    seemingly_real(due)
    assert toy.run() == 2
    assert problem in capsys.readouterr().err
    assert toy.run("--uncalibrated", "Checked against the reference meter") == 0
    assert not toy.record["simulated"]
    assert "Checked against the reference meter" in toy.record["deviations"][0]


def test_an_overdue_instrument_that_no_test_needs_is_set_aside(toy, seemingly_real):
    seemingly_real("2021-01-31")
    toy.plan("@requirement('TOY-1')\ndef test_it(measure): measure('power', watts(40))")
    assert toy.run() == 0
    assert toy.record["deviations"] == [
        "The supply was not used: it was due for calibration on 2021-01-31."
    ]
    toy.out = toy.root / "undeclared"
    toy.plan("@requirement('TOY-1')\ndef test_it(bench): bench.power_on(120, 50)")
    assert toy.run() == 3 and "was due for calibration" in toy.first["reason"]


def test_a_silent_source_that_no_test_needs_raises_the_alarm_only(toy, served, capsys):
    served.faults.remove("supply")
    toy.plan("@requirement('TOY-1')\ndef test_it(measure): measure('power', watts(40))")
    assert toy.run() == 0
    assert capsys.readouterr().err.count("THE SUPPLY MAY STILL BE ON") == 2
    assert "not known to be off" in toy.record["deviations"][0]


def test_a_calibrated_bench_runs_with_no_deviation(toy, seemingly_real, capsys):
    seemingly_real("2999-01-31")
    assert toy.run() == 0
    assert toy.record["deviations"] == []
    assert "will name no laboratory" in capsys.readouterr().out


def test_a_jumping_clock_never_times_a_real_instrument(toy, seemingly_real, capsys):
    assert toy.run() == 2
    assert "cannot time a real instrument" in capsys.readouterr().err


def test_a_sample_dossier_never_reaches_a_real_run(toy, seemingly_real, capsys):
    seemingly_real("2999-01-31")
    toy.catalogue(
        "  - {id: TOY-2, clause: '2', title: T, force: shall, methods: [document], checks: C}"
    )
    toy.plan("@findings\ndef test_it(measure, question): measure.finding(question)")
    sample = ROOT / "fixtures/equipment/evidence/surge-certificate.txt"
    toy.write("ours.txt", sample.read_text("utf-8"))
    finding = "{finding: complies, inspector: Inspector, date: 2025-01-31, evidence: [ours.txt]}"
    toy.write("unit.yaml", f"{{supplier: S, model: M, serial: 1, dossier: {{TOY-2: {finding}}}}}")
    assert toy.run() == 2
    assert "fictional sample document" in capsys.readouterr().err
