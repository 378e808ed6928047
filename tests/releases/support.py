"""Workspaces exactly as an earlier release's `trackproof init` made them."""

import zipfile
from pathlib import Path

import pytest

from tests.reporting.support import pages

HERE = Path(__file__).parent
each_release = pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])


def released_workspace(folder, release="0.1.0"):
    with zipfile.ZipFile(HERE / f"workspace-{release}.zip") as archive:
        archive.extractall(folder)
    return folder


def report_pages(folder):
    return pages((Path(folder) / "report.pdf").read_bytes())
