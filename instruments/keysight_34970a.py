"""Keysight 34970A and 34972A, with 34903A relay cards and a 34907A for inputs."""

from ._switch_unit import SwitchUnit


class Keysight34970A(SwitchUnit):
    description = "Keysight 34970A or 34972A"
    identity_pattern = (
        r"(Keysight|Agilent|HEWLETT-PACKARD)[^,]*,(?P<model>3497[02]A),(?P<serial>[^,]*),"
    )
    slot_factor = 100
