"""Works out which of an archive's seals still hold.

A seal holds while its key or its time stamp is unexpired. It also holds if a later seal, which
holds, vouched for it before then. So trust passes back from today's keys, seal by seal.
"""

import asyncio
import datetime
import functools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from asn1crypto import cms
from asn1crypto.x509 import Certificate
from pyhanko.sign.general import extract_signer_info
from pyhanko.sign.validation import async_validate_detached_cms

from trackproof.errors import InputError
from trackproof.evidence.archive.register import Register, read_register
from trackproof.evidence.archive.seals import SealFiles, Statement, read_seals, seal_name
from trackproof.evidence.signing.certificates import (
    CLOCK_SLACK,
    end_of,
    name_of,
    now,
    read_certificates,
)
from trackproof.evidence.signing.expiry import lasts_until, own_tokens, signer_chain
from trackproof.evidence.signing.people import People, is_before
from trackproof.evidence.signing.settings import Trusted
from trackproof.evidence.verification.findings import Problem, Seal
from trackproof.evidence.verification.signatures import context_at, why_untrusted
from trackproof.evidence.verification.trust import Filing, Trust


@dataclass
class SealChain:
    people: People
    """With the keys that the newest seal says are distrusted."""
    holding: list[Seal] = field(default_factory=list)
    """The oldest first."""
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def lines(self) -> int:
        """How many of the register's lines are under a seal that holds."""
        return max((each.lines for each in self.holding), default=0)

    def trust_in(self, register: Register, authorities: Sequence[Certificate]) -> Trust:
        lines = {each.report_sha256: line for line, each in enumerate(register.entries)}

        def filing(report_sha256: str) -> Filing | None:
            if (line := lines.get(report_sha256)) is None:
                return None
            covering = (each for each in self.holding if line < each.lines)
            earliest = min(covering, key=lambda each: each.made, default=None)
            return Filing(register.entries[line].added_at, earliest)

        return Trust(authorities, self.people, filing)


def check_seals(files: Sequence[SealFiles], register: Register, trust: Trust) -> SealChain:
    chain, kept = SealChain(trust.people), {each.number: each.sha256 for each in files}
    vouched: dict[str, datetime.datetime] = {}  # when a later seal first vouched for each
    for each in reversed(files):
        found = _check(each, register, trust.authorities)
        if isinstance(found, Problem):
            # A later seal has already put this damage on record, and does without it.
            if each.sha256 in vouched:
                chain.notes.append(f"{found}. So it does not count.")
            else:
                chain.problems.append(found)
            continue
        seal, statement = found
        if why := _why_void(seal, vouched.get(each.sha256, now()), chain.people):
            chain.notes.append(f"Seal {seal.number} does not count: {why}.")
            continue
        if not chain.holding:
            distrusted = {**statement.distrusted, **trust.people.distrusted}
            chain.people = replace(trust.people, distrusted=distrusted)
            chain.problems += [
                Problem(seal_name(number), "was changed" if number in kept else "was removed")
                for number, sha256 in statement.earlier.items()
                if kept.get(number) != sha256
            ]
        chain.holding.insert(0, seal)
        vouched |= dict.fromkeys(statement.earlier.values(), seal.made)
    chain.problems = list({each.thing: each for each in chain.problems}.values())
    return chain


def _check(
    files: SealFiles, register: Register, authorities: Sequence[Certificate]
) -> tuple[Seal, Statement] | Problem:
    damaged = Problem(files.name, "is damaged, has lost its .p7s, or is from a later trackproof")
    if (statement := files.statement()) is None:
        return damaged
    try:
        signed = cms.ContentInfo.load(files.signature, strict=True)["content"]
        context = context_at(authorities, statement.sealed)
        status = asyncio.run(async_validate_detached_cms(files.content, signed, context))
        stamp, who = status.timestamp_validity, name_of(status.signing_cert.subject)
        proved = stamp.timestamp if stamp and stamp.trusted else None
        tokens = own_tokens(extract_signer_info(signed)) if proved else []
        until = lasts_until(signed, tokens, authorities)
        key_end = end_of(signer_chain(signed, authorities))
    except Exception:  # an ASN.1 parser fails on damaged input in every way that there is
        return damaged
    if not all(each.intact and each.valid for each in (status, stamp) if each):
        return damaged
    if not status.trusted or (proved and proved > key_end):
        what = f"its signer, {who}, is not trusted: {why_untrusted(status)}"
        return Problem(files.name, what, "untrusted")
    if register.faults or not statement.fits(register):
        what = "seals a register that is not this one: it was cut short or rewritten since"
        return Problem(files.name, what)
    made, fingerprint = proved or statement.sealed, status.signing_cert.sha256.hex()
    seal = Seal(files.number, statement.lines, who, fingerprint, made, bool(proved), until)
    return seal, statement


def _why_void(seal: Seal, proved_by: datetime.datetime, people: People) -> str | None:
    if seal.until < proved_by:
        return f"its key expired on {seal.until:%Y-%m-%d}, and no seal renewed it before then"
    if seal.made > proved_by + CLOCK_SLACK:
        return f"it is dated {seal.made:%Y-%m-%d}, which was or is still to come"
    day = people.distrusted_from(seal.name, seal.certificate_sha256)
    if day and not is_before(seal.made, day):
        return f"{seal.name} made it with a key that is distrusted from {day}"
    return None


def read_trust(paths: Sequence[Path], archive: Path | None = None) -> Trust:
    """These authorities, the laboratory's word on people, and the seals of an archive."""
    laboratory = Trusted.of(paths)
    trust = Trust(read_certificates(paths), laboratory.people)
    return with_seals(trust, archive or laboratory.archive)


def with_seals(trust: Trust, archive: Path | None) -> Trust:
    """The archive is read only if some report turns out to need it."""

    @functools.cache
    def sealed(archive: Path) -> Trust:
        try:
            register, files = read_register(archive), read_seals(archive)
        except (InputError, OSError):
            return trust
        return check_seals(files, register, trust).trust_in(register, trust.authorities)

    if archive is None:
        return trust
    return replace(trust, filing=lambda sha256: sealed(archive).filing(sha256))
