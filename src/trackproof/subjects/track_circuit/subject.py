"""Tells the engine about track circuits."""

from trackproof.subjects.subject import Subject
from trackproof.subjects.track_circuit.diagram import diagram
from trackproof.subjects.track_circuit.enquiry import TrackCircuitEnquiry, scope
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.subjects.track_circuit.rig.proving import prove_rig
from trackproof.subjects.track_circuit.tracks import also_needs, check_track

SUBJECT = Subject(
    "track-circuit",
    TrackCircuit,
    TrackCircuitEnquiry,
    scope,
    check_wiring=check_track,
    prove_wiring=prove_rig,
    diagram=diagram,
    also_needs=also_needs,
)
