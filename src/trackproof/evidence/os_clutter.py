"""What a desktop, a file server, an office program or a power cut leaves in a folder unasked."""

import re
from pathlib import Path

_LITTER = re.compile(
    r"(eh)?thumbs\.db|desktop\.ini|\.ds_store|\.directory|(\._|~\$|\.~lock\.).*"
    r"|\.(report(-r\d+)?\.pdf|[0-9a-f]{16})\.partial"
)
# What Synology, QNAP, NetApp, ZFS, Samba and the three desktops keep beside a share's files.
_SYSTEM_FOLDER = re.compile(
    r"@eadir|@tmp|#recycle|#snapshot|@recycle|@recently-snapshot|\.@__thumb|\.@__qini|\.streams"
    r"|[.~]snapshots?|\.zfs|\.recycle|lost\+found|\$recycle\.bin|system volume information"
    r"|dfsrprivate|__macosx|\.apple(double|db|desktop)|\.temporaryitems|\.trash(es|-\d+)"
    r"|\.spotlight-v100|\.fseventsd"
)


def is_litter(name: str) -> bool:
    """`name` may be a path with forward slashes."""
    parts = name.lower().split("/")
    return bool(_LITTER.fullmatch(parts[-1])) or any(map(_SYSTEM_FOLDER.fullmatch, parts))


def is_vacant(folder: Path) -> bool:
    """Not there yet, or empty as its user sees it."""
    if not folder.is_dir():
        return not folder.exists()
    return all(is_litter(each.name) for each in folder.iterdir())
