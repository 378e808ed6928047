import csv
import json

import pytest

from tests.inputs.dialects import PLAIN, TIMES, VOLTS, rows
from tests.inputs.saving import saved
from tests.inputs.signals import train
from tests.support import ROOT, SHARED, needs_shared
from trackproof.cli import main

PULSES, REAL = SHARED / "captures/pulses", SHARED / "captures/real"


@pytest.fixture
def analyse(capsys):
    def run(*arguments, status=0):
        assert main(["analyse", *map(str, arguments)]) == status
        printed = capsys.readouterr()
        if status:
            return printed.err
        return json.loads(printed.out) if "--json" in arguments else printed.out

    return run


def results(figures):
    return [limit["result"] for limit in figures["limits"]]


@needs_shared
def test_other_peoples_exports_give_their_index_values(analyse):
    with (REAL / "index.tsv").open(encoding="utf-8") as file:
        index = list(csv.DictReader(file, delimiter="\t"))
    assert len(index) == 13
    for entry in index:
        if "NEGATIVE CASE" in entry["quirk"]:
            reason = "spectrum" if "spectrum" in entry["quirk"] else "no time column"
            assert reason in analyse(REAL / entry["file"], status=2).partition(": ")[2]
            continue
        found = analyse(REAL / entry["file"], "--json")
        assert found["samples"] == int(entry["samples"])
        assert found["sample_interval_s"] == pytest.approx(float(entry["dt_s"]), rel=1e-5)
        assert found["start_s"] == pytest.approx(float(entry["t0_s"]), rel=1e-5)
        assert found["pulses"] is None
        for channel, stated in zip(
            found["channels"], entry["channel_min_max"].split("; "), strict=True
        ):
            name, span = stated.split(": ")
            assert channel["name"] == name
            ends = [float(end) for end in span.split(" .. ")]
            assert [channel["min_v"], channel["max_v"]] == pytest.approx(ends, rel=1e-6)
            assert channel["clipped"] == ("CLIPPED" in entry["quirk"])


@needs_shared
def test_reference_pulse_trains(analyse):
    expected = json.loads((PULSES / "expected.json").read_text(encoding="utf-8"))
    del expected["tolerance"]
    assert len(expected) == 5
    for name, right in expected.items():
        found = analyse(PULSES / name, "--json")["pulses"]
        for key in ("count", "polarity", "clipped"):
            assert found[key] == right[key]
        for key in ("high_peak_v", "low_peak_v"):
            assert found[key] == pytest.approx(right[key], abs=1)
        assert found["longest_interval_s"] == pytest.approx(right["longest_interval_s"], abs=0.001)


def test_figures_stand_beside_the_limits(analyse, tmp_path):
    lines = [" ".join(line.split()) for line in analyse(saved(tmp_path, PLAIN)).splitlines()]
    assert "2 pulses on CH1, positive polarity" in lines
    assert f"3.2.1 high pulse peak {VOLTS.max():g} V at most 200 V within" in lines
    assert "3.2.2 longest gap between pulses 0.1 s at most 0.5 s within" in lines


@pytest.mark.parametrize(
    ("volts", "expected"),
    [
        (VOLTS, ["within"] * 4),
        (2 * VOLTS, ["outside", "within", "within", "within"]),
        (VOLTS.clip(None, 90), ["cannot tell", "within", "cannot tell", "cannot tell"]),
        (VOLTS * (TIMES < 0.05), ["within", "cannot tell", "within", "within"]),
    ],
    ids=["sound", "tall", "clipped", "one pulse"],
)
def test_only_a_sound_figure_is_called_within(analyse, tmp_path, volts, expected):
    path = saved(tmp_path, rows("{t:.4f},{v:g}", volts=volts))
    assert results(analyse(path, "--json")) == expected


def test_an_offset_is_shown_and_counts_against_the_limit(analyse, tmp_path):
    shown = analyse(saved(tmp_path, rows("{t:.4f},{v:g}", volts=VOLTS + 90)))
    assert "90 V offset" in shown
    assert f"the trace reaches {VOLTS.max() + 90:.4g} V" in shown
    assert "OUTSIDE" in shown


def test_a_coarse_record_cannot_vouch_for_the_peak_and_silence_is_a_gap(analyse, tmp_path):
    found = analyse(saved(tmp_path, rows("{t:.4f},{v:g}", *train([0.1, 0.4], 1.2, 5e-4))), "--json")
    assert results(found)[:2] == ["cannot tell", "outside"]
    assert found["pulses"]["longest_interval_s"] == pytest.approx(0.8, abs=0.001)


def test_the_channel_is_the_tallest_unless_named(analyse, tmp_path):
    text = "Time (s),CH1 (V),CH2 (V),CH3 (mV)\n" + rows("{t:.4f},0,{v:g},{v:g}")
    path = saved(tmp_path, text)
    assert analyse(path, "--json")["pulses"]["channel"] == "CH2"
    for name in ("ch3", "3"):
        found = analyse(path, "--json", "--channel", name)["pulses"]
        assert found["high_peak_v"] == pytest.approx(VOLTS.max() / 1000)
    assert "No pulse train on CH1" in analyse(path, "--channel", "CH1")
    assert "'CH1', 'CH2', 'CH3'" in analyse(path, "--channel", "4", status=2)


def test_the_plot_shows_the_figures(analyse, tmp_path):
    path = saved(tmp_path, PLAIN.replace("CH1", r"$\oops$"))
    analyse(path, "--plot", tmp_path / "plots/pulses.svg")
    picture = (tmp_path / "plots/pulses.svg").read_text(encoding="utf-8")
    assert "(at most 200 V): within" in picture
    assert "low segment" in picture
    assert ".png, .svg, .pdf" in analyse(path, "--plot", path, status=2)


def test_the_manual_shows_what_the_sample_gives(analyse):
    shown = (ROOT / "docs/technician/analyse.md").read_text(encoding="utf-8").split("```text\n")[1]
    assert shown.partition("```")[0] in analyse(ROOT / "fixtures/captures/simulated.csv")


def test_a_missing_file_is_named(analyse, tmp_path):
    assert "absent.csv: there is no such file" in analyse(tmp_path / "absent.csv", status=2)
