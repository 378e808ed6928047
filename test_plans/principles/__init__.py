"""What the plans for the signalling design principles share."""
