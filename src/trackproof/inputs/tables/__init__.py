"""Reads tables from CSV files and workbooks."""
