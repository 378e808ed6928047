"""Tells the engine about track circuits."""

from trackproof.subjects.subject import Subject
from trackproof.subjects.track_circuit.enquiry import TrackCircuitEnquiry, scope
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.subjects.track_circuit.rig.proving import prove_rig
from trackproof.subjects.track_circuit.tracks import check_track

SUBJECT = Subject("track-circuit", TrackCircuit, TrackCircuitEnquiry, scope, check_track, prove_rig)
