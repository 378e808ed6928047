"""Fingerprint a release's kit, so that later releases know its files in a workspace.

Run it when a release is made: python scripts/record_kit.py VERSION COMMIT
"""

import io
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from trackproof.upgrading.fingerprints import RELEASES, KitRecord


def main(version: str, commit: str) -> None:
    command = ["git", "-C", str(Path(__file__).parent.parent), "archive", "--format=zip", commit]
    tree = subprocess.run(command, check=True, stdout=subprocess.PIPE)
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(tree.stdout)).extractall(folder)
        record = KitRecord.of(Path(folder), version)
    (RELEASES / f"{version}.json").write_bytes(record.as_bytes())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
