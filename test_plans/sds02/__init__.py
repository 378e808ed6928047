"""SDS 02: signal spacing and headway, checked in a designer's table."""

from __future__ import annotations

from trackproof import Specification, Table

from ..design.braking import Braking
from ..design.departures import refuse_unapproved_limits
from .table import read_spacing


def check_inputs(spec: Specification, design: Table, braking: Table | None) -> None:
    refuse_unapproved_limits(spec)
    read_spacing(design)
    Braking(braking)
