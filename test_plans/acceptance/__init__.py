"""The routine test of each delivered unit, by serial number."""
