"""Arithmetic on readings that carries their uncertainty along."""

from dataclasses import replace

from trackproof import Component, Reading


def relative_budget(reading: Reading, scale: float = 1.0) -> tuple[Component, ...]:
    """Each error as a fraction of the reading, times `scale`."""
    return tuple(
        replace(part, u=abs(part.u / reading.value * scale)) for part in reading.components
    )


def ratio(top: Reading, bottom: Reading) -> Reading:
    """Errors that the two share would cancel. Taking them as independent errs on the safe side."""
    value = top.value / bottom.value
    budget = relative_budget(top, value) + relative_budget(bottom, value)
    return replace(top, samples=(value,), unit="", budget=budget)


def percent_from(reading: Reading, reference: Reading | float) -> Reading:
    """How far a reading lies above its reference."""
    if not isinstance(reference, Reading):
        reference = Reading((reference,), reading.unit)
    share = ratio(reading, reference)
    budget = tuple(replace(part, u=100 * part.u) for part in share.budget)
    return replace(share, samples=(100 * (share.value - 1),), unit="%", budget=budget)


def untraced(reading: Reading) -> Reading:
    """Without its waveform, for a reading that only supports another."""
    return replace(reading, trace=None)
