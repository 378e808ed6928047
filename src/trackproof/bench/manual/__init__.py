"""Instruments that the operator sets and reads."""

from pathlib import Path

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.bench.context import Context
from trackproof.bench.manual.instrument import Manual
from trackproof.bench.manual.meters import ManualChamber, ManualMeter, ManualPowerAnalyser
from trackproof.bench.manual.outputs import ManualGenerator, ManualSupply, ManualSwitch
from trackproof.bench.manual.scope import ManualOscilloscope
from trackproof.bench.manual.thermometer import ManualThermometer
from trackproof.bench.roles import ROLES, Instrument
from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.reader import place_of
from trackproof.safe_text import quoted

_KINDS: tuple[type[Manual], ...] = (
    ManualSupply,
    ManualPowerAnalyser,
    ManualOscilloscope,
    ManualMeter,
    ManualSwitch,
    ManualGenerator,
    ManualChamber,
    ManualThermometer,
)


def _kind(role: str) -> type[Manual]:
    return next(kind for kind in _KINDS if issubclass(kind, ROLES[role]))


def check_manual(role: str, entry: InstrumentEntry, bench_file: Path | None) -> None:
    """No driver knows a manual instrument, so the bench file must say what it is and how good."""

    def mistake(problem: str, cure: str, *keys: str) -> InputError:
        place = place_of(bench_file, "instruments", role, *keys) if bench_file else None
        return InputError(f"{role}: {problem}", file=bench_file, place=place, cure=cure)

    kind = _kind(role)
    known, seen = (*kind.accuracy, *kind.optional_accuracy), set()
    for name, figure in entry.accuracy.items():
        if fold(name) not in known:
            cure = f"Choose from: {', '.join(known)}." if known else "Remove it."
            raise mistake(f"it has no accuracy called {quoted(name)}", cure, "accuracy", name)
        if fold(name) in seen:
            raise mistake(f"{quoted(name)} is given twice", "Keep one.", "accuracy", name)
        if isinstance(figure, str):
            cure = "Give the data sheet's figures, like {percent_of_reading: 0.5, absolute: 0.02}."
            raise mistake("a manual instrument has no figure to confirm", cure, "accuracy", name)
        if figure.percent_of_range and fold(name) in kind.rangeless:
            cure = "Give it as `percent_of_reading` or `absolute`."
            raise mistake(f"{quoted(name)} has no range", cure, "accuracy", name)
        seen.add(fold(name))
    if missing := [name for name in kind.accuracy if name not in seen]:
        raise mistake(
            f"a manual instrument needs its accuracy for: {', '.join(missing)}",
            f"Add it from the data sheet, like `accuracy: {{{missing[0]}: {{absolute: 0.5}}}}`.",
        )
    if entry.options:
        raise mistake("a manual instrument has no options", "Remove them.", "options")


def make_manual(role: str, entry: InstrumentEntry, context: Context) -> Instrument:
    check_manual(role, entry, context.bench_file)
    return _kind(role)(role, entry, context)
