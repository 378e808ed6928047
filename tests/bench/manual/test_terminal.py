import io
import sys
from contextlib import contextmanager

import pytest

from trackproof.bench.operator.request import Request
from trackproof.bench.operator.terminal import TerminalOperator
from trackproof.errors import NotTested

STEP = Request("rig.set", "Close shunt_on.")
VOLTS = Request("meter.read", "Read the meter.", "number", unit="V", plausible=(0, 60))
INSULATION = Request("insulation", "Read it.", "number", unit="MΩ")
CONTACT = Request("rig.read", "Look.", "choice", choices=("open", "closed"))
REMARK = Request("finding.remark", "What was seen?", "text")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def ask(monkeypatch):
    def ask(request, typed, operator=None):
        ask.screen = Terminal()
        monkeypatch.setattr(sys, "stdin", Terminal(typed))
        monkeypatch.setattr(sys, "stdout", ask.screen)
        return (operator or TerminalOperator()).ask(request)

    return ask


@pytest.mark.parametrize(
    ("request_", "typed", "answer", "said"),
    [
        (STEP, "\n", "done", "Press Enter"),
        (STEP, "no\nDone\n", "done", "does not say that it is done"),
        (VOLTS, "47,10 v\n", "47.10", "Reading in V"),
        (VOLTS, "\n47 A\nnan\n470 mV\n", "0.470", "not in V"),
        (VOLTS, "1,234\n1,2340\n", "1.2340", "could be 1234 or 1.234"),
        (VOLTS, "471\n47.1\n", "47.1", "471 V is outside the expected 0 to 60 V"),
        (VOLTS, "471\n-3\n471\n471,0\n", "471.0", "Look again"),
        (VOLTS, "0,02 kV\n", "2E+1", "Taken as 20 V"),
        (INSULATION, "250 mohm\n250 Mohm\n", "250", "means milli"),
        (CONTACT, "\nshut\nC\n", "closed", "Choose from: open, closed"),
        (REMARK, "cannot be locked\n", "cannot be locked", "What was seen?"),
        (REMARK, "a\x1b[Db\nab\n", "ab", "unreadable"),
    ],
)
def test_dialogue(ask, request_, typed, answer, said):
    assert ask(request_, typed) == answer
    assert said in ask.screen.getvalue()


def test_cannot_gives_its_reason(ask):
    with pytest.raises(NotTested, match=r"could not do this \(a lead is broken\): Read the meter"):
        ask(VOLTS, "Cannot: a lead is broken\n")


def test_end_of_input_is_no_answer_and_nobody_is_asked_again(ask):
    operator = TerminalOperator()
    for typed in ("47", "47\n"):
        with pytest.raises(NotTested, match="nobody"):
            ask(VOLTS, typed, operator)


@pytest.mark.parametrize("stdin", [None, io.StringIO("\n")])
def test_it_never_reads_what_is_not_a_terminal(monkeypatch, stdin):
    monkeypatch.setattr(sys, "stdin", stdin)
    monkeypatch.setattr(sys, "stdout", Terminal())
    with pytest.raises(NotTested, match="nobody"):
        TerminalOperator().ask(STEP)


def test_the_display_is_paused_and_the_text_is_only_text(ask):
    @contextmanager
    def pause():
        print("[", end="")
        yield
        print("]", end="")

    ask(Request("fault.fit", "Fit \x1b[2J[red]R1."), "\n", TerminalOperator(pause))
    assert ask.screen.getvalue().startswith("[\nFit \\x1b[2J[red]R1.\n")
    assert ask.screen.getvalue().endswith("]")
