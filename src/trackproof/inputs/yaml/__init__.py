"""Reads YAML files into models, and names each mistake by its line."""
