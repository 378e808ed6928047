"""Reads what suppliers sent."""
