"""With one parameter moved close to a limit, the plan is never wrong, and seldom undecided."""

from collections import Counter

import pytest

from tests.subjects.track_circuit.support import run
from tests.validation.one_limit import LIMITS, draw_equipment

LENGTH_LIMITS = {"settings": {"single rail lengths": [50], "double rail lengths": [1000]}}
PLAIN_MARGIN = 0.1
"""Beyond this, a plan that will not decide is as wrong as one that decides wrongly."""


def outcome(limit, number, folder, enquiry=LENGTH_LIMITS):
    """The true worst case as a multiple of its limit, and the plan's verdict."""
    requirement, out = LIMITS[limit].requirement.removeprefix("SPS20-"), folder / f"{limit}{number}"
    out.mkdir()
    truth = draw_equipment(limit, number, equipment := out / "set.yaml")
    return truth, run(out, requirement, equipment=equipment, enquiry=enquiry).verdict(requirement)


def is_wrong(truth, verdict):
    right = "fail" if truth > 1 else "pass"
    return verdict != right and (verdict != "inconclusive" or abs(truth - 1) > PLAIN_MARGIN)


@pytest.mark.parametrize("limit", LIMITS)
def test_a_set_just_over_a_limit_does_not_pass(limit, tmp_path):
    assert not is_wrong(*outcome(limit, 0, tmp_path))


@pytest.mark.validate
def test_a_hundred_sets_near_a_limit(tmp_path, capsys):
    outcomes = {limit: [outcome(limit, n, tmp_path) for n in range(20)] for limit in LIMITS}
    capsys.readouterr()
    for limit, found in outcomes.items():
        doubted = [abs(truth - 1) for truth, said in found if said == "inconclusive"]
        furthest = f"the furthest inconclusive {100 * max(doubted, default=0):.1f} % away"
        print(f"{limit}: {dict(Counter(said for _, said in found))}, {furthest}")
    every = [each for found in outcomes.values() for each in found]
    assert [each for each in every if is_wrong(*each)] == []
    assert sum(said == "inconclusive" for _, said in every) <= 30
