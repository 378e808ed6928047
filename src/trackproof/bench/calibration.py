"""Whether the instruments that measure or set a quantity are in calibration."""

import datetime

from trackproof.bench.bench_file import InstrumentEntry


def calibration_problem(role: str, entry: InstrumentEntry, today: datetime.date) -> str | None:
    """What is wrong with its calibration, or None. A switch or a variac measures nothing."""
    if role.startswith("switch") or entry.kind == "variac":
        return None
    if entry.calibration is None:
        return "has no calibration recorded"
    if entry.calibration.date > today:
        return f"has a calibration dated in the future, {entry.calibration.date}"
    if entry.calibration.due < today:
        return f"was due for calibration on {entry.calibration.due}"
    return None
