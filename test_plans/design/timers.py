"""Which of SDS 09's approach locking times holds for a signal, in a table or on the bench."""

RUNNING, SUBSIDIARY, GROUND_SHUNT = "running", "subsidiary", "ground shunt"


def time_release_limit(signal_type: str, *, separate_lock: bool, nominated_yard: bool) -> str:
    """The name of the limit in the catalogue."""
    if signal_type == GROUND_SHUNT:
        return "nominated yard time release" if nominated_yard else "ground shunt time release"
    if signal_type == SUBSIDIARY and separate_lock:
        return "separate subsidiary time release"
    return "running signal time release"
