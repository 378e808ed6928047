"""What is kept with an archive besides its packs, and the lock under which it is written."""

import datetime
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from asn1crypto import pem
from asn1crypto.x509 import Certificate
from filelock import FileLock, Timeout

from trackproof import __version__
from trackproof.errors import InputError
from trackproof.evidence import disk
from trackproof.evidence.archive.register import AUTHORITIES, CHECKS

WAIT_S = 600

_README = """\
This is a trackproof archive, format 1. It can be read and checked without trackproof.

packs/          One BagIt bag (RFC 8493) for each signed report. Open data/report.pdf.
                In a pack, `sha256sum -c manifest-sha256.txt tagmanifest-sha256.txt` checks it.
register.jsonl  A line for each pack. `pack_sha256` is the SHA-256 of its tagmanifest-sha256.txt,
                and `previous` is the SHA-256 of the line before, without its line ending.
seals/          Each .json file gives the SHA-256 of the register's last line at that time, and of
                each earlier seal's two files joined. The .p7s file is its detached CMS signature.
authorities/    The certificates that were trusted, each named by its SHA-256 fingerprint.
                Compare that with a record kept elsewhere before you trust one.
checks.jsonl    A line for each time that the archive was verified or sealed.
index.jsonl     A copy of each pack's summary.json, for searching. It may be deleted.

Change nothing here by hand.
"""


@contextmanager
def alone_in(archive: Path) -> Iterator[None]:
    try:
        # The system frees this lock when its holder dies, so a kill leaves nothing to clear.
        with FileLock(archive / ".lock", timeout=WAIT_S):
            yield
    except Timeout as error:
        problem = "another bench has been adding to it for ten minutes"
        raise InputError(problem, file=archive, cure="Try again when that has ended.") from error


def keep_papers(archive: Path, authorities: Iterable[Certificate]) -> None:
    """Write what a stranger will need, years from now, to check the archive."""
    papers = {
        f"{AUTHORITIES}/{each.sha256.hex()}.pem": pem.armor("CERTIFICATE", each.dump())
        for each in authorities
    }
    papers["README.txt"] = _README.encode()
    # Git would otherwise change line endings on Windows, and so break every hash.
    papers[".gitattributes"] = b"* -text\n"
    for name, content in papers.items():
        if not (archive / name).exists():
            (archive / name).parent.mkdir(exist_ok=True)
            disk.write_atomically(archive / name, content)


def log_check(archive: Path, check: str, head: str | None, packs: int, problems: list[str]) -> None:
    line = {
        "format": 1,
        "time": datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
        "check": check,
        "trackproof": __version__,
        "head": head,
        "packs": packs,
        "problems": len(problems),
        "first_problems": problems[:10],
    }
    with (archive / CHECKS).open("ab") as log:
        log.write(json.dumps(line).encode() + b"\n")
