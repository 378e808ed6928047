"""Keysight Truevolt multimeters: 34465A, 34461A and 34470A."""

from trackproof import Figure, Near, Tolerance

from ._multimeter import Function, Multimeter

_TOP_AC_V = 750
# The function's header, the name by which FUNC? calls it, and its filter or integration.
_FUNCTIONS = {
    "dc volts": ("VOLT:DC", "VOLT", "NPLC", 10),
    "ac volts": ("VOLT:AC", "VOLT:AC", "BAND", 20),
    "ohms": ("FRES", "FRES", "NPLC", 10),
}


class Keysight34465A(Multimeter):
    description = "Keysight 34465A, 34461A or 34470A"
    identity_pattern = r"(Keysight|Agilent)[^,]*,(?P<model>344(61|65|70)A),(?P<serial>[^,]*),"
    ranges = {
        "dc volts": (0.1, 1, 10, 100, 1000),
        "ac volts": (0.1, 1, 10, 100, _TOP_AC_V),
        "ohms": (1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8),
    }
    accuracy = {
        "dc_volts": Figure(percent_of_reading=0.005, percent_of_range=0.0035),
        "ac_volts": Figure(percent_of_reading=0.06, percent_of_range=0.03),
        "ohms": Figure(percent_of_reading=0.01, percent_of_range=0.004),
    }

    def select(self, function: Function, span: float) -> None:
        header, name, setting, value = _FUNCTIONS[function]
        self.send(f"CONF:{header} {span:g}")
        self.set(f"{header}:{setting}", value)  # after CONF, which resets it
        # The top AC range is 1000 V, held to 750 V for safety, and it may answer with either.
        named = Near(875, 125.01) if span == _TOP_AC_V else span
        self.insist({"FUNC": name, f"{header}:RANG": named})

    def tolerance(self, quantity: str, span: float = 0.0) -> Tolerance:
        return super().tolerance(quantity, 1000 if span == _TOP_AC_V else span)
