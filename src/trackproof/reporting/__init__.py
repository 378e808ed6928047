"""Plots, the PDF and exports, all made from a record and the files that it lists."""
