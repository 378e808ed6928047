"""Finding drivers, checking their entries, and adding one as the manual says."""

import re

import pytest

from tests.bench.visa.support import LOOPBACK
from tests.support import ROOT
from trackproof import BenchFault, InputError
from trackproof.bench.bench_file import BenchFile, InstrumentEntry
from trackproof.bench.visa import loader
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.workspace import Workspace

ADDRESS = LOOPBACK.format(0)
MANUAL_PAGE = (ROOT / "docs/reference/instruments.md").read_text(encoding="utf-8")


def entry(driver, **rest):
    return InstrumentEntry(driver=driver, address=ADDRESS, **rest)


def workspace_with(folder, **files):
    (folder / "instruments").mkdir()
    for name, text in files.items():
        (folder / "instruments" / f"{name}.py").write_text(text, encoding="utf-8")
    return Workspace(folder)


@pytest.mark.parametrize(
    ("driver", "address", "more", "line", "words"),
    [
        ("keysight_infinivision", ADDRESS, "", 4, "Did you mean 'keysight_infiniivision'"),
        ("../../conftest", ADDRESS, "", 4, "there is no driver"),
        ("_scope", ADDRESS, "", 4, "there is no driver"),
        ("espec", ADDRESS, "", 4, "keysight_infiniivision, rigol_ds1000z, tektronix_mso, manual"),
        ("rigol_ds1000z", "TCPIP0::<scope-address>::INSTR", "", 5, "placeholder"),
        ("rigol_ds1000z", "127.0.0.1", "", 5, "not a VISA address"),
        ("rigol_ds1000z", LOOPBACK.format("port"), "", 5, "not a VISA address"),
        ("keysight_infiniivision", LOOPBACK.format(5024), "", 5, "Use port 5025"),
        ("rigol_ds1000z", ADDRESS, "options: {probe_ration: 10}", 6, "mean 'probe_ratio'"),
        ("rigol_ds1000z", ADDRESS, "options: {probe_ratio: '10;*RST'}", 6, "1 to 10000"),
        ("rigol_ds1000z", ADDRESS, "options: {probe_ratio: 0}", 6, "1 to 10000"),
        ("rigol_ds1000z", ADDRESS, "options: {probe_ratio: nan}", 6, "1 to 10000"),
        ("rigol_ds1000z", ADDRESS, "options: {baud: 9601}", 6, "one of 1200, 2400"),
        ("rigol_ds1000z", ADDRESS, "accuracy: {verticle: confirmed}", 6, "mean 'vertical'"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_cure(tmp_path, driver, address, more, line, words):
    path = tmp_path / "bench.yaml"
    text = f"name: B\ninstruments:\n  scope:\n    driver: {driver}\n    address: {address}\n"
    path.write_text(f"{text}    {more}\n", encoding="utf-8")
    scope = read_yaml(path, BenchFile).instruments["scope"]
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        loader.check_entry("scope", scope, Workspace(), path)
    assert (caught.value.file, caught.value.place) == (path, f"line {line}")


def test_names_and_numbers_as_people_type_them(scripted):
    typed = {"options": {"Amplifier Gain": "12,5"}, "accuracy": {"Amplifier": {"absolute": 7}}}
    generator, _ = scripted("generator", "Keysight-33500B.py", {}, **typed)
    assert generator.option["amplifier_gain"] == 12.5
    assert generator.tolerance("amplifier").absolute == 7
    assert loader.unconfirmed("generator", entry("keysight_33500b", **typed), Workspace()) == [
        "amplitude"
    ]


@pytest.mark.parametrize(
    ("role", "driver", "rest", "names"),
    [
        ("scope", "tektronix_mso", {}, ["vertical", "probe", "timebase"]),
        ("chamber", "espec", {"accuracy": {"temperature": "confirmed"}}, ["humidity"]),
        ("power", "yokogawa_wt310e", {}, ["voltage", "current"]),
        (
            "power",
            "yokogawa_wt310e",
            {"options": {"current_ratio": "10"}, "accuracy": {"voltage": {"absolute": 1}}},
            ["current", "current_sensor"],
        ),
        ("switch", "keysight_34970a", {}, []),
    ],
)
def test_what_a_real_run_must_confirm(role, driver, rest, names):
    assert loader.unconfirmed(role, entry(driver, **rest), Workspace()) == names


@pytest.mark.parametrize(
    ("role", "driver", "reply", "model", "serial"),
    [
        (
            "scope",
            "keysight_infiniivision",
            "AGILENT TECHNOLOGIES,MSO-X 3014A,MY5,02.35",
            "MSO-X 3014A",
            "MY5",
        ),
        ("supply", "chroma_61600", "Chroma ATE,61604,001060,1.25,1.34,1.20", "61604", "001060"),
        ("supply", "chroma_61600", "Chroma ATE 61600,123456,01.00,01.01", "61600", "123456"),
        ("power", "yokogawa_wt310e", "YOKOGAWA,WT310E,123456789A,F1.01", "WT310E", "123456789A"),
        ("switch", "keysight_34970a", "HEWLETT-PACKARD,34970A,0,13-2-2", "34970A", ""),
        (
            "switch",
            "keysight_34970a",
            "Agilent Technologies,34972A,MY49018071,1.16",
            "34972A",
            "MY49018071",
        ),
        ("chamber", "watlow_f4t", '"Watlow Electric","F4T1L4E",38505,"4.08"', "F4T1L4E", "38505"),
    ],
)
def test_identities(scripted, role, driver, reply, model, serial):
    identity = scripted(role, driver, {"*IDN?": reply})[0].identify()
    assert (identity.model, identity.serial, identity.virtual) == (model, serial, False)


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ("Keysight,AC6801A,JP1,A.01", "wrong model"),
        ("Keysight,AC6801B,JP2,A.01", "wrong serial number: the bench file says jp1, but JP2"),
    ],
)
def test_the_wrong_instrument_is_never_sent_a_command(scripted, reply, words):
    supply, script = scripted("supply", "keysight_ac6800b", {"*IDN?": reply}, serial="jp1")
    for action in (supply.identify, supply.make_safe, lambda: supply.switch_on(120, 50)):
        with pytest.raises(BenchFault, match=words):
            action()
    assert set(script.sent) == {"*IDN?"}


def test_a_workspaces_driver_wins_and_may_build_on_the_built_in_ones(tmp_path):
    own = "from .keysight_34970a import Keysight34970A\nclass Own(Keysight34970A): pass\n"
    workspace = workspace_with(tmp_path, keysight_daq970a=own)
    assert loader.driver_class("keysight_daq970a", workspace).__name__ == "Own"
    assert loader.driver_class("keysight_daq970a", Workspace()).__name__ == "KeysightDaq970A"
    files = loader.driver_files(entry("keysight_daq970a"), workspace)
    assert files[0] == tmp_path / "instruments/keysight_daq970a.py"
    assert {ROOT / "instruments" / n for n in ("keysight_34970a.py", "_switch_unit.py")} < set(
        files
    )


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("\ndef broken(:\n", "line 2: the driver cannot be loaded: SyntaxError"),
        ("\n\nimport absent_module\n", "line 3: the driver cannot be loaded"),
        ("", "defines 0 drivers"),
        (
            "from trackproof import Driver, Meter\nclass Own(Driver, Meter): description = 'x'\n",
            "lacks identity_pattern, read",
        ),
    ],
)
def test_a_broken_driver_gets_a_message(tmp_path, source, words):
    workspace = workspace_with(tmp_path, own=source)
    with pytest.raises(InputError, match=words):
        loader.check_entry("meter", entry("own"), workspace, None)
    with pytest.raises(InputError, match="cannot play this role"):
        loader.check_entry("meter", entry("espec"), workspace, None)


def test_the_manuals_example_works_when_dropped_into_instruments(tmp_path, scripted):
    page = (ROOT / "docs/development/adding-a-driver.md").read_text(encoding="utf-8")
    (source,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    workspace = workspace_with(tmp_path, example_dm100=source)
    replies = {"*IDN?": "Example Instruments,DM100,42,1.0", "READ?": ["24.1", "24.3", "9.9E+37"]}
    meter, script = scripted("meter", "example_dm100", replies, workspace=workspace)
    meter.prepare()
    reading = meter.read("dc volts", 50, repeats=2)
    assert (reading.value, reading.unit, len(reading.budget)) == (pytest.approx(24.2), "V", 1)
    assert script.commands == ["*CLS", "*RST", "FUNC VOLT:DC", "RANG 100"]
    with pytest.raises(BenchFault, match="over its range"):
        meter.read("dc volts", 50)


@pytest.mark.parametrize("name", loader.driver_names(Workspace()))
def test_the_manual_gives_each_drivers_options_and_accuracies_and_its_limits(name):
    kind = loader.driver_class(name, Workspace())
    (row,) = [line for line in MANUAL_PAGE.splitlines() if line.startswith(f"| `{name}` ")]
    assert "| no |" in row
    for key in (*kind.accuracy, *(key for key in kind.options if not key[-1].isdigit())):
        assert f"`{key}`" in MANUAL_PAGE
