"""Records as CSV, XLSX and JUnit XML."""
