"""An interlocking, worked through its inputs and outputs."""
