import pytest

from tests.plugin.conftest import BENCH, Toy
from tests.web.support import InProcess, chromium, open_browser

BY_HAND = """
name: Bench worked by hand
instruments:
  supply:
    driver: manual
    model: Variac
    serial: V-1
    calibration: {date: 2020-01-01, due: 2099-01-01}
"""


@pytest.fixture
def toy(tmp_path):
    """A served workspace with a tiny standard. Each test writes its own plan."""
    toy = Toy(tmp_path)
    toy.write("laboratory.yaml", "name: Example Laboratory\narchive: archive\n")
    toy.write("fixtures/benches/hand.yaml", BY_HAND)
    toy.write("fixtures/benches/toy.yaml", BENCH)
    with InProcess(tmp_path) as toy.server:
        yield toy


@pytest.fixture(scope="module")
def browser():
    if not chromium():
        pytest.skip("Chromium is not installed")
    with open_browser() as browser:
        yield browser
