"""Holds a report's signers to what the laboratory says of them."""

from collections.abc import Iterator

from trackproof.evidence.signing.people import is_before
from trackproof.evidence.verification.findings import Document, Problem, Signature
from trackproof.evidence.verification.trust import Trust


def check_signers(document: Document, trust: Trust, name: str) -> None:
    for each in document.signatures:
        if not each.sound:
            continue
        document.problems += [
            Problem(name, what, "distrusted") for what in _distrust(each, document, trust)
        ]
        listed = trust.people.may_approve(each.name, each.certificate_sha256, each.signed_at)
        if each.role == "approver" and not listed:
            what = (
                f"was countersigned by {each.name}, whom signing.approvers and "
                "signing.former_approvers in laboratory.yaml do not allow to approve it"
            )
            document.problems.append(Problem(name, what, "distrusted"))


def _distrust(signature: Signature, document: Document, trust: Trust) -> Iterator[str]:
    people = trust.people
    if (day := people.distrusted_from(signature.name, signature.certificate_sha256)) is None:
        return
    key = f"key of {signature.name} is distrusted from {day}"
    if not is_before(signature.signed_at, day):
        yield f"the {key}, and signed this on or after that day"
        return
    # Whoever holds the key can set their own clock back, so look for some other witness.
    filing, last = trust.filing(document.report_sha256), document.signatures[-1]
    if signature.timestamped:
        witness = "as its time stamp shows"
    elif filing and filing.seal and is_before(filing.seal.made, day):
        witness = f"as seal {filing.seal.number} shows"
    elif filing and is_before(filing.added, day):
        witness = "as the archive's register shows"
    elif last.sound and not people.distrusted_from(last.name, last.certificate_sha256):
        witness = f"by the signer's own clock, and {last.name} countersigned it"
    elif filing:
        yield (
            f"the {key}, and only the signer's own clock says that it signed before: the archive "
            f"did not have it until {filing.added:%Y-%m-%d}. If it is genuine, have it amended"
        )
        return
    else:
        witness = "but ONLY BY THE SIGNER'S OWN CLOCK. Check it against the archive"
    document.notes.append(f"The {key}. It signed this before then, {witness}.")
