"""What Set-up asks of a file beyond its model. These are for the worker: they load a lot."""

from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.bench.bench_file import MANUAL, BenchFile
from trackproof.errors import InputError
from trackproof.evidence.laboratory import Laboratory
from trackproof.inputs.text import read_text
from trackproof.inputs.yaml.reader import place_of, read_yaml, relative_path
from trackproof.subjects.plan import read_catalogue
from trackproof.subjects.specification import Specification
from trackproof.subjects.subject import enquiry_model, every_subject
from trackproof.workspace import Workspace

if TYPE_CHECKING:
    from trackproof.bench.check import Checked


def drivers(workspace: Workspace) -> list[str]:
    files = (each for folder in workspace.folders("instruments") for each in folder.glob("*.py"))
    return [MANUAL, *sorted({each.stem for each in files if not each.stem.startswith("_")})]


def check_laboratory(path: Path) -> None:
    from trackproof.reporting.pdf.pictures import read_logo
    from trackproof.reporting.pdf.typesetter import check_printable

    laboratory = read_yaml(path, Laboratory)
    if not laboratory.name:
        place = place_of(path, "name")
        raise InputError("the laboratory needs a name", file=path, place=place, cure="Fill it in.")
    check_printable(read_text(path), file=path)
    try:
        if laboratory.logo:
            read_logo(relative_path(path, laboratory.logo))
    except InputError as error:
        place = place_of(path, "logo")
        raise InputError(error.problem, file=path, place=place, cure=error.cure) from None


def check_bench(workspace: Workspace, path: Path) -> None:
    from trackproof.bench.opening import check_bench_file

    check_bench_file(bench := read_yaml(path, BenchFile), path, workspace)
    for subject in every_subject().values():
        subject.check_wiring(bench, path, False)


def check_enquiry(workspace: Workspace, path: Path) -> None:
    """It may be for any standard, so one that takes it is enough."""
    enquiry, refusals = read_yaml(path, enquiry_model()), []
    folders = workspace.folders("fixtures/standards")
    for name in dict.fromkeys(("sps20", *(e.stem for f in folders for e in f.glob("*.yaml")))):
        try:
            Specification(read_catalogue(name, workspace)[0], enquiry, {}, path)
        except InputError as error:
            refusals.append(error)
        else:
            return
    raise refusals[0]


def try_instruments(path: Path, workspace: Workspace) -> "Checked":
    from trackproof.checking import try_bench

    return try_bench(path, workspace)
