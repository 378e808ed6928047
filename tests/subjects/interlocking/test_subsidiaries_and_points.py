"""A subsidiary's time release, stepping down, and the holding of points."""

import pytest

from .support import halt_with, on_bench

PROVIDED, TIME = "SDS11-11.1.3-provided", "SDS11-11.1.4-time-release"
STEPPING = "SDS11-11.1.7-stepping"
TABLE = "subsidiary's time in the control table"
APPROVED = {"reason": "Called on from a stand", "approved_by": "Engineer", "approval_ref": "M 9"}


def run(folder, requirement, main=None, shunt=None, **changes):
    """The halt, with only its running signal."""
    routes = {"1M": {"conflicts": [], **(main or {})}, "1S": shunt or {}, "3S": None}
    layout = halt_with(folder, routes=routes, signals={"H3": None}, **changes)
    return on_bench(folder, "sds11", layout, requirement)


@pytest.mark.parametrize(
    ("shunt", "verdict", "conceded"),
    [
        ({}, "fail", False),
        ({"time_release_s": 240}, "pass", False),
        ({"shorter_release": APPROVED}, "pass", True),
        ({"shorter_release": APPROVED | {"approval_ref": "pending"}}, "fail", False),
        ({"shorter_release": APPROVED | {"approved_by": "n/a"}}, "not-tested", False),
        ({"shorter_release": APPROVED, "time_release_s": 60}, "fail", False),
        ({"separate_lock": True, "time_release_s": 60}, "pass", True),
        ({"separate_lock": True, "shorter_release": APPROVED | {"reason": "No"}}, "fail", False),
    ],
)
def test_a_subsidiary_is_timed_like_its_main_aspect(tmp_path, shunt, verdict, conceded):
    done = run(tmp_path, TIME, {"time_release_s": 240}, shunt)
    assert done.verdicts[TIME] == verdict
    assert [each["verdict"] or "not-tested" for each in done.readings(TIME, TABLE)] == [verdict]
    usual = [each["standard"] for each in done.record["variations"] if each["concession"]]
    assert usual == (["240 s, as for 1M"] if conceded else [])


AS_MUCH = {"tracks": ["A", "B"]}
STEPS_DOWN = {"shunt_proves_main": "at stop"}


@pytest.mark.parametrize(
    ("main", "shunt", "lesser"),
    [
        ({}, {}, "does not hold track B"),
        ({"time_release_s": 150}, AS_MUCH, "has a shorter time release"),
        ({"auto_normalise": True}, AS_MUCH, "has a track release"),
    ],
)
def test_stepping_down_to_less_locking_fails(tmp_path, main, shunt, lesser):
    done = run(tmp_path, STEPPING, main, shunt, virtual=STEPS_DOWN)
    (failure,) = done.readings(STEPPING, verdict="fail")
    assert failure["conditions"]["shunt"] == lesser


@pytest.mark.parametrize(
    ("frees_main", "shunt_locks_from", "verdict"),
    [(False, ["R1"], "pass"), (True, ["R1", "R2"], "pass"), (True, ["R1"], "fail")],
    ids=["main stays locked", "shunt takes over", "train is beyond the shunt's reach"],
)
def test_stepping_down_to_as_much_locking(tmp_path, frees_main, shunt_locks_from, verdict):
    wired = {
        "shunt_frees_main": frees_main,
        "routes": {"1S": {"approach_tracks": shunt_locks_from}},
    }
    done = run(tmp_path, STEPPING, shunt=AS_MUCH, virtual=STEPS_DOWN | wired)
    assert "steps down" in [each["observed"] for each in done.readings(STEPPING)]
    assert done.verdicts[STEPPING] == verdict


POINTS = {"51": {"key_normal": 113, "key_reverse": 114, "normal": "301.6", "reverse": "301.7"}}


def with_points(folder, **virtual):
    lies = ({"points": {"51": lie}} for lie in ("normal", "reverse"))
    return run(folder, PROVIDED, *lies, points=POINTS, virtual=virtual)


def test_points_that_only_a_called_route_holds_fail(tmp_path):
    done = with_points(tmp_path, routes={"1S": {"holds_points": []}})
    keyed = done.readings(PROVIDED, "points keyed while locked")
    assert {each["conditions"]["route"]: each["observed"] for each in keyed} == {
        "1M": "held",
        "1S": "moved",
    }
    assert done.verdicts[PROVIDED] == "fail"


@pytest.mark.parametrize(
    "fault",
    [
        {"loose_leads": ["114"]},
        {"stuck_contacts": {"301.6": "closed"}},
        {"stuck_contacts": {"301.7": "open"}},
    ],
)
def test_points_that_the_bench_cannot_work_or_see_are_not_called_held(tmp_path, fault):
    done = with_points(tmp_path, **fault)
    assert done.verdicts[PROVIDED] == "error"
    assert "113, 114, 301.6, 301.7" in done.requirement(PROVIDED)["reason"]


@pytest.mark.parametrize(
    ("main", "points", "words"),
    [
        ({}, POINTS, "no route holds points 51"),
        ({"points": {"52": "normal"}}, {}, "'52' is not under `points`"),
        ({"points": {"51": "normal"}}, {"51": POINTS["51"] | {"key_normal": 110}}, "already used"),
        ({"shorter_release": APPROVED}, {}, "not a subsidiary"),
    ],
)
def test_a_slip_in_the_layout_is_named(tmp_path, capsys, main, points, words):
    assert run(tmp_path, PROVIDED, main, points=points).status == 2
    assert words in capsys.readouterr().err
