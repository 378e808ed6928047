"""A design table, which needs no bench."""
