"""The long campaigns. Each result is kept in out/validation, so a stopped campaign carries on."""

import os

import pytest

from tests.subjects.track_circuit.support import run
from tests.validation.campaign import coverage, tally, trial, wrongs
from tests.validation.draws import MEASURED
from tests.validation.search import search

pytestmark = pytest.mark.validate
DRAWS = int(os.environ.get("TRACKPROOF_DRAWS", "100"))
TRIES = int(os.environ.get("TRACKPROOF_TRIES", "6"))


@pytest.mark.parametrize("seed", range(DRAWS))
def test_the_whole_plan_never_contradicts_the_truth(seed):
    assert wrongs(trial(seed)) == []


@pytest.mark.parametrize("name", MEASURED)
def test_a_search_finds_no_unsafe_set_that_passes(name):
    assert [each for each in search(name, TRIES) if each["passed"]] == []


def test_intervals_hold_the_truth_and_sound_sets_pass():
    results = [trial(seed) for seed in range(DRAWS)]
    print(tally(results))
    # Of a few intervals, one in ten may miss by chance.
    held = coverage(results).items()
    assert {name: share for name, (n, share) in held if share < (0.95 if n > 200 else 0.9)} == {}
    # A plan that never decided would contradict nothing.
    sound = [each["verdict"] for each in results if each["aim"] is None]
    assert sound.count("compliant") >= 0.9 * len(sound)


@pytest.mark.parametrize("name", ["compliant", "compliant-100v"])
def test_a_sound_sample_is_compliant(name, tmp_path):
    assert run(tmp_path, equipment=name).record["verdict"] == "compliant"
