"""Tells the engine about design tables."""

from trackproof.subjects.subject import Subject

SUBJECT = Subject("design", equipment=None)
