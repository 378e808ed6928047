"""SDS 02: signal spacing and headway, checked in a designer's table."""

from __future__ import annotations

from trackproof import Table

from ..design.braking import Braking
from .table import read_spacing


def check_inputs(design: Table, braking: Table | None) -> None:
    read_spacing(design)
    Braking(braking)
