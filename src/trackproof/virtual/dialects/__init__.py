"""One module for each model, named like its driver and written from its manual.

They reproduce these traps, so that a driver which falls into one fails its tests:

- Every SCPI model: a refused setting leaves the old one in force, and an unknown command loses the
  rest of its line.
- AC sources: a tripped Keysight still says that its output is on, and its watchdog trips it after
  silence. The Chroma trips on inrush unless it is given a delay.
- The power analyser echoes headers, clamps current peaks and still counts them, and locks its
  ranges until integration is reset.
- Oscilloscopes quantise, clip and have an offset error. A Keysight sends 1000 points after a reset,
  a Rigol shows a stale STOP, and a Tektronix keeps unread replies.
- Multimeters overload as 9.9E+37. CONF resets a Keysight's other settings; a Keithley has no CONF.
- Switch units: relays stay closed when the program dies, and an input with a broken wire reads 1.
- The generator gives double the voltage when it is set for 50 Ω.
- Chambers: the air takes time. The Watlow starts in Fahrenheit, ignores a bad command, and answers
  every command with an empty line. The Espec answers everything.
"""

import importlib

from trackproof.virtual.dialects.instrument import VirtualInstrument

_SOURCES = {"keysight_ac6800b": "KeysightAC6800B", "chroma_61600": "Chroma61600"}
_SWITCHES = {"keysight_daq970a": "KeysightDAQ970A", "keysight_34970a": "Keysight34970A"}
MODELS = {
    "supply": _SOURCES,
    "far_supply": _SOURCES,
    "power": {"yokogawa_wt310e": "YokogawaWT310E"},
    "scope": {
        "keysight_infiniivision": "KeysightInfiniiVision",
        "rigol_ds1000z": "RigolDS1000Z",
        "tektronix_mso": "TektronixMSO",
    },
    "meter": {"keysight_34465a": "Keysight34465A", "keithley_dmm6500": "KeithleyDMM6500"},
    "switch": _SWITCHES,
    "switch_2": _SWITCHES,
    "switch_3": _SWITCHES,
    "generator": {"keysight_33500b": "Keysight33500B"},
    "chamber": {"watlow_f4t": "WatlowF4T", "espec": "Espec"},
    "thermometer": {"keysight_thermocouples": "KeysightThermocouples"},
}
"""By role, then by the driver's name."""


def dialect(role: str, driver: str) -> type[VirtualInstrument]:
    module = importlib.import_module(f"{__name__}.{driver}")
    found: type[VirtualInstrument] = getattr(module, MODELS[role][driver])
    return found
