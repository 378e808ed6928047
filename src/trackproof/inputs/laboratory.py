"""laboratory.yaml, at the top of a workspace: who issues the reports, and how they are signed."""

from trackproof.inputs.model import InputFile, InputModel


class Signing(InputModel):
    identity: str | None = None
    """The tester's PKCS#12 file or PKCS#11 URI. With it, a run ends in a signed report."""
    trust: list[str] = []
    """Certificates that `verify` and `archive` trust when none is given."""
    timestamp_url: str | None = None
    """An RFC 3161 server."""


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
