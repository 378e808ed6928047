"""`trackproof sign`"""

from pathlib import Path
from typing import Annotated

import typer

from trackproof import issuing
from trackproof.approval.documents import is_withdrawal
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.cli._app import new_app
from trackproof.cli._folders import Round, expand
from trackproof.errors import Exit, InputError, TrackproofError
from trackproof.evidence.record import RESULTS, read_record
from trackproof.evidence.signing.settings import Settings
from trackproof.plugin.answers.last_word import may_sign
from trackproof.safe_text import printable
from trackproof.workspace import Workspace

app = new_app()


class Declined(TrackproofError):
    status = Exit.INCOMPLETE


@app.command(no_args_is_help=True)
def sign(
    folders: Annotated[
        list[Path], typer.Argument(help="Each folder that --out named, or a folder of them.")
    ],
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

    The passphrase is asked for once, or taken from TRACKPROOF_PASSPHRASE.
    """
    from trackproof.evidence.signing.signing_checks import awaits_approval_of, signable

    def check_ready(folder: Path) -> None:
        signable(folder)
        unsigned_run = (folder / RESULTS).is_file() and not issuing.is_signed(folder)
        if unsigned_run and not may_sign(read_record(folder), TerminalOperator()):
            raise Declined(f"{folder} was not signed, and can still be completed.")

    folder_by_folder, workspace = Round(expand(folders)), Workspace.find()
    folder_by_folder.do(check_ready)  # before anyone types a passphrase
    if not folder_by_folder.left:
        raise typer.Exit(folder_by_folder.finish("signed"))
    if (signer := issuing.load_signer(identity, workspace)) is None:
        raise InputError("nobody was named to sign", cure=Settings(workspace).identity_advice())
    name, unapproved = printable(signer.name), []
    approving = any(awaits_approval_of(each, signer) for each in folder_by_folder.left)

    def sign_one(folder: Path) -> None:
        signed = issuing.is_signed(folder)
        if amend is not None:
            report = issuing.amend(folder, workspace, signer, amend, trust=trust or ())
            print("This is a new revision. The old one is kept in the folder 'revisions'.")
        elif approving and not signed:
            # A signature cannot be taken back, and this one would make the approver the tester.
            cure = "Its tester signs first. If that is you, sign it in a command of its own."
            raise InputError("is a draft among reports to be approved", file=folder, cure=cure)
        else:
            report = issuing.sign(folder, workspace, signer, trust=trust or ())
        if signed and amend is None:
            print(f"Countersigned and approved by {name}: {report}")
        else:
            print(f"Signed by {name} as tester: {report}")
            if not is_withdrawal(folder):
                unapproved.append(folder)

    folder_by_folder.do(sign_one)
    if unapproved:
        print("To approve it, someone else runs `trackproof sign` on it with their own identity.")
    raise typer.Exit(folder_by_folder.finish("signed"))
