"""SDS 02: signal spacing and headway, checked in a designer's table."""

from ..principles.braking import Braking
from .table import read_spacing


def check_inputs(design, braking):
    read_spacing(design)
    Braking(braking)
