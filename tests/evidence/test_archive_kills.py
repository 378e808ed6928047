"""`archive add` is killed outright before each thing that it does to the disk."""

import itertools
import multiprocessing
import os
import shutil
import signal
import sys

import pytest

from tests.evidence.support import remember_signatures, signed_run
from trackproof.evidence.archive import adding
from trackproof.evidence.archive.index import Query, search
from trackproof.evidence.verification import require, verify
from trackproof.evidence.verification.packs import check_archive
from trackproof.evidence.verification.seal_chain import read_trust

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
CHANGES = {"os.mkdir", "os.rename", "os.remove", "os.rmdir"}


@pytest.fixture(scope="module")
def runs(tmp_path_factory, lab):
    folder = tmp_path_factory.mktemp("runs")
    return [signed_run(folder / f"R-{n}", lab, run_id=f"R-{n}") for n in range(3)]


@pytest.fixture(autouse=True)
def _signatures_checked_once(monkeypatch):
    remember_signatures(monkeypatch)


def start(job, *arguments):
    process = multiprocessing.get_context("fork").Process(target=job, args=arguments)
    process.start()
    return process


def add_until(step, run, archive, trust):
    steps = itertools.count()

    def count():
        if next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    def watch(event, details):
        if event in CHANGES or (event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR)):
            count()

    sys.addaudithook(watch)
    adding.add(run, archive, trust)


def listed(archive):
    return [row["run_id"] for row in search(archive, Query(), every_pack=True)]


@pytest.mark.parametrize("before", [[], ["R-0"]], ids=["new archive", "archive in use"])
def test_a_kill_at_any_step_leaves_the_archive_whole(runs, lab, tmp_path, before):
    (seed := tmp_path / "seed").mkdir()
    if before:
        adding.add(runs[0], seed, [lab.ca])
    require(runs[1], [lab.ca])
    states = set()
    for step in itertools.count():
        archive = shutil.copytree(seed, tmp_path / str(step))
        process = start(add_until, step, runs[1], archive, [lab.ca])
        process.join()
        if process.exitcode == 0:
            break
        assert process.exitcode == -signal.SIGKILL
        if not (before or (archive / "register.jsonl").exists()):
            assert adding.add(runs[1], archive, [lab.ca]).started
            continue
        result = check_archive(archive, read_trust([lab.ca]), None)
        assert result.ok and listed(archive) in (before, [*before, "R-1"]), step
        packs = list(archive.glob("packs/R-1*"))
        assert all(verify(each, [lab.ca]).ok for each in packs)
        states.add((len(packs), "R-1" in listed(archive)))

        adding.add(runs[1], archive, [lab.ca])
        assert verify(archive, [lab.ca]).ok and listed(archive) == [*before, "R-1"], step
        assert not list(archive.glob(".incoming/*"))
    assert states == {(0, False), (1, False), (1, True)}


def test_benches_may_add_at_the_same_moment(runs, lab, tmp_path):
    together = multiprocessing.get_context("fork").Barrier(6)

    def bench(run):
        require(run, [lab.ca])
        together.wait(120)
        adding.add(run, tmp_path / "archive", [lab.ca])

    processes = [start(bench, run) for run in runs * 2]
    for process in processes:
        process.join()
    assert [each.exitcode for each in processes] == [0] * 6
    assert listed(tmp_path / "archive") == ["R-0", "R-1", "R-2"]
    assert verify(tmp_path / "archive", [lab.ca]).ok
