"""The sample tables pass their plans."""

import pytest

from tests.subjects.support import Run


@pytest.mark.parametrize(
    ("plan", "design", "count"), [("sds02", "signal-spacing", 5), ("sds09", "time-releases", 4)]
)
def test_a_sample_passes_every_requirement(tmp_path, plan, design, count):
    run = Run(tmp_path, plan, "--design", design)
    assert (run.status, run.record["verdict"], run.record["simulated"]) == (0, "compliant", False)
    assert list(run.verdicts.values()) == ["pass"] * count
    assert any("ESD-05-01" in each for each in run.record["standard"]["notices"])


@pytest.mark.parametrize(
    ("plan", "design"), [("sds02", "signal-spacing"), ("sds09", "tunnel")], ids=str
)
def test_the_samples_pass_with_the_braking_table(tmp_path, plan, design):
    assert Run(tmp_path, plan, "--design", design, "--braking", "braking").status == 0
