"""On a rig that is worked by hand, the operator finds a drop or prevent shunt in one question."""

from collections.abc import Sequence
from typing import Literal

from trackproof.bench.bench import Bench
from trackproof.bench.operator.request import Declined, Request
from trackproof.errors import BenchFault, NotTested
from trackproof.subjects.track_circuit.rig import parts
from trackproof.subjects.track_circuit.rig.shunts import SHUNTS

_EFFORT_S = 300.0


def can_be_asked(bench: Bench, closing: Sequence[str]) -> bool:
    """The person sees the relay, and works every switch of the search with the supply on."""
    switches = (*parts.SHUNT_CELLS, *closing)
    by_hand = all(map(bench.contacts.is_manual, (*switches, "track_relay")))
    return by_hand and all(parts.CONTACTORS[name].live for name in switches)


def ask_for_shunt(
    bench: Bench, which: Literal["drop", "prevent"], closing: Sequence[str], wait_s: float
) -> tuple[float | None, float | None] | None:
    """As `search` gives it. None if it was not answered, and must be found step by step.

    The shunt's point is chosen already, and its cells are open.
    """
    least, most, step = SHUNTS[0], SHUNTS[-1], parts.SHUNT_STEP_OHMS
    names = " and ".join(closing)
    how = {
        "drop": f"With the relay up each time, close {names} for {wait_s:g} s. What is the largest "
        "shunt that drops the relay and keeps it down?",
        "prevent": f"With {names} closed and the relay down, raise the shunt every {wait_s:g} s. "
        "What is the largest that keeps the relay from picking?",
    }
    text = (
        f"Find the {which} shunt. The shunt is {least:g} Ω and the cells that you close: shunt_5 "
        f"adds {step:g} Ω, and so on. {how[which]} Give 0 if none does, and {most:g} if even that "
        f"does. Then open {names} and every cell. Say cannot to be led through it step by step."
    )
    values: dict[str, float | str] = {
        "closing": " ".join(closing),
        "shunt_ohm": most,
        "step_ohm": step,
    }
    request = Request(
        f"shunt.{which}", text, "number", values, "Ω", (least, most), effort_s=_EFFORT_S
    )
    try:
        ohms = float(bench.operator.ask(request))
    except Declined:
        # They may have given up part of the way through.
        opened = dict.fromkeys((*closing, *parts.SHUNT_CELLS), "open")
        bench.operator.ask(Request("rig.set", f"Open {names} and every cell.", values=opened))
        return None
    except NotTested:
        return None
    if ohms == 0:
        return None, least
    if not least <= ohms <= most:
        raise BenchFault(f"the rig's shunt goes from {least:g} to {most:g} Ω, and not {ohms:g} Ω")
    return ohms, None if ohms == most else ohms + step
