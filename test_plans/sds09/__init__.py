"""SDS 09: time releases, checked in a designer's table."""

from __future__ import annotations

from trackproof import Table

from ..design.braking import Braking
from .table import read_releases


def check_inputs(design: Table, braking: Table | None) -> None:
    read_releases(design)
    Braking(braking)
