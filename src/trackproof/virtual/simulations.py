"""Finds the simulation of a subject: the package here that is named after it.

Such a package has `make_world(equipment file, bench)`, and `SECTION`, the model of an equipment
file's `virtual` section.
"""

import importlib
import importlib.util
from types import ModuleType


def simulation_of(subject: str) -> ModuleType | None:
    name = f"trackproof.virtual.{subject.replace('-', '_')}"
    return importlib.import_module(name) if importlib.util.find_spec(name) else None
