"""What Windows, macOS, an office program or a power cut leaves in a folder unasked."""

import re
from pathlib import Path

_LITTER = re.compile(
    r"(eh)?thumbs\.db|desktop\.ini|\.ds_store|\.directory|(\._|~\$|\.~lock\.).*"
    r"|\.(report(-r\d+)?\.pdf|[0-9a-f]{16})\.partial"
)


def is_litter(name: str) -> bool:
    return _LITTER.fullmatch(name.rpartition("/")[2].lower()) is not None


def is_vacant(folder: Path) -> bool:
    """Not there yet, or empty as its user sees it."""
    if not folder.is_dir():
        return not folder.exists()
    return all(is_litter(each.name) for each in folder.iterdir())
