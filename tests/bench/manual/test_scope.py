import numpy as np
import pytest

from trackproof.bench.manual.saved import Unfit
from trackproof.bench.operator.request import Request
from trackproof.bench.roles import Acquisition, Channel, Trigger
from trackproof.errors import BenchFault

from .support import Technician

RAILS = Channel("rails", -50, 250)
FREE = Acquisition({1: RAILS}, 1.0, 1e-3)
TRIGGERED = Acquisition(
    {1: RAILS, 3: Channel("shunt", -1, 6)}, 1.0, 1e-3, Trigger(3, 2.5, True, 0.1)
)


@pytest.fixture
def save(tmp_path):
    """Channel 1 has pulses; channel 3 steps up at `step_s`. Times count from the first sample."""

    def save(name, channels=(1,), length_s=1.2, interval_s=1e-3, peak=150, step_s=0.2, mark=","):
        times = np.arange(round(length_s / interval_s)) * interval_s
        noise = np.random.default_rng(list(name.removesuffix("-again").encode())).normal
        pulses = peak * np.clip(1 - abs(times % 0.3 - 0.1) / 0.02, 0, 1)
        traces = {1: pulses + noise(0, peak / 150, len(times)), 3: 5.0 * (times >= step_s - 1e-9)}
        path = tmp_path / f"{name}.csv"
        heading = mark.join(["Time (s)", *(f"CH{n} (V)" for n in channels)])
        rows = np.column_stack([times, *(traces.get(n, traces[1]) for n in channels)])
        np.savetxt(path, rows, "%.6f", mark, header=heading, comments="")
        return path

    return save


def test_a_saved_capture_is_measured_kept_and_marked(save):
    path = save("good")
    technician = Technician("", f'"{path}"')
    trace = technician.at("scope").capture(FREE)[1]
    assert "40 V a division, with 100 V at the centre" in technician.requests[0].text
    assert technician.kept == [path.read_text(encoding="utf-8")]
    peak = trace.voltage(trace.volts.max())
    assert (peak.by_hand, peak.bound, trace.name) == (True, None, "rails")
    assert peak.value == pytest.approx(150, abs=4)
    assert peak.budget[0].u == pytest.approx(0.02 * 400 / 3**0.5)


def test_one_file_a_channel_and_time_zero_moves_to_the_trigger(save):
    technician = Technician("", save("three", [3]), save("short", length_s=1.1), save("one"))
    order = []
    traces = technician.at("scope").capture(TRIGGERED, lambda: order.extend(technician.keys))
    assert order == ["scope.arm"]
    assert "another capture" in technician.requests[-1].text
    assert [traces[1].start_s, traces[3].start_s] == pytest.approx([-0.2, -0.2])


@pytest.mark.parametrize(
    ("asked", "way", "problem"),
    [
        (FREE, {"length_s": 0.9}, "lasts 0.9 s"),
        (FREE, {"interval_s": 2e-3}, "500 samples a second"),
        (FREE, {"channels": [2]}, "not channel 1"),
        (TRIGGERED, {"channels": [1, 3], "step_s": 5}, "never rises"),
        (TRIGGERED, {"channels": [1, 3], "step_s": 0.5}, "0.9 s after"),
    ],
)
def test_a_file_that_is_not_what_was_asked_for_is_refused(save, asked, way, problem):
    technician = Technician("", *[save("bad", **way)] * 3)
    with pytest.raises(BenchFault, match=problem):
        technician.at("scope").capture(asked)
    assert not technician.kept


def test_a_capture_serves_once_under_whatever_name(save, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("Not a capture.", encoding="utf-8")
    technician = Technician(
        "", save("first"), "", save("first-again", mark="\t"), notes, save("new")
    )
    scope = technician.at("scope")
    scope.capture(FREE)
    scope.capture(FREE)
    assert "given already" in technician.requests[-2].text
    assert "notes.txt will not do" in technician.requests[-1].text
    assert len(technician.kept) == 2


def test_a_trace_at_the_edge_of_the_screen_counts_as_clipped(save):
    assert Technician("", save("tall", peak=265)).at("scope").capture(FREE)[1].clipped


def test_a_forgotten_probe_ratio_is_queried(save):
    with pytest.raises(BenchFault, match="probe's ratio"):
        Technician("", save("tiny", peak=2.3), "cannot").at("scope").capture(FREE)


def test_a_take_that_fails_its_check_is_asked_for_again_whole(save):
    def check(traces):
        if traces[3].volts[100]:
            raise Unfit("the shunt was on too soon")

    files = save("one"), save("early", [3], step_s=0.05), save("new"), save("three", [3])
    technician = Technician(*files)
    both = Acquisition(TRIGGERED.channels, 1.0, 1e-3)
    technician.at("scope").saved(both, Request("probe", "Probe the rails."), "Shunt them.", check)
    assert "one.csv with early.csv will not do" in technician.requests[2].text
    assert technician.kept == [each.read_text(encoding="utf-8") for each in files[2:]]
