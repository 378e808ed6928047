"""Seeded link faults through whole plan runs: no wrong reading, and no verdict but `error`."""
