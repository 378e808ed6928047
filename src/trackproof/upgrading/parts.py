"""The parts of a kit that are replaced whole or not at all, and which others each one uses."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.record import RESULTS
from trackproof.inputs.yaml.reader import files_of, peek
from trackproof.upgrading.fingerprints import plain
from trackproof.workspace import KIT_FOLDERS, PLAN_FILE

_SAMPLE_TENDER = "fixtures/tenders/example"
_NOT_INPUTS = {RESULTS, "evaluation.json", "bagit.txt", "pyvenv.cfg"}
"""A folder that holds one of these is a finished document, or a copy of Python."""
_DEEPEST = 5


def part_of(name: str) -> str:
    """A plan or a package of steps is one part, and so is the sample tender. Else each file is."""
    if name.startswith("test_plans/"):
        return "/".join(name.split("/")[:2])
    return _SAMPLE_TENDER if re.match(rf"{_SAMPLE_TENDER}(/|\.yaml)", name) else name


def builds_on(root: Path, name: str) -> set[str]:
    """The parts that this file imports, takes macros from, or is `like`."""
    path = root / name
    if path.suffix in (".yaml", ".yml"):
        return {part_of(each) for each in _likenesses(root, path)}
    if path.suffix not in (".py", ".j2"):
        return set()
    text = plain(path.read_bytes()).decode(errors="replace")
    if path.suffix == ".j2":
        lenders = re.findall(r"""\{%[-+]?\s*(?:from|import)\s+["']([^"']+)""", text)
        return {f"reports/{each}" for each in lenders}
    if name.startswith("instruments/"):
        return {f"instruments/{each}.py" for each in _imported(text, r"\.", "instruments")}
    return {f"test_plans/{each}" for each in _imported(text, r"\.\.+", "test_plans")}


def figures_used(root: Path, name: str) -> set[str]:
    """The catalogue and enquiry that a plan names, or the catalogues that one borrows from."""
    if name.startswith("fixtures/standards/"):
        text = (root / name).read_text("utf-8", errors="replace")
        lists = re.findall(r"^borrows:((?:.*)(?:\n *- .*)*)", text, flags=re.MULTILINE)
        return {f"fixtures/standards/{each}.yaml" for each in re.findall(r"\w+", " ".join(lists))}
    if not name.endswith(f"/{PLAN_FILE}"):
        return set()
    try:
        named = {
            "standards": peek(root / name, "standard"),
            "enquiries": peek(root / name, "enquiry"),
        }
    except InputError:
        return set()
    return {f"fixtures/{kind}/{Path(each).stem}.yaml" for kind, each in named.items() if each}


def files_beside_the_kit(root: Path) -> Iterator[str]:
    """The laboratory's own bench files, equipment files and scripts, which may build on the kit."""
    for folder, folders, files in os.walk(root):
        at = Path(folder).relative_to(root)
        if len(at.parts) > _DEEPEST or (at.parts and _NOT_INPUTS & set(files)):
            folders.clear()
            continue
        kit = () if at.parts else (*KIT_FOLDERS, "conftest.py")
        folders[:] = [each for each in folders if each not in kit and not each.startswith(".")]
        wanted = (each for each in files if each.endswith((".yaml", ".yml", ".py")))
        yield from ((at / each).as_posix() for each in wanted if each not in kit)


def _imported(text: str, dots: str, package: str) -> set[str]:
    """By pattern, so that a plugin's name in a string counts, and so does a file with a slip."""
    named = re.findall(rf"(?:\bfrom\s+{dots}|\b{package}\.)(\w+)", text)
    lists = re.findall(rf"\bfrom\s+(?:{dots}|{package})\s+import\s+(\([^)]*|.*)", text)
    return {*named, *re.findall(r"\w+", " ".join(lists))}


def _likenesses(root: Path, path: Path) -> list[str]:
    try:
        others = [each.resolve() for each in files_of(path)[1:]]
    except InputError:
        return []
    return [each.relative_to(root).as_posix() for each in others if each.is_relative_to(root)]
