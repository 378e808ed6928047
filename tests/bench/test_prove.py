"""`trackproof bench prove`, on virtual benches with faults of the kind that a new one has."""

import re

import pytest
import yaml

from tests.bench.visa.support import LOOPBACK
from tests.subjects.track_circuit.support import ONE_CIRCUIT, run, virtual_bench
from tests.support import ROOT
from trackproof.bench.bench_file import BenchFile
from trackproof.cli import main
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.virtual.dialects.instrument import Scpi
from trackproof.virtual.dialects.keysight_ac6800b import KeysightAC6800B
from trackproof.virtual.dialects.syntax import Refusal
from trackproof.virtual.serve import serving
from trackproof.virtual.track_circuit.empty_rig import EmptyRig
from trackproof.virtual.track_circuit.parameters import Mishaps
from trackproof.virtual.world import Mains


class Watched(EmptyRig):
    highest_supply_v = highest_amplifier_v = 0

    def set_supply(self, role, mains):
        super().set_supply(role, mains)
        self.highest_supply_v = max(self.highest_supply_v, mains.volts if mains else 0)

    def set_generator(self, signal):
        super().set_generator(signal)
        if hasattr(signal, "volts"):
            self.highest_amplifier_v = max(self.highest_amplifier_v, abs(signal.volts).max())
        elif signal:
            peak = 2**0.5 * signal.rms_v + abs(signal.offset_v)
            self.highest_amplifier_v = max(self.highest_amplifier_v, peak)


@pytest.fixture
def prove(tmp_path, capsys):
    """`truth` is the bench as it is built, and `claims` what its file wrongly says."""

    def prove(truth=None, claims=None, mishaps=None, spoil=lambda served: None):
        (path := tmp_path / "bench.yaml").write_text(
            yaml.safe_dump(truth or virtual_bench()), encoding="utf-8"
        )
        bench = read_yaml(path, BenchFile)
        world, out = Watched(bench.rig, mishaps), tmp_path / "proof.txt"
        with serving(bench, None, world=world) as served:
            fields = served.bench.model_dump(mode="json", exclude_defaults=True)
            for role, entry in fields["instruments"].items():
                entry |= {"timeout_s": 1} | (claims or {}).get(role, {})
            path.write_text(yaml.safe_dump(fields), encoding="utf-8")
            spoil(served)
            served.status = main(["bench", "prove", "--bench", str(path), "--out", str(out)])
            served.left = served.state()
        said = capsys.readouterr()
        served.said, served.alarms = " ".join(said.out.split()), said.err
        served.transcript, served.watched = out.read_text("utf-8"), world
        return served

    return prove


def is_safe(state):
    return not (any(state["supplies"].values()) or state["relays"] or state["generator"])


def headers(transcript):
    sent = re.findall(r"^\S+ (?!operator)([a-z]+)\S* > (.*)", transcript, re.MULTILINE)
    parts = ((role, part) for role, line in sent for part in line.split(";"))
    return {(role, re.sub(r"\d", "", part.split()[0].lstrip(":"))) for role, part in parts}


def refuse(monkeypatch, *unknown):
    obey = Scpi._obey

    def picky(instrument, header, parameters):
        if header.rstrip("?") in unknown:
            raise Refusal(-113)
        return obey(instrument, header, parameters)

    monkeypatch.setattr(Scpi, "_obey", picky)


def test_it_sends_every_command_that_the_plans_send_and_stays_at_safe_levels(prove, tmp_path):
    proof = prove()
    assert proof.status == 0 and "No fault was found." in proof.said and is_safe(proof.left)
    assert 23 < proof.watched.highest_supply_v < 25 and 9 < proof.watched.highest_amplifier_v < 11
    assert "pyvisa-py" in proof.transcript and "No fault was found." in proof.transcript
    tests = "3.2.2-power 3.2.3-segments 3.2.5-dc-traction 3.4-humidity 3.6-steady-voltage"
    sent = headers(run(tmp_path, *tests.split(), enquiry=ONE_CIRCUIT).transcript)
    assert len(sent) > 100 and sent - headers(proof.transcript) == set()


def test_the_other_models(prove):
    bench = virtual_bench()
    others = {"supply": "chroma_61600", "scope": "rigol_ds1000z", "meter": "keithley_dmm6500"}
    for role, driver in (others | {"switch": "keysight_34970a", "chamber": "espec"}).items():
        bench["instruments"][role]["driver"] = driver
    assert "No fault was found." in prove(bench).said


def test_every_fault_is_reported_at_once(prove, monkeypatch):
    refuse(monkeypatch, "TIM:REF", "TRIG:SWE", "INP:CFAC", "CURR:PROT:STAT")
    claims = {
        "scope": {"options": {"probe_ratio_2": "10"}},
        "generator": {"options": {"amplifier_gain": "100"}},
    }

    def spoil(served):
        served.faults.remove("thermometer")
        served.faults.break_wire("301.3")

    mishaps = Mishaps(stuck_open=["break_a2", "earth_1r"], stuck_closed=["mast_b0"])
    proof = prove(claims=claims, mishaps=mishaps, spoil=spoil)
    assert proof.status == 2 and is_safe(proof.left)
    for words in (
        ":TIM:REF CENT it reports: Undefined header",
        ":TRIG:SWE NORM it reports: Undefined header",
        ":INP:CFAC 3 it reports",
        "CURR:PROT:STAT ON it reports",
        "probe 2 shows 2.",
        "`amplifier_gain`",
        "thermometer FIX",
        "stayed_down reads open",
        "break_a2 does not close",
        "earth_1r does not close",
        "mast_b0 is stuck closed",
    ):
        assert words in proof.said
    assert proof.said.count("does not close") == 2 and "meter ok" in proof.said


def test_a_wrong_sense_of_the_inputs(prove):
    proof = prove(claims={"switch": {"options": {}}})
    assert proof.status == 2 and "reads closed even while it is broken" in proof.said
    assert "A broken wire would read as a closed contact" in proof.said


def test_contactors_that_are_slower_than_the_bench_file_says(prove, monkeypatch):
    monkeypatch.setattr("trackproof.virtual.track_circuit.switchgear.TRAVEL_S", 0.12)
    assert "`settle_s`" in prove().said


def test_a_source_that_refuses_its_voltage_is_never_switched_on(prove, monkeypatch):
    refuse(monkeypatch, "VOLT")
    proof = prove()
    assert proof.status == 2 and "OUTP ON" not in proof.transcript


def test_a_source_that_stays_on_stops_everything_with_the_alarm(prove, monkeypatch):
    monkeypatch.setattr(KeysightAC6800B, "programmed", lambda self: Mains(120, 50))
    proof = prove()
    assert proof.status == 3 and "THE SUPPLY MAY STILL BE ON" in proof.alarms
    assert "ROUT:CLOS (" not in proof.transcript and "could not be made safe" in proof.transcript


def test_a_bench_that_is_all_by_hand_compares_what_it_can(prove):
    manual = yaml.safe_load((ROOT / "fixtures/benches/manual.yaml").read_text("utf-8"))
    proof = prove(manual | {"simulator": LOOPBACK.format(0)})
    assert proof.status == 0 and "probe 2: shows 2" in proof.said and is_safe(proof.left)


def test_probes_are_never_put_on_a_variac(tmp_path, capsys):
    out = tmp_path / "proof.txt"
    assert main(["bench", "prove", "--bench", "virtual-simple", "--out", str(out)]) == 0
    assert "not isolated" in capsys.readouterr().out and "probes 1" not in out.read_text("utf-8")


def test_nothing_is_sent_until_the_bench_is_said_to_be_empty(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bench.yaml").write_text("name: B\ninstruments: {}", encoding="utf-8")
    assert main(["bench", "prove", "--bench", "bench.yaml"]) == 2
    assert "--disconnected" in capsys.readouterr().err and not list(tmp_path.glob("*.txt"))
    assert main(["bench", "prove", "--bench", "bench.yaml", "--disconnected"]) == 3
    assert "Nothing was proved" in capsys.readouterr().out
    assert main(["bench", "prove", "--bench", "virtual", "--out", "bench.yaml"]) == 2
    assert (tmp_path / "bench.yaml").read_text("utf-8").startswith("name: B")
