"""SDS 07: single line sections, tested on an interlocking."""
