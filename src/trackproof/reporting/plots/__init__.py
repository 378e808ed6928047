"""Draws charts."""
