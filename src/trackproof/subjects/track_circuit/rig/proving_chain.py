"""Shows that the rig's proving chain can open. One that cannot would prove any stuck contactor."""

from trackproof.bench.bench import Bench
from trackproof.bench.operator.request import Request
from trackproof.errors import BenchFault

CHAIN, BREAKER = "rig_proved", "chain_test"
_BY_HAND = {
    "closed": "Break the proving chain: pull out its plug, or lift one of its wires.",
    "open": "Make the proving chain whole again.",
}


def show_chain_opens(bench: Bench) -> None:
    """Break it on purpose, once in a run, and raise BenchFault unless its input noticed."""
    contacts = bench.contacts
    if CHAIN not in contacts.opened_on_test:
        if contacts.is_manual(CHAIN):
            return
        contacts.opened_on_test[CHAIN] = not _reads_closed_while_broken(bench)
    if not contacts.opened_on_test[CHAIN]:
        raise BenchFault(
            f"the proving chain reads closed even while it is broken, so it proves nothing: check "
            f"the wire to {CHAIN}, the relay {BREAKER}, `settle_s`, and the option `closed_reads`"
        )


def _reads_closed_while_broken(bench: Bench) -> bool:
    contacts = bench.contacts
    if contacts.is_manual(BREAKER):
        _ask(bench, "closed")
        closed = contacts.read(CHAIN)
        _ask(bench, "open")
    else:
        contacts.set(contacts.closed | {BREAKER})
        closed = contacts.read(CHAIN)
        contacts.set(contacts.closed - {BREAKER})
    return closed


def _ask(bench: Bench, state: str) -> None:
    bench.hands_on(Request("rig.set", _BY_HAND[state], values={BREAKER: state}))
