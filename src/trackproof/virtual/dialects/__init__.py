"""One module for each model, named like its driver and written from its manual."""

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
