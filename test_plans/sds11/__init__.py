"""SDS 11: approach locking, tested on an interlocking."""
