"""Puts PAdES signatures into a PDF, each as an update that leaves the earlier bytes alone."""

# pyHanko's PDF objects have no annotations.
# mypy: disable-error-code="no-untyped-call"

import io
import tempfile
from collections.abc import Mapping
from pathlib import Path

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import AxisAlignment, Margins, SimpleBoxLayoutRule
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.general import SigningError
from pyhanko.sign.signers.pdf_signer import DSSContentSettings, TimestampDSSContentSettings
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator.errors import PathError, ValidationError

from trackproof.errors import InputError
from trackproof.evidence.signing import timestamps
from trackproof.evidence.signing.identity import Identity
from trackproof.evidence.signing.layout import FIELDS, REVISION_KEY, Revision
from trackproof.evidence.signing.revocation import fetching_context
from trackproof.evidence.signing.timestamps import TimestampServer

Place = tuple[int, float, float, float, float]
"""The page, counted from 0, then left, bottom, right and top in points."""

_FILLING = SimpleBoxLayoutRule(AxisAlignment.ALIGN_MID, AxisAlignment.ALIGN_MID, Margins())
# By default pyHanko adds validation data after the last timestamp, where nothing would cover it.
_TIMESTAMP_LAST = DSSContentSettings(
    include_vri=False,
    next_ts_settings=TimestampDSSContentSettings(include_vri=False, update_before_ts=True),
)
_REASONS = {"tester": "Issued by the tester", "approver": "Approved for issue"}


def prepare(pdf: bytes, places: Mapping[str, Place], revision: Revision) -> bytes:
    """Add both signature fields now: after the tester has certified, they may only be filled."""
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    for role, name in FIELDS.items():
        page, *box = places[role]
        left, bottom, right, top = map(round, box)
        spec = fields.SigFieldSpec(name, page, (left, bottom, right, top))
        fields.append_signature_field(writer, spec)
    entry = generic.DictionaryObject()
    entry["/Format"] = generic.NumberObject(1)
    entry["/Number"] = generic.NumberObject(revision.number)
    if revision.number > 1:
        entry["/Replaces"] = generic.TextStringObject(revision.replaces_sha256)
        entry["/Reason"] = generic.TextStringObject(revision.reason)
    if revision.first_tester:
        entry["/FirstTester"] = generic.TextStringObject(revision.first_tester)
    writer.root[REVISION_KEY] = entry
    writer.update_root()
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def stamp_size(pdf: bytes, role: str) -> tuple[float, float]:
    reader = PdfFileReader(io.BytesIO(pdf))
    for _, _, field in fields.enumerate_sig_fields(reader, False, FIELDS[role]):
        left, bottom, right, top = map(float, field.get_object()["/Rect"])
        return right - left, top - bottom
    raise InputError(
        f"the report has no place for the {role}'s signature",
        cure="Issue a new revision with `trackproof sign --amend REASON`.",
    )


def sign(
    pdf: bytes, role: str, identity: Identity, stamp: bytes, server: TimestampServer | None
) -> bytes:
    """With timestamping the signature is PAdES-LTA, which outlives the certificate."""
    # Where an authority publishes revocations, they are fetched now and kept in the PDF.
    context = fetching_context(server.authorities) if server else None
    details = signers.PdfSignatureMetadata(
        field_name=FIELDS[role],
        md_algorithm="sha256",
        reason=_REASONS[role],
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=role == "tester",
        docmdp_permissions=fields.MDPPerm.FILL_FORMS,
        embed_validation_info=bool(server),
        use_pades_lta=bool(server),
        dss_settings=_TIMESTAMP_LAST,
        validation_context=context,
    )
    with tempfile.TemporaryDirectory() as scratch, identity.open() as signer:
        # pyHanko's own text stamps break PDF/A, and it takes a drawn one only from a file.
        picture = Path(scratch, "stamp.pdf")
        picture.write_bytes(stamp)
        style = StaticStampStyle.from_pdf_file(picture, border_width=0, background_layout=_FILLING)
        writer, output = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
        try:
            signers.PdfSigner(details, signer, timestamper=server, stamp_style=style).sign_pdf(
                writer, existing_fields_only=True, output=output
            )
        except (PathError, ValidationError) as error:
            raise timestamps.unusable(error) from error
        except SigningError as error:
            why = f"{error}: {error.__cause__}" if error.__cause__ else error
            raise InputError(f"nothing was signed. {why}", file=identity.source) from error
    return output.getvalue()
