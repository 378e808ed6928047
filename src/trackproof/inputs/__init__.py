"""Reading and validating what people type or save."""
