"""Somebody at the terminal, and a toy plan that asks them things."""

import io
import sys

SECOND = """\
  - {id: TOY-2, clause: '2', title: Relay, force: shall, methods: [test], checks: C}
"""
BY_HAND = "name: By hand\ninstruments: {supply: {driver: manual}}\n"
POWER = """
    @requirement("TOY-1")
    def test_power(bench, measure, equipment):
        measure("power", watts(70 if equipment.serial == "BAD" else 40))
"""
INSULATION = """
    LEAST = Limit(clause="1", unit="MΩ", lower=100)

    @requirement("TOY-1")
    def test_insulation(bench, measure):
        for to in "ab":
            ask = Request("megger", f"Test to {to}.", "number", {"to": to}, "MΩ")
            typed = float(bench.hands_on(ask))
            budget = (Tolerance("tester", 0.05, 1).at(typed),)
            measure("insulation", Reading((typed,), "MΩ", budget, "rig", True), limit=LEAST, to=to)

    @requirement("TOY-2")
    def test_relay(bench, measure):
        measure("power", watts(40), epoch=bench.epoch)
        seen = bench.operator.ask(Request("look", "The relay?", "choice", choices=("up", "down")))
        if measure.state("relay", seen, "down", by_hand=True).verdict == "pass":
            measure("power", watts(41))
"""


class _Terminal(io.StringIO):
    def isatty(self):
        return True


class Person:
    def __init__(self, monkeypatch):
        self._monkeypatch = monkeypatch

    def types(self, *lines):
        self._screen = _Terminal()
        self._monkeypatch.setattr(sys, "stdin", _Terminal("".join(f"{each}\n" for each in lines)))
        self._monkeypatch.setattr(sys, "stdout", self._screen)

    @property
    def screen(self):
        return " ".join(self._screen.getvalue().split())


def values(holder):
    return [each["value"] for each in holder["measurements"]]
