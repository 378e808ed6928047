"""One set through the real plan, with the result kept so that a campaign can be resumed."""

import contextlib
import hashlib
import io
import json
import tempfile
from functools import cache, partial
from pathlib import Path
from unittest import mock

from tests.subjects.track_circuit.support import Run, run, variant
from tests.support import ROOT
from trackproof.virtual import serve

KEPT = ROOT / "out" / "validation"
MODEL = (
    "src/trackproof/virtual/track_circuit/*.py",
    *(f"tests/validation/{name}.py" for name in ("draws", "properties", "rails", "truth")),
)
PRODUCT = (
    *(f"{folder}/**/*.py" for folder in ("src", "instruments", "test_plans", "tests/validation")),
    *(f"fixtures/{folder}/*.yaml" for folder in ("standards", "benches", "enquiries", "equipment")),
)


@cache
def code_hash(patterns: tuple[str, ...]) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for pattern in patterns for path in ROOT.glob(pattern)):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def kept(name: str, patterns: tuple[str, ...], work):
    """What `work` returned last time, unless the files that match these patterns have changed."""
    path = KEPT / code_hash(patterns) / f"{name}.json"
    if not path.exists():
        text = json.dumps(work())
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(text, encoding="utf-8")
        path.with_suffix(".part").replace(path)
    return json.loads(path.read_text(encoding="utf-8"))


def run_set(virtual: dict, seed: int, *only: str, enquiry=None) -> Run:
    """The seed gives each trial's instruments errors of their own."""
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.object(serve, "serving", partial(serve.serving, seed=seed)),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        done = run(Path(folder), *only, equipment=variant(virtual=virtual), enquiry=enquiry)
    if done.record["interrupted"]:  # The run took the signal, and its half must not be kept.
        raise KeyboardInterrupt
    return done
