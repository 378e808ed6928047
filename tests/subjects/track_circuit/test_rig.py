"""The rig's arithmetic, its wiring checks and its printed sheet."""

import pytest
import yaml

from tests.subjects.track_circuit.support import virtual_bench
from tests.support import ROOT
from trackproof.bench.bench_file import BenchFile
from trackproof.cli import main
from trackproof.errors import InputError
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.track_circuit.rig import parts
from trackproof.subjects.track_circuit.rig.contactors import ballast_banks, check_wiring
from trackproof.subjects.track_circuit.rig.shunts import SHUNTS, search


def siemens(length_m, ohm_km, lean):
    return sum(parts.BALLAST_BANKS[name] for name in ballast_banks(length_m, ohm_km, lean))


@pytest.mark.parametrize("length_m", [25, 50, 250, 500, 775, 1000, 3000])
def test_ballast_is_never_easier_than_was_asked(length_m):
    for ohm_km in (1, 1.5, 2.2, 10, 47, 100):
        wanted = length_m / 1000 / ohm_km
        drier, wetter = (siemens(length_m, ohm_km, lean) for lean in ("drier", "wetter"))
        assert drier - 1e-12 <= wanted <= wetter + 1e-12
        assert wetter - drier < 1 / 600


@pytest.mark.parametrize("length_m", [50, 250, 500, 1000])
def test_the_standard_wet_ballast_is_made_exactly(length_m):
    assert siemens(length_m, 1.5, "wetter") == pytest.approx(length_m / 1500)


def test_any_drop_shunt_is_bracketed_in_seven_steps():
    for truth in (0.001, *(ohms + 0.001 for ohms in SHUNTS)):
        tried = []
        below, above = search(lambda ohms, t=truth, log=tried: log.append(ohms) or ohms <= t)
        assert len(tried) == 7
        assert (below or 0) <= truth < (above or 100)
        assert None in (below, above) or SHUNTS.index(above) == SHUNTS.index(below) + 1


@pytest.mark.parametrize("near", [0.001, 0.2, 0.63, 3, 99])
def test_a_guess_changes_no_answer_and_a_good_one_saves_steps(near):
    for truth in (0.001, *(ohms + 0.001 for ohms in SHUNTS)):
        tried = []
        found = search(lambda ohms, t=truth, log=tried: log.append(ohms) or ohms <= t, near)
        assert found == search(lambda ohms, t=truth: ohms <= t)
        assert len(tried) <= (2 if found[0] == near else 14)


def check(tmp_path, real=False, **rig):
    bench = virtual_bench()
    bench["rig"] |= rig
    path = tmp_path / "bench.yaml"
    path.write_text(yaml.safe_dump(bench), encoding="utf-8")
    check_wiring(read_yaml(path, BenchFile), path, real=real)


CONFIRMED = {"shunt": "confirmed"}


@pytest.mark.parametrize(
    ("rig", "message"),
    [
        ({"contactors": {"shunt_onn": "101"}}, r"line \d+.*\n.*Did you mean 'shunt_on'"),
        ({"contacts": {"lamp": "301.0"}}, "no 'lamp'"),
        ({"accuracy": {"shunt": {"percent_of_range": 1}}}, "no range"),
        ({"relays": [{"nominal_v": 24, "operate_v": 9, "release_v": 19}]}, "releases at or above"),
        ({"real": True}, "shunt is not confirmed"),
        ({"real": True, "accuracy": CONFIRMED, "contacts": {}}, "rig_proved"),
    ],
)
def test_wiring_that_cannot_be_trusted_is_refused(rig, message, tmp_path):
    check(tmp_path, real=True, accuracy=CONFIRMED)
    with pytest.raises(InputError, match=message):
        check(tmp_path, **rig)


def test_the_sheet_gives_values_ratings_and_channels(capsys):
    assert main(["bench", "rig", "--bench", "virtual"]) == 0
    rows = {
        line.split()[0]: line.split()
        for line in capsys.readouterr().out.splitlines()
        if line.split()
    }
    assert rows.keys() >= {*parts.CONTACTORS, *parts.CONTACTS}
    assert rows["shunt_on"][1:6] == ["101", "2", "×", "100", "A,"]


def test_the_manual_counts_the_contactors():
    page = (ROOT / "docs/reference/rig.md").read_text(encoding="utf-8")
    assert f"{len(parts.CONTACTORS)} contactors" in page
