"""The columns of a signal spacing table. A row runs from one signal to what lies next ahead."""

from __future__ import annotations

from trackproof import Table

from ..design.braking import GRADIENT, LONGEST, SERVICE
from ..design.design_table import (
    APPROVAL_COLUMNS,
    DesignRow,
    choice,
    number,
    once,
    read_design,
    reason,
)

STOP_SIGNAL, TURNOUT, SUBSIDIARY = "stop signal", "turnout", "subsidiary signal"
KINDS = {
    STOP_SIGNAL: STOP_SIGNAL,
    TURNOUT: TURNOUT,
    SUBSIDIARY: SUBSIDIARY,
    "subsidiary": SUBSIDIARY,
}
COLUMNS = {
    "kind": choice(KINDS, has_default=True),
    "aspects": number(has_default=True),
    "distance_m": number("m", "spacing_m", zero=False),
    "warning_distance_m": number("m", zero=False, has_default=True),
    LONGEST: number("m", zero=False),
    SERVICE: number("m", zero=False),
    "sighting_m": number("m"),
    "min_sighting_m": number("m", "minimum_sighting_m", zero=False),
    "overlap_m": number("m"),
    "min_overlap_m": number("m", "minimum_overlap_m"),
    "exception": reason(),
    **APPROVAL_COLUMNS,
    "line_speed_kmh": number("km/h", zero=False),
    "target_speed_kmh": number("km/h"),
    "gradient_percent": GRADIENT,
    "train_length_m": number("m", zero=False),
    "approach_m": number("m", zero=False),
    "approach_sighting_m": number("m"),
    "target_headway_s": number("s", zero=False),
}


@once
def read_spacing(table: Table) -> list[DesignRow]:
    rows = read_design(table, COLUMNS)
    for row in rows:
        if row.get("aspects", 3) not in (2, 3, 4, 5):
            raise row.mistake("aspects", "this is not a count of aspects", "Write 2, 3, 4 or 5.")
    return rows


def sections(rows: list[DesignRow]) -> list[DesignRow]:
    """The rows that run from one running signal to the next."""
    return [row for row in rows if row.get("kind", STOP_SIGNAL) == STOP_SIGNAL]
