"""The `trackproof` command. Each command is a module, imported only when it is called."""

import gc
import importlib
import os
import sys
from collections.abc import Sequence

from trackproof import __version__
from trackproof.errors import Exit, TrackproofError
from trackproof.streams import write_any_character

COMMANDS = {
    "web": "Do all of this in a browser.",
    "demo": "Test a sample track circuit on the virtual bench, and sign the report.",
    "init": "Make a laboratory workspace.",
    "plans": "Trace each plan's clauses to its tests.",
    "run": "Run a plan and write its record and report.",
    "bench": "Check or prove a bench, print its rig, or serve the virtual one.",
    "analyse": "Measure the pulses in a saved oscilloscope file.",
    "correct": "Correct a typed reading in a run that is not yet signed.",
    "finding": "Add an inspection or a document to a run that is not yet signed.",
    "photo": "Add photographs to a run that is not yet signed.",
    "report": "Render a run's report as a draft.",
    "sheet": "Write a results sheet, to print and fill in at the bench.",
    "export": "Write a run's readings as CSV, XLSX and JUnit XML.",
    "keys": "Make a laboratory certificate authority and signing identities.",
    "sign": "Sign, countersign or amend a report.",
    "verify": "Check a report and its evidence.",
    "archive": "Add to, search, check, seal and export the archive.",
    "certificate": "Issue, withdraw or supersede a type approval certificate.",
    "batch": "Set delivered units beside the approved type.",
    "tender": "Evaluate suppliers' offers.",
    "returnable": "Write the blank spreadsheet that suppliers fill in.",
    "schemas": "Write JSON Schemas, so that an editor can complete input files.",
}


def _overview() -> str:
    rows = "\n".join(f"  {name:<12} {summary}" for name, summary in COMMANDS.items())
    return (
        "Usage: trackproof COMMAND [OPTIONS]\n\n"
        "Compliance tests for track circuits and signalling designs.\n\n"
        f"Commands:\n{rows}\n\n"
        "`trackproof COMMAND --help` explains one; `trackproof --version` gives the version.\n"
        "Exit status: 0 compliant or fine, 1 non-compliant or not verified,\n"
        "2 bad input or set-up, 3 incomplete or interrupted."
    )


def main(arguments: Sequence[str] | None = None) -> int:
    write_any_character()
    name, *rest = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if name in ("--help", "-h", "--version"):
        print(f"trackproof {__version__}" if name == "--version" else _overview())
        return Exit.FINE
    if name not in COMMANDS:
        print(f"Error: there is no command '{name}'.\n\n{_overview()}", file=sys.stderr)
        return Exit.BAD_INPUT
    if arguments is None:
        # A command keeps most of what it makes, so frequent sweeps for garbage only cost time.
        gc.set_threshold(100_000, 20, 100)
        # Its matrices are all small, and idle BLAS threads would only spin.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        importlib.import_module(f"{__name__}.{name}").app(rest, prog_name=f"trackproof {name}")
    except SystemExit as end:
        # Typer turns Ctrl-C into 130.
        return Exit.INCOMPLETE if end.code == 130 else int(end.code or 0)
    except KeyboardInterrupt:
        return Exit.INCOMPLETE
    except TrackproofError as error:
        print(f"Error: {error}", file=sys.stderr)
        return error.status
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        cure = "Check the path, its permissions and the free space, and close any program using it."
        print(f"Error: {where}{error.strerror or error}\n  {cure}", file=sys.stderr)
        return Exit.BAD_INPUT
    except Exception:
        import traceback

        # Python's own status for a crash is 1, which here would say "non-compliant".
        traceback.print_exc()
        print("Error: this is a fault in trackproof. Please report it.", file=sys.stderr)
        return Exit.INCOMPLETE
    return Exit.FINE
