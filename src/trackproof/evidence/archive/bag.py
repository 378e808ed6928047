"""A pack: one signed folder as a BagIt 1.0 bag (RFC 8493), with a summary among its tag files."""

import hashlib
import os
import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote

from trackproof import __version__
from trackproof.errors import VerificationError
from trackproof.evidence import disk
from trackproof.evidence.archive.register import digest

DECLARATION = "bagit.txt"
MANIFEST = "manifest-sha256.txt"
TAG_MANIFEST = "tagmanifest-sha256.txt"
SUMMARY = "summary.json"
PAYLOAD = "data"

_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
_ESCAPED = re.compile("%(?:25|0A|0D)")


def write_bag(
    bag: Path, source: Path, files: Mapping[str, str], summary: bytes, info: Mapping[str, str]
) -> str:
    """Copy the files, which must still have these hashes. Gives the hash of the tag manifest."""
    size = 0
    for name, expected in files.items():
        target = bag / PAYLOAD / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if _copy(source / name, target) != expected:
            raise VerificationError(f"{source / name} changed while it was being archived")
        size += target.stat().st_size
    fields = {
        **info,
        "Bag-Software-Agent": f"trackproof {__version__}",
        "Payload-Oxum": f"{size}.{len(files)}",
        "Trackproof-Pack-Format": "1",
    }
    tags = {
        DECLARATION: b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n",
        "bag-info.txt": "".join(
            f"{key}: {' '.join(value.split())}\n" for key, value in fields.items() if value.strip()
        ).encode(),
        MANIFEST: _manifest({f"{PAYLOAD}/{name}": value for name, value in files.items()}),
        SUMMARY: summary,
    }
    tags[TAG_MANIFEST] = _manifest({name: digest(content) for name, content in tags.items()})
    for name, content in tags.items():
        disk.write(bag / name, content)
    for folder, _, _ in os.walk(bag):
        disk.sync_folder(Path(folder))
    return digest(tags[TAG_MANIFEST])


def read_manifest(path: Path) -> dict[str, str] | None:
    """Each file's hash by its path, or None if this is not a manifest."""
    try:
        lines = [_LINE.fullmatch(each.decode()) for each in path.read_bytes().splitlines()]
    except (OSError, ValueError):
        return None
    found = {_ESCAPED.sub(lambda code: unquote(code[0]), m[2]): m[1] for m in lines if m}
    return found if found and len(found) == len(lines) else None


def _manifest(hashes: Mapping[str, str]) -> bytes:
    escapes = str.maketrans({"%": "%25", "\n": "%0A", "\r": "%0D"})
    return "".join(f"{hashes[k]}  {k.translate(escapes)}\n" for k in sorted(hashes)).encode()


def _copy(source: Path, target: Path) -> str:
    running = hashlib.sha256()
    with source.open("rb") as reading, target.open("xb") as writing:
        while block := reading.read(2**20):
            running.update(block)
            writing.write(block)
        writing.flush()
        os.fsync(writing.fileno())
    return running.hexdigest()
