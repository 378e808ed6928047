import json
import math

import pytest

from tests.approval.test_certificates import certify
from tests.reporting.support import pages, reading
from trackproof.approval import drift


def summary(lab):
    return json.loads((lab.folder / "batch/batch.json").read_bytes())


@pytest.mark.parametrize(
    ("value", "bound", "drifted"),
    [
        (55.49, None, False),
        (55.51, None, True),
        (44.49, None, True),
        (70, "at-least", True),
        (50, "at-least", None),
        (30, "at-least", None),
    ],
)
def test_drift_is_beyond_the_tolerance_and_both_uncertainties(value, bound, drifted):
    unit, approved = reading(value=value, uncertainty=0.3, bound=bound), reading("p", 50, "W", 0.4)
    compared = drift.compare("R", unit, approved, 10)
    assert (compared and compared.drifted) == drifted


@pytest.mark.parametrize(
    ("values", "trend"),
    [
        ([9, 1, 2, 3, 4, 5, 6, 0], "rising"),
        ([6, 5, 4, 3, 2, 1], "falling"),
        ([1, 2, 3, 4, 5], None),
        ([1, 2, 3, 3, 4, 5, 6], None),
        ([1.0, 1.1, 1.2, 1.3, 1.4, 1.5], None),
    ],
)
def test_a_trend_is_six_units_that_move_one_way_by_more_than_their_uncertainty(values, trend):
    assert (
        drift.trend([drift.compare("R", reading(value=v), reading(), 10) for v in values]) == trend
    )


def test_a_batch_flags_drift_failures_and_changed_builds(lab):
    certify(lab)
    lab.unit("units/sound", 48)
    lab.unit("units/drifted", 54)
    lab.unit("units/failed", 70)
    lab.unit("units/rebuilt", item={"configuration": {"transmitter": "TX-200"}}, real=False)
    lab.command("batch", "units", "--type", "cert", "--out", "batch", exits=1, typeset=True)
    made = summary(lab)
    flags = {each["serial"][6:]: " ".join(each["flags"]) for each in made["units"]}
    assert flags["sound"] == "" and flags["drifted"].startswith("drift in power")
    assert "non-compliant" in flags["failed"] and "TX-200" in flags["rebuilt"]
    assert made["figures"][0]["units"][0]["allowed"] == pytest.approx(4.7 + 0.84 * math.sqrt(2))
    text = pages((lab.folder / "batch/report.pdf").read_bytes())
    assert all("SIMULATED" in page for page in text)
    assert "Flagged for review" in text[0] and "more than 10 %" in text[0]
    lab.command("archive", "add", "batch")


def test_the_archive_supplies_the_units_and_a_withdrawal_is_flagged(lab):
    number = certify(lab)
    for name in (lab.unit("one"), lab.unit("other", item={"model": "HV-10"})):
        lab.command("archive", "add", name)
    lab.command("batch", "--type", number, "--out", "batch")
    assert [each["serial"] for each in summary(lab)["units"]] == ["one"]
    assert summary(lab)["verdict"] == "consistent"
    refused = lab.command("batch", "other", "--type", number, "--out", "b2", exits=2)
    assert "not the approved type" in refused
    lab.command("certificate", "withdraw", number, "--reason", "Unsafe.", "--out", "notice")
    assert "withdrawn" in lab.command("batch", "--type", number, "--out", "b2", exits=1)


def test_an_unsigned_unit_is_never_passed_over(lab):
    lab.unit("units/signed")
    lab.unit("units/unsigned", signers=0)
    said = lab.command("batch", "units", "--type", lab.run("type"), "--out", "batch", exits=1)
    assert "unsigned does not verify" in said
