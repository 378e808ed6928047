"""An unsigned run, opened again without its bench."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from trackproof import issuing
from trackproof.bench import interrupts
from trackproof.bench.lock import locked
from trackproof.errors import InputError
from trackproof.evidence.journal import JOURNAL, read_journal
from trackproof.evidence.record import RESULTS, Record
from trackproof.evidence.replay import replay
from trackproof.evidence.run_folder import RunFolder, Transcript, alterations
from trackproof.plugin.resume import refuse_if_damaged
from trackproof.reporting.pdf.typesetter import check_printable
from trackproof.safe_text import one_line, printable

LONGEST_TEXT = 2000


def unsigned_record(folder: Path) -> Record:
    """From the journal, so that a change which was cut short can be made again."""
    if issuing.is_signed(folder):
        cure = "Its readings and findings are final. Make a new run in another folder."
        raise InputError("is signed, and so cannot change", file=folder, cure=cure)
    if not (folder / JOURNAL).is_file() or not (journal := read_journal(folder / JOURNAL)).events:
        raise InputError("holds no run", file=folder, cure="Give the folder that `--out` named.")
    return replay(journal)


class OpenRun:
    def __init__(self, folder: Path) -> None:
        self.record = unsigned_record(folder)
        self._folder, self._journal = folder, read_journal(folder / JOURNAL)
        refuse_if_damaged(folder, self._journal, "changed")
        if (folder / RESULTS).exists() and (altered := alterations(folder)):
            problem = f"cannot be changed: {printable(altered[0])}"
            raise InputError(problem, file=folder, cure="Restore it from a copy.")

    @contextmanager
    def writing(self) -> Iterator[RunFolder]:
        """Check everything first: from here on the folder changes."""
        was = self.record
        with (
            interrupts.caught(),
            interrupts.held(),
            closing(RunFolder(self._folder, Transcript(), self._journal)) as folder,
        ):
            folder.adopt_strays()
            yield folder
            self.record = folder.conclude(was.bench_time_s, was.interrupted, [], was.finished)


@contextmanager
def opened(folder: Path) -> Iterator[OpenRun]:
    with locked(str(folder.resolve()), str(folder), f"a change to {folder.resolve()}"):
        yield OpenRun(folder)


def words(text: str, what: str, *, needed: bool = True) -> str:
    """The journal keeps text for good, so refuse any that would stop the report."""
    if needed and not text.strip():
        raise InputError(f"{what} is missing", cure="Give it: the report prints it.")
    if len(text) > LONGEST_TEXT:
        raise InputError(f"{what} is over {LONGEST_TEXT} characters long", cure="Shorten it.")
    if any("\ud800" <= each <= "\udfff" for each in text):
        raise InputError(f"{what} holds an unreadable character", cure="Type it again.")
    check_printable(text, place=what)
    return one_line(text)
