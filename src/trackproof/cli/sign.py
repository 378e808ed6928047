"""`trackproof sign`"""

from pathlib import Path
from typing import Annotated

import typer

from trackproof import issuing
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.cli._app import new_app
from trackproof.errors import Exit, InputError
from trackproof.evidence.record import RESULTS, read_record
from trackproof.evidence.signing.settings import Settings
from trackproof.plugin.last_word import may_sign
from trackproof.safe_text import printable
from trackproof.workspace import Workspace

app = new_app()


@app.command(no_args_is_help=True)
def sign(
    folder: Annotated[Path, typer.Argument(help="The folder that --out named.")],
    identity: Annotated[
        str | None,
        typer.Option(
            help="A name given to `trackproof keys`, a .p12 or .pfx file, or a pkcs11: URI. "
            "Default: TRACKPROOF_IDENTITY, then laboratory.yaml."
        ),
    ] = None,
    amend: Annotated[
        str | None, typer.Option(metavar="REASON", help="Issue a new revision, and keep the old.")
    ] = None,
    trust: Annotated[
        list[Path] | None,
        typer.Option(metavar="CERT", help="The tester's authority, if it is not your own."),
    ] = None,
) -> None:
    """Sign a report as its tester or, if a tester has signed, countersign it as the approver.

    The passphrase is asked for, or taken from TRACKPROOF_PASSPHRASE.
    """
    from trackproof.evidence.signing.signing_checks import signable

    signable(folder)  # before anyone types a passphrase
    unsigned_run = (folder / RESULTS).is_file() and not issuing.is_signed(folder)
    if unsigned_run and not may_sign(read_record(folder), TerminalOperator()):
        print(f"Not signed: {folder}")
        raise typer.Exit(Exit.INCOMPLETE)
    workspace = Workspace.find()
    if (signer := issuing.load_signer(identity, workspace)) is None:
        raise InputError("nobody was named to sign", cure=Settings(workspace).identity_advice())
    approving, name = amend is None and issuing.is_signed(folder), printable(signer.name)
    if amend is None:
        report = issuing.sign(folder, workspace, signer, trust=trust or ())
    else:
        report = issuing.amend(folder, workspace, signer, amend, trust=trust or ())
        print("This is a new revision. The old one is kept in the folder 'revisions'.")
    if approving:
        print(f"Countersigned and approved by {name}: {report}")
    else:
        print(f"Signed by {name} as tester: {report}")
        print("To approve it, someone else runs `trackproof sign` on it with their own identity.")
