"""Keeps new files out of folders of evidence, where they would count as tampering."""

from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.archive.register import REGISTER
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.record import RESULTS
from trackproof.evidence.signing.layout import MANIFESTS


def refuse_within_evidence(out: Path) -> None:
    target = out.resolve()
    for folder in (target, *target.parents):
        if _holds_evidence(folder):
            raise InputError(
                f"is within {folder}, which would then fail verification",
                file=out,
                cure="Give --out a folder beside it.",
            )


def _holds_evidence(folder: Path) -> bool:
    signs = [(RESULTS, "journal.jsonl"), (REGISTER,), ("bagit.txt",)]
    signs += [(manifest, REPORT) for manifest in MANIFESTS.values()]
    return any(all((folder / name).is_file() for name in names) for names in signs)
