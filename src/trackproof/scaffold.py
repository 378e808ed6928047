"""Makes a laboratory's workspace from the built-in kit."""

import json
from pathlib import Path

from trackproof.errors import InputError
from trackproof.upgrading.update import Update, update_kit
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


def make_workspace(folder: Path, laboratory: str, *, update: bool = False) -> Update:
    """Add what is missing. With `update`, also renew the unchanged copies of an earlier kit."""
    kit = builtin_kit()
    if folder.exists() and not folder.is_dir():
        raise InputError("is a file", file=folder, cure="Name a folder.")
    root = folder.resolve()
    if root == kit or any(root.is_relative_to(kit / name) for name in KIT_FOLDERS):
        raise InputError("is inside the built-in kit", file=folder, cure="Name another folder.")
    if update and not any((folder / name).exists() for name in (LABORATORY_FILE, *KIT_FOLDERS)):
        cure = "Name the folder that holds laboratory.yaml, or leave out --update to make one."
        raise InputError("is not a workspace", file=folder, cure=cure)
    done = update_kit(root, replace=update)
    written = {
        LABORATORY_FILE: _LABORATORY.format(name=json.dumps(laboratory, ensure_ascii=False)),
        "pytest.ini": "[pytest]\n",
        ".gitignore": "keys/*.p12\n__pycache__/\n.pytest_cache/\n",
    }
    for name, text in written.items():
        if not (folder / name).exists():
            (folder / name).write_text(text, encoding="utf-8")
    return done
