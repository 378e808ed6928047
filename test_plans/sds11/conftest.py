import pytest

from ..interlocking.panel import Panel
from .cases import longest, power_off_s


@pytest.fixture
def panel(bench, equipment, measure, spec):
    # Switching on starts the power-off timer, and no track release works until it has run.
    return Panel(bench, equipment, measure, longest(spec, power_off_s(spec, equipment)))
