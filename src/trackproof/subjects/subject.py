"""What the engine needs to know of a subject, and how it finds one.

A subject is a package in `trackproof.subjects` whose `subject.py` defines `SUBJECT`.
"""

import importlib
import pkgutil
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trackproof import subjects
from trackproof.bench.bench_file import BenchFile
from trackproof.subjects.enquiry import Enquiry
from trackproof.subjects.equipment import Equipment

if TYPE_CHECKING:
    from trackproof.bench.proving.proof import Proof


def _no_scope(enquiry: Enquiry, bench: BenchFile | None) -> dict[str, str]:
    return {}


def _no_wiring(bench: BenchFile, path: Path, real: bool) -> None:
    return None


def _no_diagram(bench: BenchFile, marks: Collection[str]) -> str | None:
    return None


def _no_roles(bench: BenchFile, equipment: Any, needs: Collection[str]) -> set[str]:
    return set()


@dataclass(frozen=True)
class Subject:
    name: str
    """As a plan's `subject` and an equipment file's `kind` spell it."""
    equipment: type[Equipment] | None
    """The model of its equipment file. None where a design table is checked, with no bench."""
    enquiry: type[Enquiry] = Enquiry
    """The enquiry, with any fields that this subject adds."""
    scope: Callable[[Any, BenchFile | None], dict[str, str]] = _no_scope
    """Words what an enquiry covers on this bench, for page one."""
    check_wiring: Callable[[BenchFile, Path, bool], None] = _no_wiring
    """Raises InputError for a bench that it cannot use. The flag says that the bench is real."""
    prove_wiring: Callable[["Proof"], None] = lambda proof: None
    """Adds its own trials to `trackproof bench prove`."""
    diagram: Callable[[BenchFile, Collection[str]], str | None] = _no_diagram
    """The set-up as SVG, with the parts of these names marked."""
    also_needs: Callable[[BenchFile, Any, Collection[str]], set[str]] = _no_roles
    """The roles that this bench and equipment bring into use for tests that need those."""


def every_subject() -> dict[str, Subject]:
    packages = (each.name for each in pkgutil.iter_modules(subjects.__path__) if each.ispkg)
    found = (importlib.import_module(f"{subjects.__name__}.{name}.subject") for name in packages)
    return {module.SUBJECT.name: module.SUBJECT for module in found}


def enquiry_model() -> type[Enquiry]:
    """The enquiry with every subject's fields, since one file serves all of a purchase's plans."""
    models = {subject.enquiry: None for subject in every_subject().values()}
    return _joined(*(model for model in models if model is not Enquiry))


@cache
def _joined(*models: type[Enquiry]) -> type[Enquiry]:
    return models[0] if len(models) == 1 else type("Enquiry", (*models, Enquiry), {})
