"""Requests to the person at the bench, and whatever serves them."""
