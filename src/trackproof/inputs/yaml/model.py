"""The base of every model that is read from a file which people type."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class InputModel(BaseModel):
    """A section of an input file. Unknown keys are refused, so a misspelling is never ignored."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )


class InputFile(InputModel):
    """A whole input file."""

    format: Literal[1] = Field(default=1, description="The version of this file's format.")
