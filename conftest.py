"""Turns a pytest run of a plan in test_plans/ into a trackproof record."""

pytest_plugins = ["trackproof.plugin.hooks"]
