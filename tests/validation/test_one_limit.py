"""The real plans never pass a set that truly breaks a limit.

TRACKPROOF_DRAWS sets the number of draws for each limit; `pytest -s` prints the tally.
"""

import os
from collections import Counter

import pytest

from tests.subjects.track_circuit.support import run
from tests.validation.one_limit import LIMITS, draw_equipment

DRAWS = int(os.environ.get("TRACKPROOF_DRAWS", "2"))
LENGTH_LIMITS = {"settings": {"single rail lengths": [50, 500], "double rail lengths": [50, 1000]}}
ENQUIRY = None if DRAWS > 2 else LENGTH_LIMITS
"""The quick campaign leaves out the lengths between, where no truth is taken."""
PLAIN_MARGIN = 0.1
"""Beyond this, a plan that will not decide is as wrong as one that decides wrongly."""


@pytest.mark.parametrize("limit", LIMITS)
def test_no_false_pass(limit, tmp_path, capsys):
    requirement, outcomes = LIMITS[limit].requirement.removeprefix("SPS20-"), []
    for number in range(DRAWS):
        equipment, out = tmp_path / f"{number}.yaml", tmp_path / f"run-{number}"
        truth = draw_equipment(limit, number, equipment)
        out.mkdir()
        done = run(out, requirement, equipment=equipment, enquiry=ENQUIRY)
        outcomes.append((number, truth, done.verdict(requirement)))
    capsys.readouterr()
    tally = Counter(("breaks" if truth > 1 else "meets", said) for _, truth, said in outcomes)
    print(f"\n{limit}: {dict(sorted(tally.items()))}")

    def wrong(truth, verdict):
        right = "fail" if truth > 1 else "pass"
        return verdict != right and (verdict != "inconclusive" or abs(truth - 1) > PLAIN_MARGIN)

    assert [each for each in outcomes if each[1] > 1 and each[2] == "pass"] == [], "false passes"
    assert [each for each in outcomes if wrong(*each[1:])] == []
