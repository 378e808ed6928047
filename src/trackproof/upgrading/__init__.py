"""Tells which of a workspace's copies of the kit are out of date, and brings them up to date."""
