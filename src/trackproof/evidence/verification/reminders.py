"""Says when a seal is due, well before anything stops verifying."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from trackproof.evidence.archive.register import Register, read_register
from trackproof.evidence.archive.seals import read_seals
from trackproof.evidence.signing.certificates import ends_soon, now
from trackproof.evidence.verification.findings import Document
from trackproof.evidence.verification.seal_chain import SealChain, check_seals, read_trust

YEAR = datetime.timedelta(days=365)
_CURE = "Run `trackproof archive seal`"


def reminders(archive: Path, trust: Sequence[Path]) -> list[str]:
    seals, register = read_seals(archive), read_register(archive)
    return list(seal_due(register, check_seals(seals, register, read_trust(trust))))


def seal_due(register: Register, chain: SealChain) -> Iterator[str]:
    unsealed = register.entries[chain.lines :]
    if unsealed and (since := unsealed[0].added_at) < now() - YEAR:
        yield f"a seal is due: packs added since {since:%Y-%m-%d} are under none. {_CURE}."
    if not chain.holding:
        return
    newest = chain.holding[-1]
    if newest.until < now() + YEAR:
        yield (
            f"a seal is due: the newest holds only until {newest.until:%Y-%m-%d}. "
            f"{_CURE} before then, with a key that lasts longer."
        )
    elif chain.people.distrusted_from(newest.name, newest.certificate_sha256):
        yield f"a seal is due: the newest was made by {newest.name}, who is distrusted. {_CURE}."


def expiring(documents: Iterable[Document], *, archived: bool) -> Iterator[str]:
    ends = [
        each.lasts_until
        for each in documents
        if each.lasts_until and now() < each.lasts_until and not each.seal and not each.problems
    ]
    if soon := list(filter(ends_soon, ends)):
        which = "a report depends" if len(soon) == 1 else f"{len(soon)} reports depend"
        cure = _CURE if archived else "Archive it, and run `trackproof archive seal`"
        yield (
            f"a seal is due: a certificate on which {which} expires on "
            f"{min(soon):%Y-%m-%d}. {cure} before then."
        )
