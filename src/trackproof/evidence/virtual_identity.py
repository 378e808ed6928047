"""Tells a virtual instrument by what it calls itself, for a run and for whoever verifies it."""

import re


def is_virtual_identity(reply: str, serial: str) -> bool:
    """A name is no proof: makers sell grid simulators, and an instrument called VirtualBench."""
    return bool(
        re.search(r"\bvirtual(?![a-z])", reply, re.IGNORECASE)
        or re.search("virtual|simulat", serial, re.IGNORECASE)
    )
