"""Steps that the tests of an interlocking share."""
