"""`trackproof keys`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from trackproof.cli._app import new_app
from trackproof.evidence.signing.enrolment import enrol
from trackproof.evidence.signing.settings import CA_CERTIFICATE, CA_KEY, OUTSIDE, UNNAMED, Settings
from trackproof.issuing import print_warning
from trackproof.reporting.pdf.typesetter import check_printable
from trackproof.workspace import Workspace

app = new_app()


@app.command(no_args_is_help=True)
def keys(
    name: Annotated[str, typer.Argument(help="The person's name, as reports should show it.")],
    folder: Annotated[
        Path | None, typer.Option(help="Where the keys are kept. Default: keys, in the workspace.")
    ] = None,
    laboratory: Annotated[
        str | None, typer.Option(help="Its name, for a new authority. Default: laboratory.yaml's.")
    ] = None,
    years: Annotated[int, typer.Option(min=1, max=50, help="How long the identity lasts.")] = 10,
    renew: Annotated[
        bool, typer.Option("--renew", help="Replace this person's key, and keep the old file.")
    ] = False,
) -> None:
    """Make a signing identity for one person and, the first time, the laboratory's authority.

    Passphrases are asked for, or taken from TRACKPROOF_PASSPHRASE.
    """
    settings = Settings(Workspace.find())
    place = folder or settings.keys
    laboratory = laboratory or settings.laboratory.name
    check_printable(f"{name} {laboratory}", file="the name")
    if settings.outside and not folder:
        print_warning(f"{OUTSIDE} to use its authority. These keys go in {place.resolve()}.")
    made = enrol(place, name, laboratory, years, renew=renew)
    if made.new_authority:
        print(f"Made the laboratory's certificate authority, {made.authority}.")
        print(f"  {place / CA_CERTIFICATE} is public: give it to anyone who checks your reports.")
        print(f"  Its SHA-256 fingerprint is {made.fingerprint}.")
        print(f"  {place / CA_KEY} is secret, and makes identities: lock it away, with a backup.")
        if made.authority.startswith(UNNAMED):
            print(
                f"Warning: every stamp will say '{UNNAMED}'. Before signing real work, "
                f"put its name in laboratory.yaml, delete {place}, and make the keys again.",
                file=sys.stderr,
            )
    print(f"Made an identity for {made.person}, valid until {made.until}: {made.file}")
    print(f"  Its certificate's SHA-256 fingerprint is {made.own_fingerprint}.")
    if made.cut_short and not made.new_authority:
        print_warning(
            f"the authority itself expires on {made.until}. Make a new one with --folder, add its "
            "ca.pem to signing.trust, and seal the archive with one of its keys before then."
        )
    if renew:
        print("Now run `trackproof archive seal` with it, so that old reports keep verifying.")
    print(f'To sign: trackproof sign FOLDER --identity "{made.file if folder else made.person}"')
