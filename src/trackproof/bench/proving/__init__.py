"""`trackproof bench prove`: tries a bench at safe levels, with no equipment connected."""
