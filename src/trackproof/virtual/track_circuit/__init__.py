"""The physics behind the virtual bench for track circuits."""
