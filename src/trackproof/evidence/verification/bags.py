"""Checks a pack's files against its BagIt manifests. No signature is looked at here."""

from pathlib import Path

from trackproof.evidence.archive.bag import (
    DECLARATION,
    MANIFEST,
    SUMMARY,
    TAG_MANIFEST,
    read_manifest,
)
from trackproof.evidence.verification.files import (
    Comparison,
    Contents,
    compare,
    line_ending_hint,
    survey,
)
from trackproof.evidence.verification.findings import Problem


def check_bag(bag: Path, registered: str | None) -> tuple[Contents, Comparison]:
    """`registered` is the hash that a register holds for it."""
    if bag.is_symlink() or not bag.is_dir():
        gone = Problem(bag.name, "is in the register, but the pack was removed")
        return Contents(), Comparison([gone])
    found = survey(bag)
    expected: dict[str, str] = {}
    for name in (MANIFEST, TAG_MANIFEST):
        listed = read_manifest(bag / name) if name in found.hashes else None
        if listed is None:
            return found, Comparison([Problem(name, "is missing or damaged")])
        expected |= listed
    seal = expected[TAG_MANIFEST] = found.hashes[TAG_MANIFEST]
    result = compare(found, expected, "after it was archived")
    if not expected.keys() >= {DECLARATION, MANIFEST, SUMMARY}:
        result.problems.append(Problem(TAG_MANIFEST, "has lost some of its lines"))
    if registered and registered != seal:
        swapped = "is not the pack that was registered: it was swapped or rebuilt"
        if hint := line_ending_hint(bag / TAG_MANIFEST, registered):
            swapped = f"its {TAG_MANIFEST} was changed{hint}"
        result.problems.append(Problem(bag.name, swapped))
    return found, result
