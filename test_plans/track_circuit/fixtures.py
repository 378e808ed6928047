"""The `track` fixture, for a plan's conftest.py."""

import pytest

from trackproof import Bench, Specification, TrackCircuit

from .track import Track

_TRACK = pytest.StashKey[Track]()


def track_fixture(*, thorough: bool) -> object:
    @pytest.fixture(name="track")
    def track(
        request: pytest.FixtureRequest, bench: Bench, spec: Specification, equipment: TrackCircuit
    ) -> Track:
        """The equipment on the track. A set-up lasts until the bench is made safe."""
        stash = request.config.stash
        before = stash.get(_TRACK, None)
        if before is None or before.epoch != bench.epoch:
            stash[_TRACK] = Track(bench, spec, equipment, thorough)
            stash[_TRACK].damaged_by = before.damaged_by if before else None
        return stash[_TRACK]

    return track


track = track_fixture(thorough=False)
