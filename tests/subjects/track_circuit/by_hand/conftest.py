import pytest

from tests.subjects.track_circuit.by_hand.paper import Paper, write_blank
from tests.subjects.track_circuit.by_hand.support import real_bench
from tests.subjects.track_circuit.support import run


@pytest.fixture(scope="package")
def accepted(tmp_path_factory):
    """The acceptance of an example on the virtual simple bench. Each is run once."""
    done = {}

    def accept(example):
        if example not in done:
            folder = tmp_path_factory.mktemp(example)
            done[example] = run(
                folder, plan="acceptance", equipment=example, bench="virtual-simple"
            )
        return done[example]

    return accept


@pytest.fixture(scope="package")
def blank(tmp_path_factory):
    return write_blank(tmp_path_factory.mktemp("blank"), "acceptance", real_bench())


@pytest.fixture
def paper(blank, accepted, tmp_path):
    return Paper(blank, tmp_path).fill(accepted("compliant"))
