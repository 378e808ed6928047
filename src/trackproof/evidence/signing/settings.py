"""Which identity, trust, timestamp server and archive apply when a command does not say."""

import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from urllib.parse import urlsplit

from trackproof.errors import InputError
from trackproof.evidence.laboratory import Laboratory
from trackproof.evidence.signing.people import People
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.workspace import LABORATORY_FILE, Workspace

IDENTITY_VARIABLE = "TRACKPROOF_IDENTITY"
CA_CERTIFICATE = "ca.pem"
CA_KEY = "ca.p12"
NOBODY = "nobody:"
"""In place of an identity: leave a draft, even if the laboratory names a signer."""
RETIRED = ".retired.p12"
UNNAMED = "Unnamed laboratory"
OUTSIDE = "This folder is not in a workspace: change to the one that holds laboratory.yaml"


def key_file(person: str) -> str:
    stem = "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", person).lower()))
    # Windows keeps the device names for itself.
    taken = re.fullmatch(r"ca|con|prn|aux|nul|com\d|lpt\d|", stem)
    return f"{stem}-key.p12".lstrip("-") if taken else f"{stem}.p12"


class Trusted(list[Path]):
    """Authorities' certificate files, with whatever else the laboratory that named them knows."""

    def __init__(
        self,
        files: Iterable[Path],
        people: People | None = None,
        archive: Path | None = None,
        workspace: Path | None = None,
    ) -> None:
        super().__init__(files)
        self.people, self.archive, self.workspace = people or People(), archive, workspace

    @classmethod
    def of(cls, files: Sequence[Path]) -> "Trusted":
        return files if isinstance(files, Trusted) else cls(files)


class Settings:
    def __init__(self, workspace: Workspace) -> None:
        self.root = workspace.root or Path()
        self.keys = self.root / "keys"
        self._file = self.root / LABORATORY_FILE
        self.outside = workspace.root is None

    @cached_property
    def laboratory(self) -> Laboratory:
        return read_yaml(self._file, Laboratory) if self._file.is_file() else Laboratory()

    def identity(self, given: str | None) -> Path | str | None:
        """A PKCS#12 file, or a PKCS#11 URI."""
        typed = given or os.environ.get(IDENTITY_VARIABLE)
        if given == NOBODY or not (name := typed or self.laboratory.signing.identity):
            return None
        if name.strip().lower().startswith("pkcs11:"):
            return name.strip()
        path = Path(os.path.expanduser(name)) if typed else self._path(name)  # noqa: PTH111
        for candidate in (path, self.keys / key_file(name)):
            if candidate.is_file():
                return candidate
        raise InputError(f"there is no identity '{name}'", cure=self.identity_advice())

    def identity_advice(self) -> str:
        files = (each for each in sorted(self.keys.glob("*.p12")) if each.name != CA_KEY)
        if known := [each.stem for each in files if not each.name.endswith(RETIRED)]:
            return f"Give --identity a .p12 file, a pkcs11: URI or one of: {', '.join(known)}."
        if self.outside:
            return f"{OUTSIDE}, or give --identity a .p12 file or a pkcs11: URI."
        return "Give --identity a .p12 file or a pkcs11: URI, or make one: `trackproof keys NAME`."

    def trust(self, given: Sequence[Path] | None = None, archive: Path | None = None) -> Trusted:
        """The certificates that were given, or else the laboratory's."""
        if not self._file.is_file():
            return Trusted(given or (), archive=archive)
        files = [self._path(each) for each in self.laboratory.signing.trust]
        if (own := self.keys / CA_CERTIFICATE).is_file():
            files.append(own)
        return Trusted(given or files, self.people(), archive or self.archive(), self.root)

    def people(self) -> People:
        signing = self.laboratory.signing
        return People(signing.approvers, signing.former_approvers, signing.distrusted)

    def timestamp_url(self) -> str | None:
        if not (url := self.laboratory.signing.timestamp_url):
            return None
        try:
            parts = urlsplit(url)
            sound = parts.scheme in ("http", "https") and "<" not in url
            sound = sound and bool(parts.hostname) and parts.port != 0 and parts.username is None
        except ValueError:
            sound = False
        if not sound:
            raise InputError(
                "is not the address of a timestamp server",
                file=self._file,
                place="signing.timestamp_url",
                cure="Give an http:// or https:// address, with no user name or password in it.",
            )
        return url

    def archive(self) -> Path | None:
        return self._path(self.laboratory.archive) if self.laboratory.archive else None

    def required_archive(self, given: Path | None) -> Path:
        if place := given or self.archive():
            return place
        cure = "Give --archive, or set it in laboratory.yaml."
        if self.outside:
            cure = f"{OUTSIDE}, or give --archive."
        raise InputError("no archive is named", cure=cure)

    def _path(self, written: str) -> Path:
        return self.root / os.path.expanduser(written)  # noqa: PTH111 (Path's own can raise)
