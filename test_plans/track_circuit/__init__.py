"""Steps that the track circuit plans share."""
