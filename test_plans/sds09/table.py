"""The columns of a table of time releases. A row is one timer."""

from __future__ import annotations

from trackproof import Table

from ..design.braking import GRADIENT
from ..design.design_table import (
    APPROVAL_COLUMNS,
    DesignRow,
    choice,
    flag,
    number,
    once,
    read_design,
    reason,
    some,
    text,
)
from ..design.timers import GROUND_SHUNT, RUNNING, SUBSIDIARY

APPROACH, HOLDING = "approach locking", "route holding"
CONDITIONAL, TRAINSTOP = "conditional aspect", "trainstop"
KINDS = {kind: kind for kind in (APPROACH, HOLDING, CONDITIONAL, TRAINSTOP)} | {
    "train stop": TRAINSTOP,
    "intermediate trainstop": TRAINSTOP,
}
COLUMNS = {
    "kind": choice(KINDS),
    "signal_type": choice({each: each for each in (RUNNING, SUBSIDIARY, GROUND_SHUNT)}),
    "separate_lock": flag(),
    "nominated_yard": flag(),
    "track_length_m": number("m", zero=False),
    "overlap_m": number("m"),
    "shown_s": number("s"),
    "required_s": number("s", "minimum_s", "min_s", "required_time_s", has_default=True),
    "timing_speed_kmh": number("km/h", zero=False),
    "reason": reason(),
    **APPROVAL_COLUMNS,
    "gradient_percent": GRADIENT,
    "series": text(has_default=True),
    "tunnel": flag("in_tunnel", has_default=True),
    "run_m": number("m"),
    "acceleration_ms2": number(None, "acceleration (m/s²)"),
}


@once
def read_releases(table: Table) -> list[DesignRow]:
    return read_design(table, COLUMNS, ["kind"])


def of_kind(rows: list[DesignRow], kind: str) -> list[DesignRow]:
    return some([row for row in rows if row.get("kind") == kind], f"the table has no {kind} row")
