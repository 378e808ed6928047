import pytest

from tests.plans.support import run


@pytest.fixture(scope="session")
def compliant_run(tmp_path_factory):
    """The whole of sps20 on the compliant example. Its tests share the xdist group `sps20`."""
    return run(tmp_path_factory.mktemp("compliant"))
