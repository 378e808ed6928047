"""Tells the engine about interlockings."""

from trackproof.subjects.interlocking.equipment import Interlocking
from trackproof.subjects.subject import Subject

SUBJECT = Subject("interlocking", Interlocking)
