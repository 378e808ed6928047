"""SDS 09: time releases, checked in a designer's table."""

from ..principles.braking import Braking
from .table import read_releases


def check_inputs(design, braking):
    read_releases(design)
    Braking(braking)
