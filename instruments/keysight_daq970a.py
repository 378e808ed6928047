"""Keysight DAQ970A and DAQ973A, with DAQM903A relay cards and a DAQM907A for inputs."""

from ._switch_unit import SwitchUnit


class KeysightDaq970A(SwitchUnit):
    description = "Keysight DAQ970A or DAQ973A"
    identity_pattern = r"Keysight[^,]*,(?P<model>DAQ97[03]A),(?P<serial>[^,]*),"
    slot_factor = 1
