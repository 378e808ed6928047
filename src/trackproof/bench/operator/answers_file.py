"""The answers file: what an operator would have typed, for a run that nobody attends."""

from typing import Self

from pydantic import Field, model_validator

from trackproof.inputs.text import fold
from trackproof.inputs.values import BadValue
from trackproof.inputs.yaml.model import InputFile, InputModel

ANY = "any"


class PreparedAnswer(InputModel):
    key: str = Field(min_length=1)
    """The question's key, as the run's transcript gives it."""
    about: dict[str, str] = {}
    """Every value that the question states. For a step that is `done`, a value may be `any`."""
    test: str | None = None
    """The test that asks. A reading must name it."""
    answer: str
    """What would be typed. A file is named relative to this one."""
    always: bool = False
    """Serve every time that it is asked, instead of once. Only for `done` and `cannot`."""
    sure: bool = False
    """Take this number although it is outside the expected range."""

    @model_validator(mode="after")
    def _serves_one_question(self) -> Self:
        if fold(self.answer).partition("_")[0].rstrip(":,.") in ("done", "cannot"):
            return self
        if self.always or ANY in map(fold, self.about.values()):
            raise BadValue(
                "only `done` and `cannot` may serve more than one question",
                cure="Remove `always` and `any`, and write one answer for each time it is asked.",
            )
        if not self.test and self.key.partition(".")[0] != "finding":
            raise BadValue(
                "this answer does not say which test it was taken for",
                cure="Add `test:` with the test's name, as the run's transcript gives it.",
            )
        return self


class AnswersFile(InputFile):
    serial: str = Field(min_length=1)
    """Of the item that these answers are about."""
    answers: list[PreparedAnswer] = []
