"""High voltage impulse track circuits."""
