import pytest

from tests.support import results
from trackproof import issuing
from trackproof.cli import main
from trackproof.errors import InputError
from trackproof.inputs.serials import read_serials

from .people import BY_HAND, POWER


@pytest.fixture(autouse=True)
def _plan(toy):
    toy.plan(POWER)


def test_each_unit_has_a_folder_and_there_is_one_passphrase(toy, monkeypatch, capsys):
    unlocked = []
    monkeypatch.setattr(issuing, "load_signer", lambda *_: unlocked.append(1) or "signer")
    monkeypatch.setattr(issuing, "sign", lambda folder, *_: (folder / "report.pdf").touch())
    assert main(["run", "toy", *toy.flags()[:-1], "--serials", "007, BAD,../x"]) == 1
    found = {path.name: results(path)["item"]["serial"] for path in toy.out.iterdir()}
    assert found == {"007": "007", "BAD": "BAD", "x": "../x"} and unlocked == [1]
    assert "Delivery: 2 compliant (SIMULATED), 1 non-compliant" in capsys.readouterr().out


def test_no_unit_is_tested_until_somebody_has_connected_it(toy, person):
    toy.write("bench.yaml", BY_HAND)
    delivery = ("--serials", "A,B", "--uncalibrated", "A trial")
    person.types("", "", "", "cannot")
    assert toy.run(*delivery) == 3
    assert [path.name for path in toy.out.iterdir()] == ["A"]
    said = person.screen
    assert said.rindex("The supply is off") < said.index("serial number B, in place")
    first = results(toy.out / "A")
    assert toy.run(*delivery) == 2
    person.types("", "")
    assert toy.run(*delivery, "--resume") == 0
    assert results(toy.out / "A") == first and results(toy.out / "B")["verdict"] == "compliant"


def test_a_serial_with_a_comma_is_still_one_unit(toy):
    assert (toy.run("--serial", "TX 1, RX 2"), toy.record["item"]["serial"]) == (0, "TX 1, RX 2")


@pytest.mark.parametrize("serials", ["A,a", "A/1,A-1", ",", "absent.txt"])
def test_a_doubtful_list_is_refused_before_any_test(toy, serials):
    assert toy.run("--serials", serials) == 2 and not toy.out.exists()


@pytest.mark.parametrize(
    "text",
    [
        "0012\r\n\r\nEX 7 \r\n",
        '\ufeffSerial No.;;\n"0012";;\nEX 7;;',
        "Delivery 7\n\nSerial\n0012\nEX 7\n",
        "Item,Serial number\n1,0012\n2,EX 7\n",
    ],
)
def test_a_list_as_people_save_it(tmp_path, text):
    (path := tmp_path / "delivery.csv").write_text(text, encoding="utf-8")
    assert read_serials(str(path)) == ["0012", "EX 7"]


def test_columns_need_a_heading(tmp_path):
    (path := tmp_path / "delivery.csv").write_text("1,0012\n2,0013\n")
    with pytest.raises(InputError, match="serial"):
        read_serials(str(path))
