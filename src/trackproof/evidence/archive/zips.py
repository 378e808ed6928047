"""The zip for an auditor: writing one, and unpacking one that came from anywhere."""

import json
import re
import shutil
import stat
import unicodedata
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from trackproof.errors import InputError, VerificationError
from trackproof.evidence.archive.register import REGISTER

CONTENTS = "export.json"
NOTICE = "README.txt"
MOST_FILES = 1_000_000
MOST_BYTES = 200 * 2**30
MOST_SWELLING = 200
"""Unpacked size over packed, beyond a first 100 MB. A zip bomb reaches about 1000."""
DEEPEST = 16

NOTICE_TEXT = b"""\
Signed test reports and their evidence, exported from a trackproof archive.

Each folder in packs/ is a BagIt bag (RFC 8493). Its report is data/report.pdf.
register.jsonl is the archive's whole register; export.json says which of its packs are here.
seals/, if it is here, shows that the reports were there before their signers' keys expired.

To check it all: trackproof verify THIS.zip --trust CERTIFICATE
Ask the laboratory for its certificate separately. One that came with this file proves nothing.
"""

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\..*)?", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"\\|?*]|[. ]$|^$')


def write_zip(path: Path, register: bytes, packs: Sequence[str], files: Mapping[str, Path]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as out:
        out.writestr(NOTICE, NOTICE_TEXT)
        out.writestr(CONTENTS, json.dumps({"format": 1, "packs": packs}, indent=1))
        out.writestr(REGISTER, register)
        for name, source in files.items():
            # A very large file is stored as it is, so that our own zips never swell too much.
            small = source.stat().st_size < 2**24
            out.write(source, name, zipfile.ZIP_DEFLATED if small else zipfile.ZIP_STORED)


def unpack(path: Path, folder: Path) -> None:
    """Every name and size is checked before the first byte is written."""
    try:
        with zipfile.ZipFile(path) as source:
            members = [each for each in source.infolist() if not each.is_dir()]
            _check_names(source.infolist())
            _check_sizes(members, path, folder)
            for member in members:
                target = folder / member.filename
                target.parent.mkdir(parents=True, exist_ok=True)
                # zipfile stops at the size that the member declares, and then checks its CRC.
                with source.open(member) as reading, target.open("xb") as writing:
                    shutil.copyfileobj(reading, writing, 2**20)
    except (InputError, VerificationError):
        raise
    except Exception as error:  # zipfile fails on damaged input in many undocumented ways
        raise VerificationError(f"cannot be unpacked, so it is damaged ({error})") from error


def _check_names(members: Sequence[zipfile.ZipInfo]) -> None:
    seen = set()
    for member in members:
        name = member.filename
        parts = name.removesuffix("/").split("/")
        if len(parts) > DEEPEST or any(_FORBIDDEN.search(p) or _DEVICE.fullmatch(p) for p in parts):
            raise VerificationError(f"holds '{name}', which is not a safe name inside a folder")
        if stat.S_ISLNK(member.external_attr >> 16):
            raise VerificationError(f"holds '{name}', which is a link")
        if (key := unicodedata.normalize("NFC", name).casefold()) in seen:
            raise VerificationError(f"holds '{name}' twice")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise VerificationError(f"holds '{name}', which is packed by a method other than zip's")
        seen.add(key)


def _check_sizes(members: Sequence[zipfile.ZipInfo], path: Path, folder: Path) -> None:
    size = sum(each.file_size for each in members)
    most = min(MOST_BYTES, 100 * 2**20 + MOST_SWELLING * path.stat().st_size)
    if len(members) > MOST_FILES or size > most:
        raise VerificationError(
            f"would unpack to {len(members):,} files of {size:,} bytes, "
            f"and the most for this zip is {MOST_FILES:,} files of {most:,}"
        )
    if size > shutil.disk_usage(folder).free:
        raise InputError(
            f"needs {size / 2**30:.1f} GB to unpack, and {folder.parent} has less",
            file=path,
            cure="Free some space, or set TMPDIR to a folder on a larger disk.",
        )
