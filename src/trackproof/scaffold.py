"""Makes a laboratory's workspace from the built-in kit."""

import json
import shutil
from pathlib import Path

from trackproof.errors import InputError
from trackproof.workspace import KIT_FOLDERS, LABORATORY_FILE, builtin_kit

_LABORATORY = """\
# yaml-language-server: $schema=fixtures/schemas/laboratory.schema.json
# Who issues the reports. Paths are from this folder.
format: 1
name: {name}
address: ""
# place: Where the tests are done, if not at the address
# accreditation: The accrediting body, and your number with it
# logo: logo.png

archive: archive

# signing:
#   identity: keys/your-name.p12   # with this, each run ends in a signed report
#   timestamp_url: The address of your RFC 3161 server
"""


def make_workspace(folder: Path, laboratory: str) -> list[str]:
    """Adds what is missing, and returns the files that differ from the kit's and were kept."""
    kit = builtin_kit()
    if folder.exists() and not folder.is_dir():
        raise InputError("is a file", file=folder, cure="Name a folder.")
    if any(folder.resolve().is_relative_to(kit / name) for name in KIT_FOLDERS):
        raise InputError("is inside the built-in kit", file=folder, cure="Name another folder.")
    sources = [kit / "conftest.py", *(p for name in KIT_FOLDERS for p in (kit / name).rglob("*"))]
    kept = []
    for source in sorted(sources):
        target = folder / source.relative_to(kit)
        if source.is_dir() or "__pycache__" in source.relative_to(kit).parts:
            continue
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
        elif target.read_bytes() != source.read_bytes():
            kept.append(source.relative_to(kit).as_posix())
    written = {
        LABORATORY_FILE: _LABORATORY.format(name=json.dumps(laboratory, ensure_ascii=False)),
        "pytest.ini": "[pytest]\n",
        ".gitignore": "keys/*.p12\n__pycache__/\n.pytest_cache/\n",
    }
    for name, text in written.items():
        if not (folder / name).exists():
            (folder / name).write_text(text, encoding="utf-8")
    return kept
