"""What a run is asked to do, read and checked before any instrument is touched."""
