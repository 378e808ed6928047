"""Steps that the checks of design tables share."""
