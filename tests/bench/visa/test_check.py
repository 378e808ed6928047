"""`trackproof bench check`, as a technician meets it."""

import datetime
import socket

import pytest

from tests.bench.visa.support import LOOPBACK
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.lock import bench_locked
from trackproof.cli import main
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.virtual.serve import serving
from trackproof.workspace import Workspace

METER = b"Keysight Technologies,34465A,MY54505281,A.03.00"
TODAY = datetime.date.today()
CALIBRATED = f"calibration: {{date: 2020-01-01, due: {TODAY}}}"
CONFIRMED = "accuracy: {dc_volts: confirmed, ac_volts: confirmed, ohms: {absolute: 0.001}}"


@pytest.fixture
def check(tmp_path, capsys):
    def check(bench):
        status = main(["bench", "check", "--bench", str(bench)])
        said = capsys.readouterr()
        return status, " ".join((said.out + said.err).split())

    return check


@pytest.fixture
def bench_with(tmp_path):
    def write(address, *lines, role="meter", driver="keysight_34465a", rig=""):
        entry = "\n    ".join((f"driver: {driver}", f"address: {address}", *lines))
        path = tmp_path / "bench.yaml"
        path.write_text(f"name: B\ninstruments:\n  {role}:\n    {entry}\n{rig}", encoding="utf-8")
        return path

    return write


def test_a_sound_bench_is_ready_and_only_its_identity_is_asked(check, bench_with, peer):
    meter = peer(lambda line: METER + b"\r\n")
    status, said = check(bench_with(meter.address, "serial: MY54505281", CALIBRATED, CONFIRMED))
    assert (status, set(meter.heard)) == (0, {"*IDN?"})
    assert f"meter ok {METER.decode()}" in said and "The bench is ready" in said
    assert "Not on this bench: supply," in said and "SIMULATED" not in said


@pytest.mark.parametrize(
    ("reply", "lines", "words"),
    [
        (b"RIGOL TECHNOLOGIES,DM3068,DM1,01\n", [], "wrong model: this driver is for the Keysight"),
        (METER + b"\n", ["serial: MY1"], "the bench file says MY1, but MY54505281 answers"),
        (METER + b"\r", ["timeout_s: 0.2"], "Set the instrument's terminator to LF"),
        (b"", ["timeout_s: 0.05"], "no answer within 0.05 s"),
        (b"\xf8\x1b[2J\n", ["timeout_s: 0.2"], r"'\xf8\x1b[2J' is not the identity of this model"),
    ],
    ids=["model", "serial", "terminator", "silence", "baud rate"],
)
def test_a_fault_of_the_link_is_named(check, bench_with, peer, monkeypatch, reply, lines, words):
    monkeypatch.setattr("trackproof.bench.clock.WallClock.sleep", lambda *_: None)
    status, said = check(bench_with(peer(lambda _: reply).address, *lines, CALIBRATED, CONFIRMED))
    assert status == 2
    assert words in said and "meter FIX" in said and "To fix: 1." in said


def test_everything_wrong_is_listed_at_once(check, bench_with, monkeypatch):
    monkeypatch.setattr("trackproof.bench.clock.WallClock.sleep", lambda *_: None)
    overdue = "calibration: {date: 2020-01-01, due: 2021-01-01}"
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        status, said = check(bench_with(LOOPBACK.format(unused.getsockname()[1]), overdue))
    assert status == 2 and "To fix: 5." in said
    assert "Check its power" in said and "was due for calibration on 2021-01-01" in said
    assert "`ohms` is unconfirmed: ±(0.01 % of reading + 0.004 % of range)" in said


def test_a_real_instrument_cannot_run_on_a_simulators_clock(check, bench_with, peer):
    meter = peer(lambda line: METER + b"\n")
    status, said = check(bench_with(meter.address, rig=f"simulator: {LOOPBACK.format(1)}"))
    assert status == 2 and "delete the `simulator` line" in said


def test_the_virtual_bench(check):
    status, said = check("virtual")
    assert status == 0 and "SIMULATED" in said and "FIX" not in said


def test_the_automatic_sample_opens_nothing_and_lacks_only_what_a_laboratory_must_give(
    check, monkeypatch
):
    monkeypatch.setattr("pyvisa.ResourceManager", lambda *_: pytest.fail("it was opened"))
    status, said = check("automatic")
    sample, virtual = (
        read_yaml(Workspace().fixture("benches", name), BenchFile)
        for name in ("automatic", "virtual")
    )
    assert status == 2 and said.count("is a placeholder") == len(sample.instruments)
    assert "has no calibration recorded" in said and "shunt is not confirmed" in said
    assert sample.rig == virtual.rig


def test_a_channel_with_no_card_behind_it(check, bench_with):
    rig = "rig:\n  contactors: {shunt_on: '305'}\n"
    switch = {"role": "switch", "driver": "keysight_daq970a", "rig": rig}
    with serving(read_yaml(bench_with(LOOPBACK.format(0), **switch), BenchFile), None) as served:
        status, said = check(bench_with(served.bench.instruments["switch"].address, **switch))
    assert status == 2 and "it has no relay at (@305)" in said


def test_a_bench_in_use_is_left_alone(check, bench_with, peer):
    meter = peer(lambda line: METER + b"\n")
    path = bench_with(meter.address)
    with bench_locked(read_yaml(path, BenchFile), "the run in runs/first"):
        status, said = check(path)
    assert (status, list(meter.heard)) == (2, []) and "the run in runs/first" in said


def test_the_rig_sheet_is_printed(capsys):
    assert main(["bench", "rig"]) == 0
    assert "shunt_on" in capsys.readouterr().out
