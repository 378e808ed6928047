"""The enquiry and the dossier, as a run applies them."""

import hashlib

import pytest

POWER = """
    @requirement("TOY-1")
    def test_power(measure, spec):
        measure("power", watts(59.9), ballast_ohm_km=spec.figure("ballast"))

    @findings
    def test_finding(measure, question):
        measure.finding(question)
"""
DOCUMENTS = """\
  - id: TOY-4
    clause: "4"
    title: Documents
    force: shall
    methods: [document]
    checks: Each is on file.
    items: {drawings: Drawings, manual: Manual}
    applies: {when: past tender, otherwise: Not due with a tender}
"""
UNIT = """
supplier: Example Ltd
model: M1
serial: "1"
dossier:
  TOY-4/drawings: {{finding: complies, inspector: Clerk, date: 2025-01-31, evidence: [Plän 1.txt]}}
  {}
"""
MANUAL = "TOY-4/manual: {{finding: {}, inspector: Inspector, date: {}, evidence: [{}]}}"


def with_enquiry(toy, text):
    toy.plan(POWER)
    toy.write("enquiry.yaml", text)
    return toy.run("--enquiry", "enquiry.yaml")


@pytest.mark.parametrize(
    ("enquiry", "status", "concessions"),
    [
        ("title: As the standard", 3, []),
        ("decision_rule: simple", 0, []),
        ("decision_rule: binary", 1, []),
        ("limits: {power: {upper: 50}}", 1, [False]),
        ("limits: {power: {upper: 70, reason: Solar fed}}", 0, [True]),
        ("settings: {ballast: 1}", 3, [False]),
        ("settings: {ballast: 3}", 3, [True]),
    ],
)
def test_the_enquiry_sets_rule_and_limits(toy, enquiry, status, concessions):
    assert with_enquiry(toy, enquiry) == status
    assert [each["concession"] for each in toy.record["variations"]] == concessions


@pytest.mark.parametrize(
    ("enquiry", "cure"),
    [
        ("title: x\nlimits: {power: {upper: 70}}", "Add a `reason`"),
        ("title: x\nlimits: {powre: {upper: 50}}", "Did you mean 'power'?"),
        ("title: x\nsettings: {ballast: wet}", "like the default"),
        ("title: x\nsettings: {ballast: -1}", "above zero"),
    ],
)
def test_a_mistaken_enquiry_is_refused(toy, capsys, enquiry, cure):
    assert with_enquiry(toy, enquiry) == 2
    message = capsys.readouterr().err
    assert "enquiry.yaml, line 2" in message and cure in message


def with_dossier(toy, manual, enquiry="decision_rule: simple"):
    toy.catalogue(DOCUMENTS)
    toy.write("Plän 1.txt", "a drawing")
    toy.write("unit.yaml", UNIT.format(manual))
    return with_enquiry(toy, enquiry)


@pytest.mark.parametrize(
    ("manual", "verdict"),
    [
        (MANUAL.format("complies", "2025-01-31", "Plän 1.txt"), "pass"),
        (MANUAL.format("complies", "2025-01-31", ""), "not-tested"),
        (MANUAL.format("does not comply", "2025-01-31", ""), "fail"),
        ("", "not-tested"),
    ],
)
def test_documents_are_tracked_one_by_one(toy, manual, verdict):
    with_dossier(toy, manual)
    documents = toy.record["requirements"][1]
    assert documents["verdict"] == verdict
    (kept,) = documents["measurements"][0]["inspection"]["evidence"]
    assert toy.record["evidence"][kept] == hashlib.sha256(b"a drawing").hexdigest()


def test_the_enquiry_says_why_a_requirement_does_not_apply(toy):
    assert with_dossier(toy, "", "{decision_rule: simple, stage: tender}") == 0
    documents = toy.record["requirements"][1]
    assert (documents["verdict"], documents["reason"]) == (
        "not-applicable",
        "Not due with a tender",
    )


@pytest.mark.parametrize(
    ("manual", "problem"),
    [
        (MANUAL.format("complies", "2025-01-31", "lost.pdf"), "does not exist"),
        (MANUAL.format("complies", "2999-01-31", ""), "in the future"),
        (
            MANUAL.format("complies", "2025-01-31", "").replace("manual", "manuel"),
            "'TOY-4/manual'?",
        ),
    ],
)
def test_a_mistaken_dossier_is_refused(toy, capsys, manual, problem):
    assert with_dossier(toy, manual) == 2
    message = capsys.readouterr().err
    assert "unit.yaml, line 7" in message and problem in message
    assert not toy.out.exists()


def test_only_names_the_likely_requirement(toy, capsys):
    toy.plan(POWER)
    assert toy.run("--only", "TOY1") == 2
    assert "Did you mean TOY-1?" in capsys.readouterr().err


def test_findings_inherited_from_another_item_are_declared(toy):
    with_dossier(toy, "")
    assert toy.record["deviations"] == []
    (toy.root / "unit.yaml").rename(toy.root / "prototype.yaml")
    toy.write("unit.yaml", "like: prototype.yaml\nserial: 2")
    toy.out = toy.root / "second"
    toy.run()
    assert toy.record["deviations"] == [
        "1 of the findings were made on another item: Example Ltd M1 1."
    ]


def test_a_dry_run_reads_the_answers_file(toy, capsys):
    toy.plan("@requirement('TOY-1')\ndef test_it(measure): pass")
    toy.write("answers.yaml", "anwsers: []")
    assert toy.run("--dry-run", "--answers", "answers.yaml") == 2
    assert "answers.yaml" in capsys.readouterr().err


def test_the_scope_names_the_nominated_circuits(toy):
    toy.plan("@requirement('TOY-1')\ndef test_it(measure): pass")
    toy.write("asked.yaml", "{short_track_m: 20, long_track_km: 2, long_track_ballast_ohm_km: 5}")
    toy.run("--enquiry", "asked.yaml")
    scope = toy.record["enquiry"]["scope"]
    assert (scope["short track"], scope["long track"]) == ("20 m", "2 km on ballast of 5 Ω·km")
