"""Tells a standard renewal of a PDF's time stamps from anything else that was appended."""

import re
from typing import Any

from pyhanko.pdf_utils.generic import IndirectObject
from pyhanko.pdf_utils.metadata.xmp_xml import MetadataStream, meta_from_xmp
from pyhanko.pdf_utils.reader import HistoricalResolver, PdfFileReader
from pyhanko.sign.diff_analysis import DEFAULT_DIFF_POLICY, ModificationLevel
from pyhanko.sign.validation import EmbeddedPdfSignature

from trackproof.evidence.signing.expiry import own_tokens, tokens_over


def ends_in_validation_data(pdf: bytes, reader: PdfFileReader, final: EmbeddedPdfSignature) -> bool:
    """True if all that follows a last time stamp is one update of its certificates and lists."""
    last = reader.xrefs.total_revisions - 1
    if final.sig_object_type != "/DocTimeStamp" or last != final.signed_revision + 1:
        return False
    # Our own signing ends in a time stamp, with nothing after it: only a further one is a renewal.
    person = reader.embedded_regular_signatures[-1]
    if len(tokens_over(person, reader)) == 2 and own_tokens(person.signer_info):
        return False
    store = reader.root.raw_get("/DSS") if "/DSS" in reader.root else None
    if (
        not isinstance(store, IndirectObject)
        or reader.xrefs.get_last_change(store.reference) != last
    ):
        return False
    _, _, start, length = final.byte_range
    tail = pdf[start + length :]
    if not (ending := re.search(rb"startxref\s+\d+\s+%%EOF(\r\n|\r|\n)?", tail)):
        return False
    level = getattr(final.evaluate_modifications(DEFAULT_DIFF_POLICY), "modification_level", None)
    return ending.end() == len(tail) and level == ModificationLevel.LTA_UPDATES


def is_relabelled(reader: PdfFileReader, signature: EmbeddedPdfSignature) -> bool:
    """True if the title or the like changed after this signature, which pyHanko would allow."""
    revisions = signature.signed_revision, reader.xrefs.total_revisions - 1
    before, after = (_labels(reader.get_historical_resolver(each)) for each in revisions)
    return before != after


def _labels(revision: HistoricalResolver) -> list[Any]:
    views = [revision.document_meta_view]
    if "/Metadata" in revision.root:
        stream = MetadataStream(stream_data=revision.root["/Metadata"].data)
        views.append(meta_from_xmp(stream.xmp))
    labels = [(each.title, each.author, each.subject, *each.keywords) for each in views]
    # A program may copy a label from one of the two places to the other.
    return sorted({str(label) for view in labels for label in view if label})
