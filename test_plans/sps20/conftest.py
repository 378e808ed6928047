from ..track_circuit.fixtures import track_fixture

track = track_fixture(thorough=True)
