"""The journal, the record, signatures and the archive."""
