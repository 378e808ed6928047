"""Clause 2.1: the time between trains that run at line speed on clear aspects."""

from trackproof import requirement

from ..design.design_table import KMH, checking, show, some
from .charts import draw_headways
from .table import sections

LENGTHS = {
    "approach_sighting_m": "sighting",
    "approach_m": "approach",
    "distance_m": "section",
    "overlap_m": "overlap",
    "train_length_m": "train",
}


@requirement("SDS02-2.1-headway")
def test_headway(measure, rows):
    """For each section, time a train at line speed from sighting the first warning of its entry
    signal until the train's tail clears the overlap at its far end."""
    rows, headways = some(sections(rows), "no row runs between two signals"), {}
    for row in rows:
        with checking(measure, row):
            speed, *lengths = row.need("line_speed_kmh", *LENGTHS)
            seconds = headways[row.id] = sum(lengths) / (speed * KMH)
            parts = (f"{name} {show(m)}" for name, m in zip(LENGTHS.values(), lengths, strict=True))
            working = f"({' + '.join(parts)}) m at {show(speed)} km/h takes {show(seconds)} s"
            target = row.get("target_headway_s")
            measure.calculated(row.id, seconds, "s", upper=target, working=working)
            row.need("target_headway_s")
    draw_headways(measure)
    if headways:
        ruling = max(headways, key=headways.get)
        working = (
            f"{ruling} has the longest headway of {len(headways)} worked out in {len(rows)} "
            f"sections: {int(3600 / headways[ruling])} trains an hour"
        )
        measure.calculated("ruling section", headways[ruling], "s", working=working, section=ruling)
