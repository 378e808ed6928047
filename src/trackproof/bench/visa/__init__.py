"""Instruments on PyVISA: the link to each, and what every driver shares."""
