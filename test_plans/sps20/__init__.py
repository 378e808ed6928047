"""SPS 20: type approval of a high voltage impulse track circuit."""
