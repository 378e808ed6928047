"""How long a signature proves itself, and when to warn that its time is running out."""

import datetime
from collections.abc import Iterable, Sequence

from asn1crypto import cms
from asn1crypto.x509 import Certificate
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation import EmbeddedPdfSignature
from pyhanko.sign.validation.generic_cms import extract_tst_data_iter

from trackproof.evidence.signing.certificates import chain_of, end_of


def time_in(token: cms.SignedData) -> datetime.datetime:
    moment: datetime.datetime = token["encap_content_info"]["content"].parsed["gen_time"].native
    return moment


def signer_chain(
    signed: cms.SignedData, authorities: Sequence[Certificate]
) -> tuple[Certificate, ...]:
    carried = extract_certificate_info(signed)
    # Of authorities that share a name, the one that lasts longest is a renewal of the others.
    known = sorted([*authorities, *carried.other_certs], key=lambda each: each.not_valid_after)
    return chain_of(carried.signer_cert, known)


def lasts_until(
    signed: cms.SignedData, tokens: Iterable[cms.SignedData], authorities: Sequence[Certificate]
) -> datetime.datetime:
    """The end of the signer's certificate, carried on by each time stamp that came in time."""
    until = end_of(signer_chain(signed, authorities))
    for token in tokens:
        if time_in(token) <= until:
            until = max(until, end_of(signer_chain(token, authorities)))
    return until


def own_tokens(signer: cms.SignerInfo) -> list[cms.SignedData]:
    # Of several on one signature pyHanko checks only one, and an unchecked one must not count.
    tokens = list(extract_tst_data_iter(signer, signed=False))
    return tokens if len(tokens) == 1 else []


def tokens_over(signature: EmbeddedPdfSignature, reader: PdfFileReader) -> list[cms.SignedData]:
    """The time stamps that cover a signature in a PDF, the earliest first."""
    return own_tokens(signature.signer_info) + [
        each.signed_data
        for each in reader.embedded_timestamp_signatures
        if each.signed_revision > signature.signed_revision
    ]


def report_lasts_until(
    reader: PdfFileReader, authorities: Sequence[Certificate]
) -> datetime.datetime | None:
    """None for a draft. The signatures are only read here, and not checked."""
    ends = (
        lasts_until(each.signed_data, tokens_over(each, reader), authorities)
        for each in reader.embedded_regular_signatures
    )
    return min(ends, default=None)
