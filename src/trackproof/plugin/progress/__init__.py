"""How a run shows its progress, at the terminal and to the web page."""
