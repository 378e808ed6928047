"""Checks what an operator typed, at the terminal or in an answers file."""

import re
from pathlib import Path

from trackproof.bench.operator.request import Declined, GoBack, Request
from trackproof.inputs.text import fold
from trackproof.inputs.values import BadValue, exact_quantity
from trackproof.safe_text import one_line, printable, quoted

DONE, BACK = "done", "back"
_LONGEST = 2000


def declined(request: Request, typed: str) -> Declined | GoBack | None:
    """For `back`, and `cannot` with or without a reason. A remark may begin with that word."""
    if request.can_go_back and _says_back(request, typed):
        return GoBack("the operator asked to go back")
    found = re.fullmatch(r"(?:cannot|can['’]?t)(?:[\s:,.]+(.*))?", typed.strip(), re.IGNORECASE)
    if not found or (found[1] and request.kind == "text"):
        return None
    reason = f" ({printable(found[1])})" if found[1] else ""
    return Declined(f"the operator could not do this{reason}: {one_line(request.text)}")


def checked(request: Request, typed: str, folder: Path) -> str:
    """The answer in its standard form. A number keeps the digits that were typed."""
    typed = typed.strip()
    if len(typed) > _LONGEST:
        raise BadValue(f"the answer is over {_LONGEST} characters long", cure="Shorten it.")
    if any(printable(part) != part for part in re.split("[\t\n]", typed)):
        raise BadValue(f"{quoted(typed)} holds an unreadable character", cure="Type it again.")
    if request.kind != "text" and _says_back(request, typed):
        cure = "Answer this one. Then type back at a later one, or use `trackproof correct`."
        raise BadValue("there is no going back from this question", cure=cure)
    if request.kind == "number":
        if request.unit.startswith("M") and re.search(r"[\d.,]\s*m", typed):
            cure = f"Write a capital M for mega, or the number alone for {request.unit}."
            raise BadValue(f"{quoted(typed)} has a small m, which means milli", cure=cure)
        return str(exact_quantity(typed, request.unit))
    if request.kind == "choice":
        return _choice(typed, request.choices)
    if request.kind == "file":
        return str(_file(typed, folder))
    if request.kind == "text":
        return typed
    if fold(typed) not in ("", DONE, "ok", "y", "yes"):
        raise BadValue(f"{quoted(typed)} does not say that it is done", cure="Say done, or cannot.")
    return DONE


def doubt(request: Request, answer: str) -> str | None:
    """Why a checked answer should be queried before it is taken."""
    if request.kind != "number" or request.plausible is None:
        return None
    low, high = request.plausible
    if low <= float(answer) <= high:
        return None
    unit = f" {request.unit}".rstrip()
    return f"{float(answer):g}{unit} is outside the expected {low:.3g} to {high:.3g}{unit}"


def _says_back(request: Request, typed: str) -> bool:
    return fold(typed) == BACK and not any(fold(each).startswith(BACK) for each in request.choices)


def _choice(typed: str, choices: tuple[str, ...]) -> str:
    exact = [choice for choice in choices if fold(choice) == fold(typed)]
    begun = [choice for choice in choices if typed and fold(choice).startswith(fold(typed))]
    if len(fitting := exact or begun) != 1:
        cure = f"Choose from: {', '.join(choices)}."
        raise BadValue(f"{quoted(typed)} is not one of the choices", cure=cure)
    return fitting[0]


def _file(typed: str, folder: Path) -> Path:
    # A file dragged into a terminal arrives quoted, or with its spaces escaped.
    bare = typed.removeprefix("& ").strip("\"'")
    for name in (typed, bare, re.sub(r"\\(.)", r"\1", bare), bare.replace("\\", "/")):
        try:
            if (path := folder / Path(name).expanduser()).is_file():
                return path.resolve()
        except (OSError, RuntimeError):
            continue
    cure = f"Give its whole path, or its path from {folder.resolve()}."
    raise BadValue(f"there is no file {quoted(bare, 200)}", cure=cure)
