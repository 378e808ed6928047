"""SDS 11: approach locking, tested on an interlocking."""

from trackproof import Specification

from ..design.departures import refuse_unapproved_limits


def check_inputs(spec: Specification) -> None:
    refuse_unapproved_limits(spec)
