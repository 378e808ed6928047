"""Clauses 7.1.3 and 7.1.4: the inscriptions, as an inspector copied them, against the layout."""

from trackproof import findings, requirement

from .cases import staffed_lines
from .inscriptions import describe, place, read, read_staff

NO_STAFFS = "no section has half pilot staffs"


@requirement("SDS07-7.1.3-half-staff", cases={"line": staffed_lines}, otherwise=NO_STAFFS)
def test_half_staff(measure, line):
    """Each half staff must name its own interlocking, its main line signal and the far end."""
    for end, other in ((line.here, line.far), (line.far, line.here)):
        text, where = end.half_staff.inscription, {"at": end.interlocking, "section": str(line)}
        if not text.strip():
            measure.missing("half staff", absent(end, "inscription"), **where)
            continue
        expected = describe([place(end, end.entry_signals[:1]), place(other, ())])
        seen = describe(read_staff(text, line, end))
        compare(measure, "half staff", seen, expected, "as the layout", **where)


@requirement("SDS07-7.1.4-plate", cases={"line": staffed_lines}, otherwise=NO_STAFFS)
def test_lock_plates(measure, line):
    """Each plate must name its own end and then the far end, each with all its entry signals. Read
    from opposite ends, the two plates must say the same."""
    plates = []
    for end, other in ((line.here, line.far), (line.far, line.here)):
        text, where = end.half_staff.plate, {"at": end.interlocking, "section": str(line)}
        if not text.strip():
            measure.missing("lock plate", absent(end, "plate"), **where)
            continue
        plates.append(read(text, line))
        expected = describe(place(each, each.entry_signals) for each in (end, other))
        compare(measure, "lock plate", describe(plates[-1]), expected, "as the layout", **where)
    if len(plates) == 2:
        near, far = describe(plates[0]), describe(reversed(plates[1]))
        compare(measure, "far plate, read backwards", far, near, "as this end", section=str(line))


@findings
def test_inspection(measure, question):
    """A named person has seen the item, and vouches for the wording in the equipment file."""
    measure.finding(question)


def compare(measure, name, seen, expected, agreement, **where):
    """The wording goes among the conditions, where the report has room for it."""
    observed = agreement if seen == expected else seen
    measure.state(name, observed, agreement, by_hand=True, **where, should_read=expected)


def absent(end, key):
    return f"the equipment file has no `{key}` for the half staff at {end.interlocking}"
