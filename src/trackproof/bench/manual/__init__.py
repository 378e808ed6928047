"""Instruments that the operator sets and reads."""

from pathlib import Path

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.bench.context import Context
from trackproof.bench.manual.instrument import Manual
from trackproof.bench.manual.meters import ManualChamber, ManualMeter, ManualPowerAnalyser
from trackproof.bench.manual.ordinary import (
    BenchRelay,
    InsulationTester,
    ShuntBox,
    Variac,
    Wattmeter,
)
from trackproof.bench.manual.outputs import ManualGenerator, ManualSupply, ManualSwitch
from trackproof.bench.manual.scope import ManualOscilloscope
from trackproof.bench.manual.thermometer import ManualThermometer
from trackproof.bench.roles import ROLES, Instrument
from trackproof.errors import InputError
from trackproof.inputs.text import fold
from trackproof.inputs.values import BadValue, parse_number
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


_ORDINARY: dict[str, type[Manual]] = {
    "variac": Variac,
    "wattmeter": Wattmeter,
    "shunt_box": ShuntBox,
    "insulation_tester": InsulationTester,
    "relay_24v": BenchRelay,
    "relay_50v": BenchRelay,
}


def _kind(role: str, entry: InstrumentEntry) -> type[Manual]:
    if ordinary := _ORDINARY.get(entry.kind or role):
        return ordinary
    return next(kind for kind in _KINDS if issubclass(kind, ROLES[role]))


def check_manual(role: str, entry: InstrumentEntry, bench_file: Path | None) -> None:
    """No driver knows a manual instrument, so the bench file must say what it is and how good."""

    def mistake(problem: str, cure: str, *keys: str) -> InputError:
        place = place_of(bench_file, "instruments", role, *keys) if bench_file else None
        return InputError(f"{role}: {problem}", file=bench_file, place=place, cure=cure)

    kind = _kind(role, entry)
    if not issubclass(kind, ROLES[role]):
        raise mistake(f"a {entry.kind} cannot play this role", "Remove `kind`.", "kind")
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
    for name, text in entry.options.items():
        if fold(name) not in kind.options:
            cure = f"Choose from: {', '.join(kind.options)}." if kind.options else "Remove them."
            what = f"no option called {quoted(name)}" if kind.options else "no options"
            raise mistake(f"a manual instrument has {what}", cure, "options")
        if not _is_positive(text):
            cure = "Give a number above zero, without its unit."
            raise mistake(f"{quoted(text)} will not do for {name}", cure, "options", name)
    given = set(map(fold, entry.options))
    if missing := [name for name, usual in kind.options.items() if not (usual or name in given)]:
        cure = f"Add it from the certificate, like `options: {{{missing[0]}: 20}}`."
        raise mistake(f"it needs its {' and '.join(missing)}", cure)


def _is_positive(text: str) -> bool:
    try:
        return parse_number(text) > 0
    except BadValue:
        return False


def make_manual(role: str, entry: InstrumentEntry, context: Context) -> Instrument:
    check_manual(role, entry, context.bench_file)
    return _kind(role, entry)(role, entry, context)
