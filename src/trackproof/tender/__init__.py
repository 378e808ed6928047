"""Tender evaluation: gates, allocation and scoring."""
