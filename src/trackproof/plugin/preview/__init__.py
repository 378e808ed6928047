"""What a run will ask and what it will leave untested, found beforehand."""
