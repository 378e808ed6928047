"""A pass that rests on an exception or a reason says so, and a doubted one is no pass."""

import csv
import io

import pytest

from test_plans.design.departures import Departure
from tests.releases.support import released_workspace, report_pages
from tests.subjects.support import Run
from trackproof.cli import main

from .support import check_table

REASON, WHO, WHERE = "No site nearer", "Chief signal engineer", "Minute 12"
DOUBTS = [
    *("Not approved", "NOT  APPROVED", "not-approved", "unapproved", "No", "N", "FALSE", "pending"),
    *("TBC", "t.b.a.", "To be confirmed", "Rejected", "refused 3 May", "awaiting sign-off", "?"),
    *("Approval not yet given", "hasn’t been approved", "to be approved", "Draft", "under review"),
    *("withdrawn", "subject to approval", "Approved: no", "Approved? ", "will be approved", "✗"),
    *("Approval expected in May", "needs sign off", "Waiver requested", "no exception granted"),
    *("Approved in principle", "approved, then revoked", "approval lapsed", "On hold", "Proposed"),
    *("Turned down by the board", "approved if the signal is moved", "Engineer to approve"),
    *("Exception - none", "Approval: n/a", "not aproved", "Approved for 4200 m only"),
    *("No longer valid", "Check with the client", "The signal engineer objects"),
]
BLANKS = ["", "-", "—", "n/a", "N.A.", "none", "nil", "0", "Not applicable", "not required"]


def departure(reason=REASON, who=WHO, where=WHERE):
    return Departure(reason, {"approved_by": who, "approval_ref": where})


@pytest.mark.parametrize("words", DOUBTS)
def test_words_that_deny_or_defer_count_in_any_column(words):
    assert departure(reason=words).objection
    assert departure(reason=f"{REASON} ({words})").objection
    assert departure(reason=f"{words}; {REASON}").objection
    assert departure(who=words).objection
    assert departure(where=words).objection
    assert Departure(REASON, remarks={"Notes": words}).objection


@pytest.mark.parametrize(
    "words", ["Sent up for approval", "Approval is with the board", "sign-off next week", "4400"]
)
def test_talk_of_approval_must_say_that_it_was_given(words):
    assert departure(reason=words).objection


@pytest.mark.parametrize("words", BLANKS)
def test_a_filler_is_no_reason_and_no_approval(words):
    assert departure(reason=words).objection
    assert departure(who=words).unrecorded == ["approved_by"]
    assert departure(where=words).unrecorded == ["approval_ref"]


@pytest.mark.parametrize(
    "reason",
    [
        "No site with sighting nearer",
        "The signal cannot stand on the viaduct, and need not",
        "Approved, as there is no site nearer",
        "No site nearer. Approved by the chief engineer on 3 May 2021",
        "Waiver No. 17: the cutting does not allow sighting",
        "Approval 2021/17",
        "Clear of the proposed loop at the open end of the tunnel",
    ],
)
def test_a_sound_reason_stands(reason):
    sound = departure(reason, "Approvals board", "Design review no. 4, 3 May 2021")
    assert (sound.objection, sound.unrecorded) == (None, [])


def spacing(tmp_path, headings, *rows):
    text = io.StringIO()
    fixed = ["id", "longest_braking_m", "service_braking_m", "distance_m", "exception"]
    csv.writer(text).writerows([fixed + headings, *([row[0], 900, 3500, *row[1:]] for row in rows)])
    run = check_table(tmp_path, "sds02", text.getvalue().replace("\r", ""))
    found = run.rows("maximum")
    return run, {name: each["verdict"] or "not-tested" for name, each in found.items()}


def test_only_a_pass_that_rests_on_its_exception_is_a_concession(tmp_path):
    run, found = spacing(
        tmp_path,
        ["Approved by", "Approval ref"],
        ("approved", 4400, REASON, WHO, WHERE),
        ("not needed", 4000, "Rejected", "", ""),
        ("too far", 4501, REASON, WHO, WHERE),
        ("deferred", 4400, REASON, WHO, "TBC"),
        ("unsigned", 4400, REASON, "-", WHERE),
        ("nameless", 4400, REASON, "yes", WHERE),
    )
    assert found == {
        **{"approved": "pass", "not needed": "pass", "too far": "fail", "deferred": "fail"},
        **{"unsigned": "not-tested", "nameless": "not-tested"},
    }
    (only,) = run.record["variations"]
    assert (only["standard"], only["used"], only["concession"]) == (
        "at most 4000 m",
        "4400 m",
        True,
    )
    assert all(words in only["reason"] for words in (REASON, WHO, WHERE))


def test_a_table_without_the_approval_columns_says_that_none_is_recorded(tmp_path):
    run, found = spacing(tmp_path, [], ("A", 4400, REASON), ("B", 4400, "Not approved"))
    assert found == {"A": "pass", "B": "fail"}
    assert "No approver is recorded" in run.record["variations"][0]["reason"]


def test_a_designers_own_columns_are_heard(tmp_path):
    _, found = spacing(
        tmp_path,
        ["Approved?", "Comments", "Colour"],
        ("A", 4400, REASON, "Y", "", "no"),
        ("B", 4400, REASON, "N", "", ""),
        ("C", 4400, REASON, "", "", ""),
        ("D", 4400, "see comment", "Y", "Refused at review", ""),
    )
    assert found == {"A": "pass", "B": "fail", "C": "not-tested", "D": "fail"}


def test_an_enquiry_cannot_ease_a_limit_for_a_denied_reason(tmp_path, capsys):
    enquiry = tmp_path / "enquiry.yaml"
    enquiry.write_text("limits: {three-aspect spacing: {upper: 4400, reason: Not approved}}")
    assert Run(tmp_path, "sds02", "--design", "signal-spacing", "--enquiry", enquiry).status == 2
    assert "Not approved" in capsys.readouterr().err


HOLDING = "id,kind,track_length_m,shown_s,timing_speed_kmh,reason\n"


def test_a_faster_timing_speed_is_a_concession_only_where_the_pass_needs_it(tmp_path):
    design = f"""{HOLDING}needed,route holding,600,60,40,Stands well back
ample,route holding,600,90,40,Stands well back
short,route holding,600,45,40,Stands well back
pending,route holding,600,60,40,Stands well back; approval pending
"""
    run = check_table(tmp_path, "sds09", design)
    assert [each["verdict"] for each in run.readings("holding")] == ["pass", "pass", "fail", "fail"]
    assert [each["name"] for each in run.record["variations"]] == ["route holding time of needed"]


@pytest.mark.parametrize("old_templates", [False, True])
def test_the_concession_is_on_page_one(tmp_path, monkeypatch, old_templates):
    if old_templates:
        (released_workspace(tmp_path / "old") / "reports").rename(tmp_path / "reports")
    (tmp_path / "laboratory.yaml").write_text("name: Example Test House")
    (tmp_path / "fast.csv").write_text(f"{HOLDING}hfast,route holding,600,15,160,see note\n")
    monkeypatch.chdir(tmp_path)
    assert main(["run", "sds09", "--design", "fast.csv", "--out", "out"]) == 0
    first = report_pages("out")[0]
    assert "Compliant, with 1 concession" in first
    assert "hfast: 15 s, timed at 160 km/h in place of 90 s, timed at 25 km/h" in first
    assert "No approver is recorded. The design gives the reason “see note”" in first


def test_a_table_can_require_a_longer_time_at_a_place_but_never_a_shorter(tmp_path):
    design = """id,kind,signal_type,track_length_m,overlap_m,shown_s,Required (s)
wide,approach locking,running,,,120,180
met,approach locking,running,,,180,180
shorter,approach locking,running,,,90,90
holding,route holding,,100,,30,45
conditional,conditional aspect,,100,0,24,30
"""
    run = check_table(tmp_path, "sds09", design)
    found = [each for key in run.verdicts for each in run.readings(key)]
    assert [each["lower"] for each in found] == [180, 180, 120, 45, 30]
    assert [each["name"] for each in found if each["verdict"] == "pass"] == ["met"]
