"""What a plan's test can ask for by name."""

from typing import TYPE_CHECKING

import pytest

from trackproof.bench.bench import Bench
from trackproof.bench.operator.request import Operator
from trackproof.plugin.bench_run import BenchRun
from trackproof.plugin.measure import Measure
from trackproof.subjects.equipment import Equipment
from trackproof.subjects.specification import Specification

if TYPE_CHECKING:
    from trackproof.inputs.tables.table import Table

BENCH_RUN = pytest.StashKey[BenchRun]()


@pytest.fixture(scope="session")
def spec(pytestconfig: pytest.Config) -> Specification:
    """The limits and figures that hold for this run."""
    return pytestconfig.stash[BENCH_RUN].inputs.spec


@pytest.fixture(scope="session")
def equipment(pytestconfig: pytest.Config) -> Equipment | None:
    """What the supplier declares."""
    return pytestconfig.stash[BENCH_RUN].inputs.equipment


@pytest.fixture(scope="session")
def design(pytestconfig: pytest.Config) -> "Table | None":
    """The table that --design names."""
    return pytestconfig.stash[BENCH_RUN].inputs.design


@pytest.fixture(scope="session")
def braking(pytestconfig: pytest.Config) -> "Table | None":
    """The table that --braking names."""
    return pytestconfig.stash[BENCH_RUN].inputs.braking


@pytest.fixture(scope="session")
def operator(pytestconfig: pytest.Config) -> Operator:
    """The person at the bench, or whatever stands in for them."""
    return pytestconfig.stash[BENCH_RUN].operator


@pytest.fixture(scope="session")
def bench(pytestconfig: pytest.Config) -> Bench | None:
    """The instruments, by role."""
    return pytestconfig.stash[BENCH_RUN].bench


@pytest.fixture
def measure(pytestconfig: pytest.Config) -> Measure | None:
    """Judges and journals a reading."""
    return pytestconfig.stash[BENCH_RUN].measure
