"""Reading certificates, and judging whether one is fit to sign a report."""

import base64
import datetime
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from asn1crypto.x509 import Certificate, Name

from trackproof.errors import InputError
from trackproof.evidence.signing.people import plain_name

THROWAWAY = "trackproof demonstration - NOT A LABORATORY"
"""The organisation of the demo's keys, by which they are known wherever they turn up."""
LARGEST_FILE = 4 * 2**20
NOTICE = datetime.timedelta(days=180)
"""How long before a certificate expires the warnings begin."""
CLOCK_SLACK = datetime.timedelta(days=1)
"""One bench's clock may be behind another's."""

_LEAST_BITS = {"rsa": 2048, "rsassa_pss": 2048, "ec": 256}
# Besides the named ones: document signing as RFC 9336, Microsoft and Adobe each number it.
_SIGNING_PURPOSES = {
    "2.5.29.37.0",
    "1.3.6.1.5.5.7.3.2",
    "1.3.6.1.5.5.7.3.4",
    "1.3.6.1.5.5.7.3.36",
    "1.3.6.1.4.1.311.10.3.12",
    "1.2.840.113583.1.1.5",
}
_PEM = re.compile(rb"-----BEGIN CERTIFICATE-----(.*?)-----END CERTIFICATE-----", re.DOTALL)


def name_of(name: Name) -> str:
    return _part(name, "common_name") or str(name.human_friendly)


def organisation_of(name: Name) -> str:
    return _part(name, "organization_name")


def _part(name: Name, key: str) -> str:
    value: Any = name.native.get(key, "")
    return ", ".join(value) if isinstance(value, list) else str(value)


def is_throwaway(certificate: Certificate) -> bool:
    return THROWAWAY in map(organisation_of, (certificate.subject, certificate.issuer))


def same_person(one: Certificate, other: Certificate) -> bool:
    """A second key under the same name is still the same person, and so is a renamed key."""
    names = {plain_name(name_of(each.subject)) for each in (one, other)}
    return len(names) == 1 or bool(one.public_key.dump() == other.public_key.dump())


def chain_of(certificate: Certificate, others: Iterable[Certificate]) -> tuple[Certificate, ...]:
    """The certificate and then each of its issuers, as far as `others` holds them."""
    by_subject = {each.subject.hashable: each for each in others}
    by_subject.pop(certificate.subject.hashable, None)
    chain = [certificate]
    while issuer := by_subject.pop(chain[-1].issuer.hashable, None):
        chain.append(issuer)
    return tuple(chain)


def now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC).replace(microsecond=0)


def end_of(chain: Sequence[Certificate]) -> datetime.datetime:
    end: datetime.datetime = min(each.not_valid_after for each in chain)
    return end


def ends_soon(end: datetime.datetime) -> bool:
    return end < now() + NOTICE


def unfitness(chain: Sequence[Certificate]) -> str | None:
    """Why a signature made with the first of these now would not verify, if it would not."""
    certificate = chain[0]
    for each in chain:
        whose = "it" if each is certificate else f"that of its issuer, {name_of(each.subject)},"
        if now() > each.not_valid_after:
            return f"{whose} expired on {each.not_valid_after:%Y-%m-%d}"
        if now() < each.not_valid_before:
            return f"{whose} is not valid until {each.not_valid_before:%Y-%m-%d %H:%M} UTC"
    if certificate.ca:
        return "it belongs to a certificate authority, not to a person"
    usage = certificate.key_usage_value
    if usage is None or "non_repudiation" not in usage.native:
        return "its key usage lacks nonRepudiation"
    purposes = certificate.extended_key_usage_value
    if purposes and not _SIGNING_PURPOSES & {each.dotted for each in purposes}:
        return f"it was issued only for {', '.join(purposes.native).replace('_', ' ')}"
    key = certificate.public_key
    if key.algorithm not in _LEAST_BITS or key.bit_size < _LEAST_BITS[key.algorithm]:
        return "its key is not RSA of at least 2048 bits or elliptic curve of at least 256"
    if certificate.hash_algo in ("md2", "md5", "sha1"):
        return f"its issuer signed it with {certificate.hash_algo.upper()}, which is broken"
    return None


def read_small(path: Path, cure: str) -> bytes:
    if not path.is_file():
        raise InputError("there is no such file", file=path, cure=cure)
    if path.stat().st_size > LARGEST_FILE:
        raise InputError("is over 4 MB, too large for a key or certificate", file=path, cure=cure)
    return path.read_bytes()


def read_certificates(paths: Iterable[Path]) -> list[Certificate]:
    """Every certificate in some PEM or DER files, however an editor or an email saved them."""
    cure = "Give a certificate in PEM or DER form, such as the laboratory's ca.pem."
    found = []
    for path in paths:
        content = read_small(path, cure)
        # Without its zero bytes, UTF-16 text is ASCII.
        blocks = _PEM.findall(content.replace(b"\0", b""))
        try:
            for der in [base64.b64decode(block) for block in blocks] or [content]:
                certificate = Certificate.load(der, strict=True)
                certificate.native  # noqa: B018 (parsing is lazy, and this finds any damage now)
                found.append(certificate)
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError) as error:
            raise InputError("is not a certificate", file=path, cure=cure) from error
    return found
