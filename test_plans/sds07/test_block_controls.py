"""Clause 7.1.2: what an entry signal proves, before it clears and for as long as it is clear."""

from itertools import pairwise

from trackproof import requirement

from ..interlocking.panel import PROCEED, STOP
from .cases import entries

NO_SECTION = "the layout has no single line section"


@requirement(
    "SDS07-7.1.2-conditions",
    needs=["switch"],
    cases=entries(),
    seconds=lambda entry: 40 * len(entry.conditions),
    otherwise=NO_SECTION,
)
def test_each_condition_holds_the_signal(panel, spec, measure, entry):
    """Take away each condition alone and call the signal: it must stay at stop. Give the condition
    back and call again: it must clear."""
    for kind, relays in entry.kinds.items():
        if not relays:
            measure.state("not in this section", kind, route=entry.route)
    panel.prove_leads(entry.route)
    for condition in entry.conditions:
        panel.begin(entry.route)
        which = {"condition": str(condition)}
        prove(panel, condition, False)
        try_signal(panel, spec, entry, "signal with one condition unproved", STOP, **which)
        prove(panel, condition, True)
        try_signal(panel, spec, entry, "signal once it is proved", PROCEED, **which)


@requirement(
    "SDS07-7.1.2-conditions",
    needs=["switch"],
    cases=entries(lambda line: line.diverging),
    seconds=180,
    otherwise="no section has points that lead a train away",
)
def test_diverging_train(panel, spec, entry):
    """A train signalled over points that lead it away must not hold the signal at stop. That must
    excuse no other track, and must end when the points no longer lead away."""
    line, route = entry.line, entry.route
    panel.prove_leads(route)
    for track, relay in line.diverging.items():
        panel.begin(route)
        panel.occupy(track)
        panel.work(f"{track} diverging", relay, True)
        panel.call(route)
        if (seen := panel.aspect(route, within_s=time_to_clear(panel, spec, entry))) == STOP:
            cure = f"Check the lead to {relay}. If it is meant to, take {track} out of `diverging`"
            panel.give_up(route, f"stays at stop for a train diverging on {track}", cure)
        panel.expect("signal with a diverging train", route, seen, PROCEED, track=track)
        panel.cancel(route)
        for other in (each for each in line.tracks if each != track):
            panel.occupy(other)
            try_signal(panel, spec, entry, "signal with a second train", STOP, track=other)
            panel.vacate(other)
        panel.work(f"{track} diverging", relay, False)
        try_signal(panel, spec, entry, "signal once it is not diverging", STOP, track=track)


@requirement(
    "SDS07-7.1.2-conditions",
    needs=["switch"],
    cases=entries(lambda line: line.following),
    seconds=240,
    otherwise="no section lets one train follow another",
)
def test_preceding_train(panel, spec, entry):
    """Send a train through the section track by track: the signal must clear behind it only once
    it is beyond the overlap. Bring a train in from the far end: the signal must never clear."""
    line, path = entry.line, entry.path
    panel.begin(entry.route)
    panel.set_route(entry.route)
    panel.occupy(path[0])
    for leaving, entering in pairwise(path):
        panel.move(leaving, entering)
        if entering in line.tracks:
            allowed = PROCEED if entering in line.following else STOP
            try_signal(
                panel, spec, entry, "signal behind a departing train", allowed, track=entering
            )
    panel.vacate(path[-1])

    panel.occupy(line.tracks[-1])
    try_signal(panel, spec, entry, "signal facing an arriving train", STOP, track=line.tracks[-1])
    for leaving, entering in pairwise(reversed(line.tracks)):
        panel.move(leaving, entering)
        try_signal(panel, spec, entry, "signal facing an arriving train", STOP, track=entering)


@requirement(
    "SDS07-7.1.2-continuous",
    needs=["switch"],
    cases=entries(),
    seconds=lambda entry: 10 * len(entry.conditions),
    otherwise=NO_SECTION,
)
def test_each_condition_replaces_the_signal(panel, spec, entry):
    """Clear the signal, then take away each condition alone: the signal must go back to stop."""
    for condition in entry.conditions:
        panel.begin(entry.route)
        panel.set_route(entry.route)
        prove(panel, condition, False)
        panel.wait(spec.figure("time to replace"))
        seen = panel.aspect(entry.route, within_s=spec.figure("time to replace"))
        panel.expect(
            "signal with a condition lost", entry.route, seen, STOP, condition=str(condition)
        )


@requirement(
    "SDS07-7.1.2-block-delay",
    needs=["switch"],
    cases=entries(lambda line: not line.delayed_pick_up),
    seconds=120,
    otherwise="no section needs the timer: its track circuits have a delayed pick-up",
)
def test_block_delay(panel, spec, measure, entry):
    """With the route called, close the block circuit and time the signal. Do it again with a short
    break two thirds of the way through: the time must start afresh."""
    least, patience = spec.limit("block delay").lower, time_to_clear(panel, spec, entry)
    panel.prove_leads(entry.route)
    for trial in ("unbroken", "after a break"):
        panel.begin(entry.route)
        prove(panel, entry.block, False)
        panel.call(entry.route)
        panel.wait(patience)
        if trial == "after a break":
            prove(panel, entry.block, True)
            panel.wait(least * 2 / 3)
            prove(panel, entry.block, False)
        closed = prove(panel, entry.block, True, settle=False)
        cleared = panel.when(entry.route, "proceed", True, closed, patience, critical_s=least)
        if cleared:
            reading = panel.reading(entry.route, closed, cleared)
            measure("block delay", reading, route=entry.route, closed=trial)
            panel.draw(f"Block delay of {entry.route}, {trial}", minimum=(closed, least))
        seen = panel.aspect(entry.route)
        panel.expect("signal after the delay", entry.route, seen, PROCEED, closed=trial)


def time_to_clear(panel, spec, entry):
    return spec.figure("time to clear") + panel.setting_s(entry.route)


def prove(panel, condition, proved, settle=True):
    if condition.kind == "track":
        return panel.vacate(condition.name) if proved else panel.occupy(condition.name)
    lane = f"{condition} {'normal' if condition.name else 'closed'}"
    return panel.work(lane, condition.relay, proved, settle=settle)


def try_signal(panel, spec, entry, name, expected, **conditions):
    """Call the route afresh, watch as long whichever way it should go, and cancel."""
    panel.cancel(entry.route)
    panel.call(entry.route)
    seen = panel.aspect(entry.route, within_s=time_to_clear(panel, spec, entry))
    panel.expect(name, entry.route, seen, expected, **conditions)
    panel.cancel(entry.route)
