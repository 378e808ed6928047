"""The web page: the same work as the commands, in a browser on this computer."""
