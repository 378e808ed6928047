import pytest

from ..design.braking import Braking
from .table import read_spacing


@pytest.fixture(scope="session")
def rows(design):
    return read_spacing(design)


@pytest.fixture(scope="session")
def brakes(braking):
    return Braking(braking)
