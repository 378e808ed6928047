"""Uncertainty, decision rules and pulse analysis: pure functions."""
