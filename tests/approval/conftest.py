from types import SimpleNamespace

import pytest

from tests.evidence.support import laboratory, remember_signatures, without_typesetting
from tests.reporting.support import reading, record, requirement
from trackproof import issuing
from trackproof.cli import main
from trackproof.evidence.record import Instrument, Item, Purchase
from trackproof.evidence.run_folder import RunFolder, Transcript
from trackproof.workspace import Workspace

CONFIGURATION = {"transmitter": "TX-100 mod 2"}


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    return laboratory(tmp_path_factory.mktemp("keys"))


@pytest.fixture
def lab(keys, tmp_path, monkeypatch, capsys):
    """A workspace with an archive, in which the tester signs."""
    (tmp_path / "laboratory.yaml").write_text(
        "name: Example Lab\narchive: archive\n"
        f"signing: {{identity: '{keys.tester_file}', trust: ['{keys.ca}']}}\n",
        encoding="utf-8",
    )
    monkeypatch.chdir(tmp_path)
    remember_signatures(monkeypatch)

    def command(*words, exits=0, typeset=False):
        capsys.readouterr()
        if typeset:
            status = main(list(words))
        else:
            with without_typesetting():
                status = main(list(words))
        said = "".join(capsys.readouterr())
        assert status == exits, said
        return said

    def approve(name):
        command("sign", name, "--identity", str(keys.approver_file))
        command("archive", "add", name)

    def run(name, watts=47.0, *, signers=2, real=True, stage="type-approval", item=None, **more):
        facts = {"supplier": "Example Signals", "model": "HV-1", "serial": name}
        made = record(
            requirement("power", outcome="not-tested"),
            requirement("long-track", excluded="none is nominated"),
            run_id=f"R-{name}",
            simulated=False,
            finished=None,
            item=Item(
                kind="track-circuit", **facts | {"configuration": CONFIGURATION} | (item or {})
            ),
            enquiry=Purchase(scope={"stage": stage, "rails": "double"}),
            **{"whole_standard": True, **more},
        )
        folder = RunFolder(tmp_path / name, Transcript())
        folder.write("start", {"format": 1, "record": made})
        meters = [Instrument(role="power", driver="example", virtual=not real)]
        sitting = {"selected": ["t"], "simulated": False, "deviations": [], "instruments": meters}
        folder.write("sitting", sitting)
        folder.write("begin", {"test": "t"})
        folder.write("reading", reading(value=watts, upper=60, conditions={"supply_v": 138}))
        folder.write(
            "finish", {"outcome": "finished", "reason": None, "bench_time_s": 1, "at_s": 1}
        )
        folder.conclude(1, False, [])
        folder.close()
        with without_typesetting():
            for signer in (keys.tester, keys.approver)[:signers]:
                issuing.sign(tmp_path / name, Workspace(), signer)
        return name

    def unit(name, watts=47.0, **more):
        return run(
            name, watts, **{"signers": 1, "whole_standard": False, "plan": "routine", **more}
        )

    return SimpleNamespace(folder=tmp_path, command=command, approve=approve, run=run, unit=unit)
