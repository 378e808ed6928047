"""Keithley DMM6500 multimeter, in its SCPI language."""

from trackproof import Figure

from ._multimeter import Function, Multimeter

# The function's name, its header, and its filter or integration.
_FUNCTIONS = {
    "dc volts": ("VOLT:DC", "VOLT", "NPLC", 5),
    "ac volts": ("VOLT:AC", "VOLT:AC", "DET:BAND", 30),
    "ohms": ("FRES", "FRES", "NPLC", 5),
}


class KeithleyDmm6500(Multimeter):
    description = "Keithley DMM6500"
    identity_pattern = r"KEITHLEY[^,]*,(MODEL )?(?P<model>DMM6500),(?P<serial>[^,]*),"
    pause_s = 0.05
    ranges = {
        "dc volts": (0.1, 1, 10, 100, 1000),
        "ac volts": (0.1, 1, 10, 100, 750),
        "ohms": (1, 10, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8),
    }
    accuracy = {
        "dc_volts": Figure(percent_of_reading=0.005, percent_of_range=0.0035),
        "ac_volts": Figure(percent_of_reading=0.06, percent_of_range=0.03),
        "ohms": Figure(percent_of_reading=0.01, percent_of_range=0.02),
    }

    def prepare(self) -> None:
        if (language := self.link.query("*LANG?", self._language)) != "SCPI":
            raise self.fault(
                f"its command set is {language}. Choose SCPI under MENU, Settings, and restart it"
            )
        self.reset()

    @staticmethod
    def _language(reply: str) -> str:
        if reply not in ("SCPI", "TSP", "SCPI2000", "SCPI34401"):
            raise ValueError("a command set was due")
        return reply

    def select(self, function: Function, span: float) -> None:
        name, header, setting, value = _FUNCTIONS[function]
        self.configure(
            {
                ":SENS:FUNC": f'"{name}"',
                f":SENS:{header}:RANG": span,
                f":SENS:{header}:{setting}": value,
            }
        )
