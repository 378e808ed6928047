"""SDS 02: signal spacing and headway, checked in a designer's table."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..design.braking import Braking
from .table import read_spacing

if TYPE_CHECKING:
    from trackproof.inputs.tables.table import Table


def check_inputs(design: Table, braking: Table | None) -> None:
    read_spacing(design)
    Braking(braking)
