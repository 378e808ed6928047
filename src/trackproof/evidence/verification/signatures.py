"""Checks a PDF's signatures, more strictly than pyHanko's own bottom line does."""

import datetime
from collections.abc import Iterator, Sequence

from asn1crypto.x509 import Certificate
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.ades.report import AdESIndeterminate
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation import (
    EmbeddedPdfSignature,
    validate_pdf_signature,
    validate_pdf_timestamp,
)
from pyhanko.sign.validation.status import (
    PdfSignatureStatus,
    SignatureCoverageLevel,
    SignatureStatus,
)
from pyhanko_certvalidator import ValidationContext

from trackproof.evidence.signing.certificates import (
    is_throwaway,
    name_of,
    organisation_of,
    same_person,
)
from trackproof.evidence.signing.expiry import time_in, tokens_over
from trackproof.evidence.signing.layout import FIELDS
from trackproof.evidence.verification.envelope import is_pristine
from trackproof.evidence.verification.findings import Cause, Signature
from trackproof.evidence.verification.renewals import ends_in_validation_data, is_relabelled

Fault = tuple[str, Cause]
_ROLES = {field: role for role, field in FIELDS.items()}


def check_signatures(
    pdf: bytes,
    reader: PdfFileReader,
    trust: Sequence[Certificate],
    sealed: datetime.datetime | None,
) -> tuple[list[Signature], list[Fault]]:
    """A certificate is judged as at its time stamp, or else as when it was `sealed`, or now."""
    people = reader.embedded_regular_signatures
    if not people:
        return [], [("has no signature: it is a draft, or the signature was removed", "unsigned")]
    signatures, faults = [], list(_order_faults(people))
    for each in people:
        # After the last person has signed, only timestamps may follow.
        last = each is people[-1]
        allowed = ModificationLevel.LTA_UPDATES if last else ModificationLevel.FORM_FILLING
        tokens = tokens_over(each, reader)  # each of which is checked in its turn
        moment = time_in(tokens[0]) if tokens else None
        status = validate_pdf_signature(each, context_at(trust, moment or sealed))
        own = list(_signature_faults(status, allowed, moment))
        signatures.append(_described(each, status, sound=not own))
        faults += own
    for each in reader.embedded_timestamp_signatures:
        context = context_at(trust, time_in(each.signed_data))
        faults += _timestamp_faults(validate_pdf_timestamp(each, context, skip_diff=True))
    final = reader.embedded_signatures[-1]
    whole = final.evaluate_signature_coverage() == SignatureCoverageLevel.ENTIRE_FILE
    if final is not people[-1] and is_relabelled(reader, people[-1]):
        faults.append(("its title or author was changed after the last signature", "altered"))
    if not (whole or ends_in_validation_data(pdf, reader, final)):
        faults.append(("bytes or a revision were added after the last signature", "altered"))
    elif not is_pristine(pdf, final, trust):
        faults.append(("a byte was changed inside the last signature", "altered"))
    return signatures, list(dict.fromkeys(faults))


def context_at(trust: Sequence[Certificate], moment: datetime.datetime | None) -> ValidationContext:
    # Only the given certificates are trusted, never the system's, and nothing is fetched.
    return ValidationContext(
        trust_roots=list(trust), allow_fetching=False, moment=moment, best_signature_time=moment
    )


def _order_faults(people: Sequence[EmbeddedPdfSignature]) -> Iterator[Fault]:
    if [each.field_name for each in people] != list(FIELDS.values())[: len(people)]:
        yield "has signatures other than a tester's and then an approver's", "altered"
    elif len(people) == 2 and same_person(*(each.signer_cert for each in people)):
        yield f"{name_of(people[0].signer_cert.subject)} approved their own work", "altered"


def _signature_faults(
    status: PdfSignatureStatus, allowed: ModificationLevel, moment: datetime.datetime | None
) -> Iterator[Fault]:
    certificate = status.signing_cert
    who = name_of(certificate.subject)
    if not (status.intact and status.valid):
        yield f"was changed after {who} signed it", "altered"
        return
    level = status.modification_level
    if level is None or level > allowed or not status.docmdp_ok:
        yield f"something was added to it after {who} signed it", "altered"
    if status.timestamp_validity:
        yield from _timestamp_faults(status.timestamp_validity)
    if status.trusted:
        return
    if status.validation_path and status.error_time_horizon and not status.revoked:
        proof = (
            "before the timestamp"
            if moment
            else "and no timestamp or seal shows that it signed before"
        )
        ended = status.error_time_horizon
        yield f"the certificate of {who} expired on {ended:%Y-%m-%d}, {proof}", "expired"
    else:
        yield f"the signer, {who}, is not trusted: {why_untrusted(status)}", "untrusted"


def _timestamp_faults(status: SignatureStatus) -> Iterator[Fault]:
    who = name_of(status.signing_cert.subject)
    if not (status.intact and status.valid):
        yield f"was changed after {who} timestamped it", "altered"
    elif not status.trusted:
        yield f"the timestamp server, {who}, is not trusted: {why_untrusted(status)}", "untrusted"


def why_untrusted(status: SignatureStatus) -> str:
    if status.trust_problem_indic == AdESIndeterminate.NO_CERTIFICATE_CHAIN_FOUND:
        issuer = name_of(status.signing_cert.issuer)
        return f"the certificate of its authority, {issuer}, was not given with --trust"
    return "its certificate is unfit for this, or the authority given with --trust did not issue it"


def _described(
    signature: EmbeddedPdfSignature, status: PdfSignatureStatus, *, sound: bool
) -> Signature:
    certificate, stamp = status.signing_cert, status.timestamp_validity
    proved = stamp.timestamp if stamp and stamp.trusted else None
    return Signature(
        role=_ROLES.get(signature.field_name, "other"),
        name=name_of(certificate.subject),
        organisation=organisation_of(certificate.subject),
        authority=name_of(certificate.issuer),
        certificate_sha256=certificate.sha256.hex(),
        signed_at=proved or status.signer_reported_dt,
        timestamped=proved is not None,
        throwaway=is_throwaway(certificate),
        sound=sound,
    )
