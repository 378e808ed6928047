"""Serves an unattended run from an answers file."""

import math
from collections.abc import Mapping
from pathlib import Path

from trackproof.bench.operator.answers_file import ANY, AnswersFile, PreparedAnswer
from trackproof.bench.operator.replies import checked, declined, doubt
from trackproof.bench.operator.request import Request
from trackproof.errors import BenchFault, InputError, NotTested
from trackproof.inputs.text import fold
from trackproof.inputs.values import BadValue, parse_number
from trackproof.inputs.yaml.reader import origin_of, place_of, read_yaml
from trackproof.safe_text import one_line, quoted


def _same(written: str, value: float | str) -> bool:
    if fold(written) == ANY:
        return True
    if isinstance(value, str):
        return fold(written) == fold(value)
    try:
        return math.isclose(parse_number(written), value, rel_tol=1e-5)
    except BadValue:
        return False


def _agree(about: Mapping[str, str], values: Mapping[str, float | str]) -> bool:
    written = {fold(name): text for name, text in about.items()}
    return len(about) == len(values) and all(
        fold(name) in written and _same(written[fold(name)], value)
        for name, value in values.items()
    )


def _fits(prepared: PreparedAnswer, request: Request) -> bool:
    if fold(prepared.key) != fold(request.key) or prepared.test not in (None, request.test):
        return False
    # A remark that begins "done" or "cannot" was let past the file's own check.
    broad = prepared.always or ANY in map(fold, prepared.about.values())
    if broad and request.kind != "do" and not declined(request, prepared.answer):
        return False
    return _agree(prepared.about, request.values)


class AnswersOperator:
    """An answer serves only the question that it describes, and only once."""

    name = "answers file"

    def __init__(self, path: Path, serial: str | None = None) -> None:
        file = read_yaml(path, AnswersFile)
        if serial is not None and file.serial.casefold() != serial.casefold():
            raise InputError(
                f"these answers are about serial number {quoted(file.serial)}, "
                f"but {quoted(serial)} is under test",
                file=path,
                place=place_of(path, "serial"),
                cure="Give the answers file that was written for this item.",
            )
        self._path, self._answers = path, file.answers
        self._folder = origin_of(path, "answers").parent
        self._used: set[int] = set()

    def ask(self, request: Request) -> str:
        for index, prepared in enumerate(self._answers):
            if (prepared.always or index not in self._used) and _fits(prepared, request):
                self._used.add(index)
                return self._give(index, prepared, request)
        raise NotTested(f"{self._path.name} has no answer to this: {one_line(request.text)}")

    def _give(self, index: int, prepared: PreparedAnswer, request: Request) -> str:
        if refusal := declined(request, prepared.answer):
            raise refusal
        try:
            answer = checked(request, prepared.answer, self._folder)
            if not prepared.sure and (why := doubt(request, answer)):
                raise BadValue(why, cure="Correct it, or add `sure: true`.")
        except BadValue as error:
            raise BenchFault(f"{self._where(index)}: {error.problem}. {error.cure}") from None
        return answer

    def tell(self, text: str) -> None:
        """A file cannot listen."""

    def unused(self) -> list[str]:
        """Where each answer is that no question called for."""
        return [
            f"{self._where(index)}: {quoted(prepared.key)}"
            for index, prepared in enumerate(self._answers)
            if index not in self._used
        ]

    def _where(self, index: int) -> str:
        return f"{self._path.name}, {place_of(self._path, 'answers', index)}"
