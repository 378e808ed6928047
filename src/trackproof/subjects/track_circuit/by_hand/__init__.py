"""The tracks that a person works: the simple bench and the siding."""
