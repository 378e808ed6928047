"""The results sheet, format 1: its pages, its headings, and the hidden key to its questions."""

from dataclasses import dataclass
from typing import Literal

from pydantic import TypeAdapter

from trackproof.bench.operator.request import Request

RESULTS, FINDINGS, PHOTOGRAPHS, KEY = "Results", "Findings", "Photographs", "Key"
SERIAL, DATE, PERSON = "Serial number", "Date of the work", "Done by"
STEP_HEADINGS = ("Step", "What to do", "Answer", "Give", "Remark")
FINDING_HEADINGS = (
    "Requirement",
    "What is checked",
    "Finding",
    "Inspector",
    "Date",
    "Remark",
    "Evidence files",
)
PHOTOGRAPH_HEADINGS = ("File", "Caption")
COMPLIES, DOES_NOT = "complies", "does not comply"
SURE = "sure"
"""As a remark, it vouches for a number that is far from the expected."""


@dataclass(frozen=True)
class Key:
    """The key page's first row. A row follows for each test, and then one for each step."""

    format: Literal[1]
    plan: str
    item: str
    """The supplier and the model."""
    tests: int
    options: dict[str, str]
    """The equipment, bench and enquiry, as they were named when the sheet was made."""


KEY_JSON, REQUEST_JSON = TypeAdapter(Key), TypeAdapter(Request)
