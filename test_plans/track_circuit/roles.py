"""The instruments that tests need, and the stages in which they run."""

TRACK = ("supply", "scope")
"""To feed a circuit and set it up."""
NEIGHBOUR = (*TRACK, "far_supply")
PLAYED = (*TRACK, "generator")
METERED = (*TRACK, "meter")

CLIMATE, RECOVERY, MAY_DAMAGE = 1, 2, 3
"""After the tests at room temperature, which are stage 0."""
