"""pytest hooks and fixtures that turn a run of a plan into a record."""
