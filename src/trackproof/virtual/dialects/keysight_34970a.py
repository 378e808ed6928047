"""The older 34970A with the same cards, behind a serial-to-network adapter."""

from trackproof.virtual.dialects.instrument import command
from trackproof.virtual.dialects.keysight_daq970a import KeysightDAQ970A
from trackproof.virtual.dialects.syntax import Refusal, number


class Keysight34970A(KeysightDAQ970A):
    # The real one has 0 in place of a serial number.
    identity = "HEWLETT-PACKARD,34970A,{},13-2-2"
    cards = (
        "HEWLETT-PACKARD,34903A,0,1.0",
        "HEWLETT-PACKARD,34903A,0,1.0",
        "HEWLETT-PACKARD,34907A,0,1.0",
    )
    terminator = b"\r\n"
    cost_s = 0.01
    keeps_replies = True

    def slot(self, text: str) -> int:
        if (slot := number(text)) not in (100, 200, 300):
            raise Refusal(-224)
        return round(slot / 100)

    @command("SYSTem:{REMote|LOCal|RWLock}")
    def _front_panel(self) -> None:
        """Nobody is at the front panel."""
