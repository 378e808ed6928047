"""What `archive`, `certificate` and `batch` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from trackproof.evidence.manifest import Manifest

Out = Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the document.")]
Identity = Annotated[str | None, typer.Option(help="Who signs, as for `trackproof sign`.")]
Archive = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The archive. Default: laboratory.yaml's.")
]
Trust = Annotated[
    list[Path] | None,
    typer.Option(metavar="CERT", help="An authority's certificate. Default: this laboratory's."),
]


def announce(title: str, manifest: "Manifest", out: Path, signed: bool) -> None:
    from trackproof.evidence.manifest import REPORT  # `archive list` cannot wait for it

    state = "signed" if signed else "a draft, NOT SIGNED"
    print(f"{'SIMULATED: ' * manifest.simulated}{title} {manifest.run_id}, {state}: {out / REPORT}")
    who = "the approver runs" if signed else "the issuer and then the approver each run"
    print(f"Next, {who} `trackproof sign` on the folder; then `trackproof archive add` it.")
