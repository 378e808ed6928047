import pytest

from ..design.braking import Braking
from .table import read_releases


@pytest.fixture(scope="session")
def rows(design):
    return read_releases(design)


@pytest.fixture(scope="session")
def brakes(braking):
    return Braking(braking)
