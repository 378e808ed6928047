import pytest

from tests.evidence.support import laboratory
from tests.tender.support import POWER, Desk, watts
from trackproof.cli import main
from trackproof.errors import InputError, VerificationError


@pytest.fixture
def desk(desk):
    desk.signing = True
    return desk


@pytest.mark.parametrize(
    ("run", "offer", "message"),
    [
        ({"model": "M-11"}, {}, "tested the model 'M-11', not 'M-1'"),
        ({"supplier": "Beta"}, {}, "name it as `maker`"),
        ({}, {"configuration": {"receiver": "mod 2"}}, "offered configuration"),
        ({"simulated": True}, {}, "a simulated run is no evidence"),
        ({}, {"simulate": {"equipment": "plan.csv", "only": [POWER]}}, "a simulated run"),
    ],
)
def test_evidence_of_something_else_is_refused_at_its_line(desk, run, offer, message):
    with pytest.raises(InputError, match=rf"(?s)tender.yaml, line \d+: .*{message}"):
        desk.offer(runs=[desk.run(watts(40), **run)], **offer)


def test_an_example_may_use_a_simulated_run_and_an_agent_its_makers(desk):
    run = desk.run(watts(40), simulated=True)
    evaluation = desk.evaluate({"supplier": "Agent", "maker": "Alpha", "runs": [run]}, example=True)
    assert evaluation.simulated and evaluation.offers[0].clauses[POWER].standing == "proven"


def test_an_altered_run_stops_the_evaluation_and_nothing_is_written(desk, capsys):
    results = desk.folder / (run := desk.run(watts(66))) / "results.json"
    results.write_bytes(results.read_bytes().replace(b"66.0", b"46.0"))
    path = desk.tender({"runs": [run]})
    assert main(["tender", str(path), "--out", "out", "--trust", str(desk.lab.ca)]) == 1
    assert "results.json: was changed" in capsys.readouterr().err
    assert not (desk.folder / "out").exists()


def test_a_run_signed_by_a_stranger_is_refused(desk):
    run = Desk(desk.folder, laboratory(desk.folder / "other", "Other")).run(watts(40))
    with pytest.raises(VerificationError):
        desk.offer(runs=[run])


def test_a_failed_run_in_the_archive_is_not_hidden_by_leaving_it_out(desk):
    failed, archive = desk.run(watts(66)), desk.folder / "archive"
    assert (
        main(["archive", "add", failed, "--archive", "archive", "--trust", str(desk.lab.ca)]) == 0
    )
    assert failed in desk.evaluate({}, archive=archive).notices[0]
    (desk.folder / failed).rename(desk.folder / "moved")
    by_number = desk.evaluate({"runs": [failed]}, archive=archive)
    assert (by_number.verdict, by_number.notices) == ("none-eligible", [])
