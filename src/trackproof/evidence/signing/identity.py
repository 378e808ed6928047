"""Someone who can sign: a certificate and the way to its private key."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path

from asn1crypto import keys, pkcs12
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization.pkcs12 import (
    PKCS12KeyAndCertificates,
    load_pkcs12,
)
from pyhanko.sign.signers import Signer, SimpleSigner
from pyhanko_certvalidator.registry import SimpleCertificateStore

from trackproof.errors import InputError
from trackproof.evidence.signing import passphrase
from trackproof.evidence.signing.certificates import (
    chain_of,
    end_of,
    ends_soon,
    is_throwaway,
    name_of,
    now,
    organisation_of,
    read_small,
    unfitness,
)
from trackproof.evidence.signing.people import People, is_before


@dataclass(frozen=True)
class Identity:
    source: str
    """The file or token, for messages."""
    chain: tuple[Certificate, ...]
    """The person's certificate, then its issuers."""
    open: Callable[[], AbstractContextManager[Signer]] = field(repr=False)
    """A run may last days, so a token is opened only for the moment of signing."""

    @property
    def name(self) -> str:
        return name_of(self.chain[0].subject)

    @property
    def organisation(self) -> str:
        return organisation_of(self.chain[0].subject)

    @property
    def throwaway(self) -> bool:
        return is_throwaway(self.chain[0])

    @property
    def fingerprint(self) -> str:
        return str(self.chain[0].sha256.hex())

    @property
    def warnings(self) -> list[str]:
        if not ends_soon(end := end_of(self.chain)):
            return []
        return [
            f"the key of {self.name} expires on {end:%Y-%m-%d}. Make a new one (`trackproof keys "
            f'"{self.name}" --renew`, or ask its issuer). Before that day, archive what it signed '
            "and run `trackproof archive seal` with the new key, so that it all keeps verifying."
        ]

    def check_fitness(self, people: People) -> None:
        day = people.distrusted_from(self.name, self.fingerprint)
        if day and not is_before(now(), day):
            raise InputError(
                f"the key of {self.name} is distrusted from {day}, and cannot sign",
                file=self.source,
                cure="Have someone else sign. See signing.distrusted in laboratory.yaml.",
            )
        if reason := unfitness(self.chain):
            raise InputError(
                f"the certificate of {self.name} cannot sign a report: {reason}",
                file=self.source,
                cure="Ask its issuer for one that signs documents, "
                "or use `trackproof keys`, with --renew if it made this one.",
            )


def load_file(path: Path) -> Identity:
    bundle = unlock(path)
    if bundle.key is None or bundle.cert is None:
        raise InputError(
            "does not hold both a private key and the certificate of that key",
            file=path,
            cure="Export the certificate again, with its private key.",
        )
    others = [_converted(each.certificate) for each in bundle.additional_certs]
    chain = chain_of(_converted(bundle.cert.certificate), others)
    key = bundle.key.private_bytes(
        serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    store = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    store.register_multiple(chain[1:])
    signer = SimpleSigner(chain[0], keys.PrivateKeyInfo.load(key), store)
    return Identity(str(path), chain, lambda: nullcontext(signer))


def unlock(path: Path) -> PKCS12KeyAndCertificates:
    """Open a PKCS#12 file, asking for a passphrase only if it has one."""
    cure = "Give a PKCS#12 file (.p12 or .pfx), such as `trackproof keys` makes."
    content = read_small(path, cure)
    try:
        pkcs12.Pfx.load(content)["auth_safe"]["content_type"]
    except (ValueError, TypeError) as error:
        raise InputError("is not a signing identity", file=path, cure=cure) from error
    try:
        return load_pkcs12(content, None)
    except ValueError:
        secret = passphrase.ask(str(path)).encode("utf-8", "surrogateescape")
    try:
        return load_pkcs12(content, secret)
    except ValueError:
        raise InputError(
            "the passphrase is wrong, or the file is damaged",
            file=path,
            cure=f"Try again. If {passphrase.VARIABLE} is set, that is the one being used.",
        ) from None


def _converted(certificate: x509.Certificate) -> Certificate:
    return Certificate.load(certificate.public_bytes(serialization.Encoding.DER))
