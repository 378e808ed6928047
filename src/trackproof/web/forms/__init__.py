"""Forms that edit the ordinary YAML files. They are built from the files' own models."""
