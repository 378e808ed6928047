"""Works out what a path is, and checks it accordingly."""

import tempfile
from pathlib import Path

from trackproof.errors import InputError, VerificationError
from trackproof.evidence.archive.bag import DECLARATION, PAYLOAD, TAG_MANIFEST
from trackproof.evidence.archive.register import PACKS, REGISTER
from trackproof.evidence.archive.zips import CONTENTS, unpack
from trackproof.evidence.manifest import REPORT
from trackproof.evidence.os_clutter import is_litter
from trackproof.evidence.signing.layout import MANIFESTS
from trackproof.evidence.verification.document import check_folder, check_pdf
from trackproof.evidence.verification.findings import Problem, Verification
from trackproof.evidence.verification.packs import check_archive, check_export, check_pack
from trackproof.evidence.verification.reminders import expiring
from trackproof.evidence.verification.trust import Trust


def check_path(path: Path, trust: Trust, head: str | None) -> Verification:
    result = None
    if path.is_dir():
        result = _check_folder(path.resolve(), trust, head)
    elif path.is_file():
        with path.open("rb") as file:
            start, suffix = file.read(1024), path.suffix.lower()
        if start.startswith(b"PK") or suffix == ".zip":
            result = _check_zip(path, trust, head)
        elif b"%PDF" in start or suffix == ".pdf":
            result = Verification([check_pdf(path, trust)])
    if result is None:
        raise InputError(
            "holds no report" if path.exists() else "there is no such file or folder",
            file=path,
            cure="Give a run's folder, a pack, an archive, an exported zip or a PDF.",
        )
    if result.head is None:
        result.warnings += expiring(result.documents, archived=False)
    if head is not None and result.head is None and result.ok:
        cure = "Give --head only with an archive or an exported zip."
        raise InputError("has no register", file=path, cure=cure)
    return result


def _check_folder(folder: Path, trust: Trust, head: str | None) -> Verification | None:
    def holds(*names: str) -> bool:
        return any((folder / name).exists() for name in names)

    # A report comes first, so that an added file cannot make its folder pass as something else.
    if holds(REPORT, *MANIFESTS.values()):
        return Verification([check_folder(folder, trust)])
    if holds(DECLARATION, TAG_MANIFEST, f"{PAYLOAD}/{REPORT}"):
        return Verification([check_pack(folder, trust)])
    if (folder / CONTENTS).is_file():
        return check_export(folder, trust, head)
    if holds(REGISTER, PACKS):
        return check_archive(folder, trust, head)
    return None


def _check_zip(path: Path, trust: Trust, head: str | None) -> Verification:
    with tempfile.TemporaryDirectory(prefix="trackproof-") as scratch:
        folder = Path(scratch)
        try:
            unpack(path, folder)
        except VerificationError as error:
            return Verification(own_problems=[Problem(path.name, str(error))])
        # "Send to compressed folder" wraps a run in one more folder.
        top = [e for e in folder.iterdir() if not is_litter(e.name)]
        if len(top) == 1 and top[0].is_dir():
            folder = top[0]
        result = _check_folder(folder, trust, head)
    if result is None or (result.ok and not result.documents):
        return Verification(own_problems=[Problem(path.name, "holds no report", "unsigned")])
    for document in result.documents:
        document.folder = None
        if document.name == Path(scratch).name:
            document.name = path.name
    return result
