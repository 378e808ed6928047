"""One module for each page. Its `ROUTES` say what is shown, and what can be done there."""
