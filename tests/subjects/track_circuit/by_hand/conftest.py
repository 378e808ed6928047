import pytest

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
