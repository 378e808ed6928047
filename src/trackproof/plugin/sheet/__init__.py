"""Results on paper: a workbook of a plan's questions goes out, and comes back with answers."""
