import pytest

from ..interlocking.panel import Panel


@pytest.fixture
def panel(bench, equipment, measure):
    return Panel(bench, equipment, measure)
