from test_plans.track_circuit.fixtures import track

__all__ = ["track"]
