"""Checks the one part of a signed PDF that no signature covers: the last signature's own bytes."""

from collections.abc import Sequence

from asn1crypto import algos, cms
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.exceptions import InvalidSignature
from pyhanko.sign.validation import EmbeddedPdfSignature


def is_pristine(pdf: bytes, signature: EmbeddedPdfSignature, trust: Sequence[Certificate]) -> bool:
    """False if a byte differs in the padding, or in a field that validation does not read."""
    _, start, end, _ = signature.byte_range
    envelope = cms.ContentInfo.load(signature.pkcs7_content)
    digits = envelope.dump().hex().ljust(end - start - 2, "0")
    if pdf[start:end] not in (f"<{each}>".encode() for each in (digits, digits.upper())):
        return False
    if signature.sig_object_type != "/Sig":
        return True  # a timestamp server's envelope is made as that server pleases
    data, signer, certificate = envelope["content"], signature.signer_info, signature.signer_cert
    # Parsing is lazy, and this finds any damage now. The whole at once takes four times as long.
    for part in data:
        data[part].native  # noqa: B018
    carried = [each.chosen for each in data["certificates"] if each.name == "certificate"]
    return bool(
        len(envelope) == 2  # a greater length in its header would take in some of the padding
        and data["version"].native == signer["version"].native == "v1"
        and [each.dump() for each in data["digest_algorithms"]]
        == [signer["digest_algorithm"].dump()]
        and len(carried) == len(data["certificates"])
        and signer["sid"].chosen["issuer"].dump() == certificate.issuer.dump()
        and _names_its_digest(signer["signature_algorithm"], signature.md_algorithm)
        and all(_is_as_issued(each, [*carried, *trust]) for each in carried)
    )


def _names_its_digest(algorithm: algos.SignedDigestAlgorithm, digest: str) -> bool:
    plain_rsa = algorithm["algorithm"].native == "rsassa_pkcs1v15"
    return bool(plain_rsa or algorithm.hash_algo == digest)


def _is_as_issued(certificate: Certificate, known: Sequence[Certificate]) -> bool:
    if issuers := [each for each in known if each.subject == certificate.issuer]:
        return any(_issued(certificate, each) for each in issuers)
    # Nobody here issued it. That is no fault, unless it is a trusted one with its issuer renamed.
    twins = (each for each in known if each.signature == certificate.signature)
    return all(each.dump() == certificate.dump() for each in twins)


def _issued(certificate: Certificate, issuer: Certificate) -> bool:
    child, parent = (x509.load_der_x509_certificate(each.dump()) for each in (certificate, issuer))
    try:
        child.verify_directly_issued_by(parent)
    except (InvalidSignature, ValueError, TypeError):
        return False
    return True
