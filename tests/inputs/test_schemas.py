import json

import jsonschema
import pytest
import yaml

from tests.support import ROOT
from trackproof.cli import main
from trackproof.inputs.yaml.reader import peek

SCHEMAS = ROOT / "fixtures/schemas"
SAMPLES = {
    "answers": "fixtures/answers/*.yaml",
    "bench": "fixtures/benches/*.yaml",
    "catalogue": "fixtures/standards/*.yaml",
    "enquiry": "fixtures/enquiries/*.yaml",
    "interlocking": "fixtures/equipment/**/*.yaml",
    "plan": "test_plans/*/plan.yaml",
    "tender": "fixtures/tenders/*.yaml",
    "track-circuit": "fixtures/equipment/**/*.yaml",
}


def validator(kind):
    schema = json.loads((SCHEMAS / f"{kind}.schema.json").read_text(encoding="utf-8"))
    return jsonschema.Draft7Validator(schema)


def mistakes(check, text):
    """As an editor sees the file: YAML's own types, with dates as text."""
    data = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return [error.message for error in check.iter_errors(json.loads(json.dumps(data, default=str)))]


def test_the_committed_schemas_are_current(tmp_path):
    assert main(["schemas", "--out", str(tmp_path)]) == 0
    fresh, committed = (
        {path.name: json.loads(path.read_text(encoding="utf-8")) for path in folder.iterdir()}
        for folder in (tmp_path, SCHEMAS)
    )
    assert fresh == committed, "run: trackproof schemas --out fixtures/schemas"
    for schema in fresh.values():
        jsonschema.Draft7Validator.check_schema(schema)


@pytest.mark.parametrize("kind", SAMPLES)
def test_the_samples_validate(kind):
    paths = [path for path in ROOT.glob(SAMPLES[kind]) if peek(path, "kind") in (None, kind)]
    assert paths
    check = validator(kind)
    for path in paths:
        assert mistakes(check, path.read_text(encoding="utf-8")) == [], path


def test_a_new_workspaces_laboratory_file_validates(tmp_path):
    assert main(["init", str(tmp_path / "lab")]) == 0
    text = (tmp_path / "lab/laboratory.yaml").read_text(encoding="utf-8")
    assert mistakes(validator("laboratory"), text) == []


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("like: a.yaml\nserial: 0123\nreceived: null", None),
        ("serial: 1", "'supplier' is a required property"),
        ("like: a.yaml\nseriel: 1", "'seriel' was unexpected"),
        ("like: a.yaml\nvirtual: {nonsense: 1}", "'nonsense' was unexpected"),
        ("like: a.yaml\ndossier: {a: {finding: fine}}", "'fine' is not one of"),
    ],
)
def test_an_editor_flags_mistakes_and_allows_like(text, complaint):
    found = mistakes(validator("track-circuit"), text)
    assert complaint in " ".join(found) if complaint else found == []
