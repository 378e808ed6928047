"""A small certificate authority, for a laboratory that has none."""

import datetime
import os
from dataclasses import dataclass
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID

from trackproof.errors import InputError
from trackproof.evidence.signing.certificates import (
    CLOCK_SLACK,
    THROWAWAY,
    is_throwaway,
    now,
    read_certificates,
)
from trackproof.evidence.signing.identity import unlock
from trackproof.evidence.signing.settings import CA_CERTIFICATE

CA_YEARS = 50
LONGEST_NAME = 64
"""In bytes of UTF-8, by RFC 5280."""

_YEAR = datetime.timedelta(days=365.25)
# This authority publishes no revocations. Unless a certificate says so, in one of the two ways of
# RFC 9608, other programs cannot complete their long-term validation of its signatures.
_NO_REVOCATION_LIST = x509.UnrecognizedExtension(x509.ObjectIdentifier("2.5.29.56"), b"\x05\x00")


@dataclass(frozen=True)
class KeyPair:
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate
    issuer: x509.Certificate | None = None

    def save(self, path: Path, passphrase: str | None) -> None:
        """Write a PKCS#12 file that only its owner may read. A key is never written over."""
        encryption: serialization.KeySerializationEncryption = serialization.NoEncryption()
        if passphrase:
            secret = passphrase.encode("utf-8", "surrogateescape")
            encryption = serialization.BestAvailableEncryption(secret)
        issuers = [self.issuer] if self.issuer else None
        content = pkcs12.serialize_key_and_certificates(
            None, self.key, self.certificate, issuers, encryption
        )
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content)

    def save_certificate(self, path: Path) -> None:
        path.write_bytes(self.certificate.public_bytes(serialization.Encoding.PEM))


def new_authority(laboratory: str) -> KeyPair:
    key = ec.generate_private_key(ec.SECP256R1())
    name = _name(f"{_shortened(laboratory, LONGEST_NAME - 3)} CA", laboratory)
    certificate = (
        _builder(name, name, key, now() + CA_YEARS * _YEAR)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(_usage(authority=True), critical=True)
        .sign(key, hashes.SHA256())
    )
    return KeyPair(key, certificate)


def open_authority(path: Path) -> KeyPair:
    bundle = unlock(path)
    if not (isinstance(bundle.key, ec.EllipticCurvePrivateKey) and bundle.cert):
        cure = "Restore it from your backup, or name another folder with --folder."
        raise InputError("is not an authority that `trackproof keys` made", file=path, cure=cure)
    return KeyPair(bundle.key, bundle.cert.certificate)


def new_identity(authority: KeyPair, person: str, years: int) -> KeyPair:
    key, issuer = ec.generate_private_key(ec.SECP256R1()), authority.certificate
    found = issuer.subject.get_attributes_for_oid(NameOID.ORGANIZATION_NAME)
    subject = _name(person, str(found[0].value) if found else "Laboratory")
    until = min(now() + years * _YEAR, issuer.not_valid_after_utc)
    issuer_key = x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.key.public_key())
    certificate = (
        _builder(subject, issuer.subject, key, until)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_usage(authority=False), critical=True)
        .add_extension(issuer_key, critical=False)
        .add_extension(_NO_REVOCATION_LIST, critical=False)
        .add_extension(x509.OCSPNoCheck(), critical=False)
        .sign(authority.key, hashes.SHA256())
    )
    return KeyPair(key, certificate, issuer)


def throwaway(folder: Path) -> Path:
    """The demo's keys. The authority's own key is not kept, so it can vouch for nobody else."""
    folder.mkdir(parents=True, exist_ok=True)
    tester, certificate = folder / "tester.p12", folder / CA_CERTIFICATE
    if certificate.exists() and is_throwaway(read_certificates([certificate])[0]):
        return tester
    if any(folder.iterdir()):
        cure = "Name another folder for the demonstration."
        raise InputError("already holds files, which may be real keys", file=folder, cure=cure)
    authority = new_authority(THROWAWAY)
    for role in ("tester", "approver"):
        identity = new_identity(authority, f"Demonstration {role} (throwaway key)", CA_YEARS)
        identity.save(folder / f"{role}.p12", None)
    authority.save_certificate(certificate)
    return tester


def _builder(
    subject: x509.Name, issuer: x509.Name, key: ec.EllipticCurvePrivateKey, until: datetime.datetime
) -> x509.CertificateBuilder:
    public = key.public_key()
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(public)
        .serial_number(x509.random_serial_number())
        .not_valid_before(now() - CLOCK_SLACK)
        .not_valid_after(until)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(public), critical=False)
    )


def _usage(*, authority: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=not authority,
        content_commitment=not authority,  # nonRepudiation, by its later name
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=authority,
        crl_sign=authority,
        encipher_only=False,
        decipher_only=False,
    )


def _name(common: str, organisation: str) -> x509.Name:
    return x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, _shortened(organisation, LONGEST_NAME)),
            x509.NameAttribute(NameOID.COMMON_NAME, common),
        ]
    )


def _shortened(text: str, size: int) -> str:
    return text.encode()[:size].decode(errors="ignore").strip()
