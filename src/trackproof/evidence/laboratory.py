"""laboratory.yaml, at the top of a workspace: who issues the reports, and how they are signed."""

import datetime

from trackproof.errors import InputError
from trackproof.inputs.yaml.model import InputFile, InputModel
from trackproof.inputs.yaml.reader import place_of, read_yaml
from trackproof.workspace import LABORATORY_FILE, Workspace


class Signing(InputModel):
    identity: str | None = None
    """The tester's PKCS#12 file or PKCS#11 URI. With it, a run ends in a signed report."""
    trust: list[str] = []
    """Certificates that `verify` and `archive` trust when none is given."""
    timestamp_url: str | None = None
    """An RFC 3161 server."""
    approvers: list[str] = []
    """Who may countersign, by name or certificate fingerprint. With none listed, anyone may."""
    former_approvers: dict[str, datetime.date] = {}
    """Those who no longer may, each with the first day on which they may not."""
    distrusted: dict[str, datetime.date] = {}
    """Names or fingerprints, each with the first day on which its key's signatures do not hold."""


class Laboratory(InputFile):
    """Paths are relative to this file."""

    name: str = ""
    address: str = ""
    place: str = ""
    """Where the tests are done, if not at the address."""
    accreditation: str = ""
    logo: str | None = None
    """A PNG or JPEG file."""
    signing: Signing = Signing()
    archive: str | None = None
    """The archive folder used when none is given."""


def read_laboratory(workspace: Workspace) -> Laboratory:
    """The workspace's file, or a nameless laboratory where there is none."""
    if workspace.root is None or not (path := workspace.root / LABORATORY_FILE).is_file():
        return Laboratory()
    laboratory = read_yaml(path, Laboratory)
    if laboratory.logo and not (workspace.root / laboratory.logo).is_file():
        raise InputError(
            f"the logo {laboratory.logo} does not exist",
            file=path,
            place=place_of(path, "logo"),
            cure="Give a PNG or JPEG file's path from the folder that this file is in.",
        )
    return laboratory
