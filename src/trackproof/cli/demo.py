import importlib
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from trackproof.bench import interrupts
from trackproof.cli._app import new_app
from trackproof.errors import Exit, InputError
from trackproof.evidence.os_clutter import is_vacant
from trackproof.workspace import LABORATORY_FILE, Workspace

app = new_app()
_LABORATORY = (
    "name: Example Signalling Laboratory (fictional)\naddress: 1 Example Siding, Nowhere\n"
)
_RUN = ("run", "sps20", "--equipment", "compliant", "--bench", "virtual", "--no-report")
_NEEDED_LATER = ("reporting.run.report", "reporting.pdf.figures", "evidence.signing.signing_checks")
Out = Annotated[Path, typer.Option(help="A new folder for the run and its keys.")]


@app.command()
def demo(out: Out = Path("demo")) -> None:
    """Test a sample track circuit against SPS 20 on the virtual bench, and sign the report."""
    kit, run, keys = Workspace(), out / "run", out / "identity"
    if not is_vacant(run):
        cure = "Name a new folder with --out."
        raise InputError("already holds a run, which is never overwritten", file=out, cure=cure)
    with interrupts.caught(), _running(run) as plan:
        # Meanwhile, on another core, load the slow libraries that the report needs.
        from trackproof.reporting.pdf.pango import require_pango

        require_pango()
        for module in _NEEDED_LATER:
            importlib.import_module(f"trackproof.{module}")
        if status := plan.wait():
            raise typer.Exit(status if status in set(Exit) else Exit.INCOMPLETE)
    from trackproof import issuing

    tester = issuing.throwaway_identity(keys)
    approver = issuing.load_signer(str(keys / "approver.p12"), kit)
    print("Writing and signing the report.", flush=True)
    for signer in filter(None, (tester, approver)):
        report = issuing.sign(run, kit, signer, trust=[keys / "ca.pem"])
    print(f"Signed report: {report}")
    print(f'To check it: trackproof verify "{run}" --trust "{keys / "ca.pem"}"')


@contextmanager
def _running(run: Path) -> Iterator["subprocess.Popen[bytes]"]:
    """The run, in a workspace of its own so that only the built-in kit is used."""
    command = [sys.executable, "-m", "trackproof", *_RUN, "--out", str(run.resolve())]
    with TemporaryDirectory() as workspace:
        Path(workspace, LABORATORY_FILE).write_text(_LABORATORY, encoding="utf-8")
        with subprocess.Popen(command, cwd=workspace) as plan:
            try:
                yield plan
            finally:
                plan.terminate()
                plan.wait()
