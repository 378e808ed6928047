"""The report of a run: what it shows, and in which words."""
