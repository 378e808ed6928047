"""The laboratory's own check of its archive, which goes in the archive's log."""

from collections.abc import Sequence
from pathlib import Path

from trackproof.evidence.archive.housekeeping import keep_papers, log_check
from trackproof.evidence.archive.register import REGISTER, read_register
from trackproof.evidence.archive.wholeness import RegisterCopy
from trackproof.evidence.signing.people import stands_for
from trackproof.evidence.signing.settings import Trusted
from trackproof.evidence.verification.findings import Verification
from trackproof.evidence.verification.packs import check_archive
from trackproof.evidence.verification.seal_chain import read_trust


def verify_archive(archive: Path, trust: Sequence[Path], head: str | None = None) -> Verification:
    laboratory, trusted = Trusted.of(trust), read_trust(trust)
    copy = RegisterCopy(laboratory.workspace, archive)
    copy.refuse_if_gone(archive)
    register = read_register(archive)
    result = check_archive(archive, trusted, head)
    result.own_problems += copy.lost_from(register)
    signers = {(s.name, s.certificate_sha256) for d in result.documents for s in d.signatures}
    result.warnings += [
        f"signing.distrusted names '{who}', who signed no report here. Check how it is written."
        for who in laboratory.people.distrusted
        if not any(stands_for(who, *each) for each in signers)
    ]
    if (archive / REGISTER).is_file():
        problems = [str(each) for each in result.problems]
        try:
            log_check(archive, "verify", result.head, len(result.documents), problems)
            if result.ok:
                keep_papers(archive, trusted.authorities)
                copy.keep(register)
        except OSError as error:
            result.notes.append(f"This check could not be logged: {error.strerror}.")
    return result
