"""Seals an archive: signs the register's head with a current key. No pack is written to."""

import asyncio
import datetime
import hashlib
import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.general import SigningError
from pyhanko_certvalidator.errors import PathError, ValidationError

from trackproof.errors import InputError, VerificationError
from trackproof.evidence import disk
from trackproof.evidence.archive.bag import PAYLOAD
from trackproof.evidence.archive.housekeeping import alone_in, keep_papers, log_check
from trackproof.evidence.archive.index import read_rows
from trackproof.evidence.archive.register import SEALS, Entry, Register, read_sound_register
from trackproof.evidence.archive.seals import SealFiles, Statement, read_seals
from trackproof.evidence.archive.wholeness import RegisterCopy, gaps, listed
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.signing import timestamps
from trackproof.evidence.signing.certificates import now
from trackproof.evidence.signing.expiry import report_lasts_until
from trackproof.evidence.signing.identity import Identity
from trackproof.evidence.signing.revocation import check_not_revoked
from trackproof.evidence.signing.settings import Trusted
from trackproof.evidence.signing.timestamps import TimestampServer
from trackproof.evidence.verification.bags import check_bag
from trackproof.evidence.verification.findings import Problem, Seal
from trackproof.evidence.verification.reminders import seal_due
from trackproof.evidence.verification.seal_chain import check_seals, read_trust
from trackproof.evidence.verification.trust import Trust


class Sealed(NamedTuple):
    seal: Seal
    head: str
    problems: list[Problem]
    """What the seal cannot put right."""
    warnings: list[str]


def seal(
    archive: Path,
    signer: Identity,
    trust: Sequence[Path],
    timestamp_url: str | None = None,
    *,
    despite_damage: bool = False,
) -> Sealed:
    """Every file is checked against the register first.

    The reports' signatures are not: a seal proves only that these very bytes were there in time,
    and a later verification still judges who signed them.
    """
    laboratory, given = Trusted.of(trust), read_trust(trust)
    trusted = replace(given, authorities=[*given.authorities, signer.chain[-1]])
    copy = RegisterCopy(laboratory.workspace, archive)
    copy.refuse_if_gone(archive)
    earlier, register = read_seals(archive), read_sound_register(archive)
    signer.check_fitness(trusted.people)
    check_not_revoked(signer, trusted.authorities)
    if signer.throwaway and not all(row["simulated"] for row in read_rows(archive, register)):
        cure = "Make your own with `trackproof keys NAME`, and give it to --identity."
        raise InputError("the demonstration keys seal only simulated work", file=archive, cure=cure)
    before = check_seals(earlier, register, trusted)
    damage = [*gaps(archive, register, copy), *before.problems, *_changed(archive, register)]
    if damage and not despite_damage:
        raise VerificationError(
            f"{archive} was not sealed:{listed(damage)}\n  Put that right first. If it cannot be, "
            "--despite-damage seals the rest and puts the damage on record."
        )
    statement = Statement(
        number=earlier[-1].number + 1 if earlier else 1,
        sealed=datetime.datetime.now().astimezone().replace(microsecond=0),
        lines=len(register.entries),
        head=register.head,
        earlier={each.number: each.sha256 for each in earlier},
        distrusted=dict((trusted if laboratory.workspace else before).people.distrusted),
        damage=[str(each) for each in damage[:100]],
    )
    server = TimestampServer(timestamp_url, trusted.authorities) if timestamp_url else None
    content = statement.model_dump_json().encode()
    new = SealFiles(statement.number, content, _signature(content, signer, server))
    after = check_seals([*earlier, new], register, trusted)
    if not after.holding or after.holding[-1].number != new.number:
        why = listed(after.problems) or f" {after.notes[0]}"
        raise VerificationError(f"{archive} was not sealed, as the seal would not hold:{why}")
    problems = [*damage, *_too_late(archive, register.entries[before.lines :], trusted)]
    with alone_in(archive):
        if read_seals(archive) != earlier:
            raise InputError("someone else sealed it just now", file=archive, cure="Try again.")
        keep_papers(archive, trusted.authorities)
        _write(archive, new)
    copy.keep(register)
    with suppress(OSError):  # the seal is made, and is its own record
        log_check(archive, "seal", register.head, statement.lines, [str(e) for e in problems])
    warnings = [*(server.warnings if server else ()), *seal_due(register, after)]
    if trust and check_seals([new], register, given).holding == []:
        warnings.append(
            f"the authority of {signer.name} is not among those that you trust, so the seal will "
            "not verify until you add it to signing.trust in laboratory.yaml, or give --trust."
        )
    return Sealed(after.holding[-1], register.head, problems, warnings)


def _changed(archive: Path, register: Register) -> Iterator[Problem]:
    for entry in register.entries:
        if (archive / entry.pack).exists():
            _, checked = check_bag(archive / entry.pack, entry.pack_sha256)
            yield from (Problem(entry.pack, str(each)) for each in checked.problems)


def _too_late(archive: Path, unsealed: Sequence[Entry], trust: Trust) -> Iterator[Problem]:
    for entry in unsealed:
        try:
            pdf = (archive / entry.pack / PAYLOAD / REPORT).read_bytes()
            reader = PdfFileReader(io.BytesIO(pdf))
            end = report_lasts_until(reader, trust.authorities)
            stamped = bool(reader.embedded_timestamp_signatures)
        except Exception:  # a damaged pack has been named already
            continue
        if end and end < now() and not stamped:
            what = f"a signer's certificate expired on {end:%Y-%m-%d}, so this seal is too late"
            yield Problem(entry.pack, what, "expired")


def _signature(content: bytes, signer: Identity, server: TimestampServer | None) -> bytes:
    async def sign() -> bytes:
        if server:
            await server.check_trusted()
        with signer.open() as key:
            # As in a PDF, there is no signing time attribute: pyHanko cannot write one after 2049.
            signed = await key.async_sign(
                hashlib.sha256(content).digest(),
                "sha256",
                use_pades=True,
                timestamper=server,
            )
        return bytes(signed.dump())

    try:
        return asyncio.run(sign())
    except (PathError, ValidationError) as error:
        raise timestamps.unusable(error) from error
    except SigningError as error:
        raise InputError(f"nothing was sealed. {error}", file=signer.source) from error


def _write(archive: Path, seal: SealFiles) -> None:
    (archive / SEALS).mkdir(exist_ok=True)
    # The statement goes last, since it is what makes a seal.
    for name, content in ((seal.signature_name, seal.signature), (seal.name, seal.content)):
        disk.write_atomically(archive / name, content)
        disk.sync_folder(archive / SEALS)
