"""The report at the end of a run, and the exit status."""

from pathlib import Path
from typing import TYPE_CHECKING

from trackproof.bench.operator.request import Operator
from trackproof.errors import Exit, TrackproofError
from trackproof.evidence.record import RESULTS, Record
from trackproof.inputs.text import read_text
from trackproof.plugin.answers.last_word import may_sign
from trackproof.plugin.progress.display import Display
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.workspace import LABORATORY_FILE

if TYPE_CHECKING:
    from trackproof.evidence.signing.identity import Identity


class Reporter:
    def __init__(self, inputs: RunInputs) -> None:
        """Fails now, and not after a day on the bench, if the report could not be issued."""
        self._workspace, self._wanted = inputs.workspace, not inputs.options.no_report
        self._signer: Identity | None = None
        self._from_paper = inputs.worked_on is not None
        if self._wanted:
            from trackproof import issuing

            _check_printable(inputs)
            if not inputs.options.events:
                self._signer = inputs.signer or issuing.load_signer(
                    inputs.options.identity, inputs.workspace
                )

    def issue(
        self, record: Record, folder: Path, display: Display, person: Operator | None
    ) -> Exit:
        status = exit_status(record)
        faulted = any(each.verdict == "error" for each in record.requirements)
        if record.interrupted or faulted:
            display.show("To carry on, repeat the command with --resume.")
        if record.interrupted or not self._wanted:
            display.path("Record", folder / RESULTS)
            return status
        # A signed run cannot be resumed, so one with a bench fault stays a draft.
        signer = None if faulted else self._signer
        if signer and self._from_paper and (doubted := _failed_as_typed(record)):
            # Nobody could be asked about a slip of the pen, and signing would fix it for good.
            signer = None
            display.show(
                f"Not signed yet, since a value on the sheet fails: {'; '.join(doubted)}.",
                f'Check it against the paper. To mend it: trackproof correct "{folder}"',
                f'To sign the report: trackproof sign "{folder}"',
            )
        try:
            from trackproof import issuing

            if signer and not may_sign(record, person):
                signer = None
                display.show(f'To sign it later: trackproof sign "{folder}"')
            if signer:
                display.path("Signed report", issuing.sign(folder, self._workspace, signer))
            else:
                display.path("Draft report, not signed", issuing.draft(folder, self._workspace))
        except (TrackproofError, OSError, KeyboardInterrupt) as error:
            why = str(error) or "interrupted"
            display.error(f"the record is saved, but its report could not be made: {why}")
            command = "sign" if signer else "report"
            display.show(f'To make it later: trackproof {command} "{folder}"')
            return Exit.FAILED if status == Exit.FAILED else Exit.INCOMPLETE
        return status


def _failed_as_typed(record: Record) -> list[str]:
    readings = (each for requirement in record.requirements for each in requirement.measurements)
    return list(
        dict.fromkeys(each.name for each in readings if each.typed and each.verdict == "fail")
    )


def _check_printable(inputs: RunInputs) -> None:
    from trackproof.reporting.pdf.pango import require_pango
    from trackproof.reporting.pdf.pictures import read_logo
    from trackproof.reporting.pdf.typesetter import check_printable

    require_pango()
    paths = [path for each in inputs.files.values() for path in each]
    if (root := inputs.workspace.root) and (root / LABORATORY_FILE).is_file():
        paths.append(root / LABORATORY_FILE)
        if inputs.laboratory.logo:
            read_logo(root / inputs.laboratory.logo)
    for path in paths:
        if path.suffix.lower() in (".yaml", ".yml"):
            check_printable(read_text(path, path.stat().st_size), file=path)
    for photo in inputs.photographs:
        check_printable(photo.caption, place=f"the caption of {photo.path.name}")
    check_printable(inputs.worked_by, place="the name of who did the work")
    check_printable(inputs.options.serial or "", place="--serial")
    check_printable(inputs.options.uncalibrated or "", place="--uncalibrated")


def exit_status(record: Record) -> Exit:
    if record.interrupted or record.verdict == "incomplete":
        return Exit.INCOMPLETE
    return Exit.FINE if record.verdict == "compliant" else Exit.FAILED
