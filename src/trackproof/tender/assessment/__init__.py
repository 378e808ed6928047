"""Gates, prices and scores the offers."""
