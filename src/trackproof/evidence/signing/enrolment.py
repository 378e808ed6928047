"""Gives one person an identity, setting up the laboratory's authority first if there is none."""

import datetime
from pathlib import Path
from typing import NamedTuple

from cryptography.hazmat.primitives import hashes
from cryptography.x509.oid import NameOID

from trackproof.errors import InputError
from trackproof.evidence.manifest import sha256
from trackproof.evidence.signing import passphrase
from trackproof.evidence.signing.authority import (
    LONGEST_NAME,
    new_authority,
    new_identity,
    open_authority,
)
from trackproof.evidence.signing.certificates import now
from trackproof.evidence.signing.settings import CA_CERTIFICATE, CA_KEY, RETIRED, UNNAMED, key_file


class Enrolment(NamedTuple):
    person: str
    file: Path
    until: datetime.date
    authority: str
    fingerprint: str
    new_authority: bool
    own_fingerprint: str
    cut_short: bool
    """The authority expires before the years that were asked for are up."""


def enrol(
    folder: Path, person: str, laboratory: str, years: int, *, renew: bool = False
) -> Enrolment:
    """To `renew`, the old key is kept under another name."""
    person = _tidy(person)
    if not 0 < len(person.encode()) <= LONGEST_NAME:
        cure = f"Give a name of at most {LONGEST_NAME} letters, or fewer if they are not Latin."
        raise InputError("a certificate cannot hold that name", cure=cure)
    file, ca_key, ca_certificate = (
        folder / key_file(person),
        folder / CA_KEY,
        folder / CA_CERTIFICATE,
    )
    if file.exists() and not renew:
        cure = "A key is never written over. To replace it with a new one, give --renew."
        raise InputError(f"{person} already has an identity", file=file, cure=cure)
    if ca_certificate.exists() and not ca_key.exists():
        cure = "Put it back while you make the identity. A new authority needs a new --folder."
        raise InputError("the authority's key is not here", file=ca_key, cure=cure)

    # Every question is asked before anything is written, so a slip leaves nothing half made.
    ca_secret = None
    if ca_key.exists():
        authority = open_authority(ca_key)
    else:
        authority = new_authority(_tidy(laboratory) or UNNAMED)
        ca_secret = passphrase.choose("the laboratory's authority")
    if (end := authority.certificate.not_valid_after_utc) < now():
        cure = "Make a new one with --folder, and add its ca.pem to signing.trust."
        raise InputError(f"the authority expired on {end:%Y-%m-%d}", file=ca_key, cure=cure)
    secret = passphrase.choose(person)
    folder.mkdir(parents=True, exist_ok=True)
    if ca_secret:
        authority.save(ca_key, ca_secret)
    if not ca_certificate.exists():
        authority.save_certificate(ca_certificate)
    identity = new_identity(authority, person, years)
    if file.exists():
        retired = f"{file.stem}.{sha256(file)[:8]}{RETIRED}"
        file.rename(folder / retired)
    identity.save(file, secret)
    return Enrolment(
        person,
        file,
        identity.certificate.not_valid_after_utc.date(),
        str(authority.certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value),
        authority.certificate.fingerprint(hashes.SHA256()).hex(),
        ca_secret is not None,
        identity.certificate.fingerprint(hashes.SHA256()).hex(),
        identity.certificate.not_valid_after_utc == end,
    )


def _tidy(name: str) -> str:
    if not (tidy := " ".join(name.split())).isprintable():
        raise InputError(f"the name {tidy!r} has a hidden character", cure="Type it again.")
    return tidy
