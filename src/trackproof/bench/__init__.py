"""Instrument roles, the VISA link, the rig, the operator, the clock and the safe state."""
