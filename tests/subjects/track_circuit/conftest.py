import pytest

from tests.subjects.track_circuit.support import Run
from trackproof.cli import main


@pytest.fixture(scope="session")
def compliant_run(tmp_path_factory):
    """The demo: all of sps20 on the compliant example. Its tests share the xdist group `sps20`."""
    folder = tmp_path_factory.mktemp("demo")
    return Run(main(["demo", "--out", str(folder)]), folder / "run")
