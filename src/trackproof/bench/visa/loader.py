"""Finds a driver's file by the name in the bench file, and checks the entry against it."""

import hashlib
import importlib
import inspect
import sys
import traceback
import types
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, cast

from trackproof.bench.bench_file import MANUAL, InstrumentEntry
from trackproof.bench.context import Context
from trackproof.bench.roles import ROLES, Instrument, Switch
from trackproof.bench.visa.driver import Driver, Option
from trackproof.bench.visa.port import is_placeholder
from trackproof.errors import InputError
from trackproof.inputs.text import fold, likeliest
from trackproof.inputs.values import parse_quantity
from trackproof.inputs.yaml.reader import place_of
from trackproof.safe_text import quoted
from trackproof.workspace import Workspace

T = TypeVar("T")

_BAUD = Option.among(9600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)
_CLOSED_READS = Option.among(1, 0, 1)
_EXAMPLE = "Give its VISA address, such as TCPIP0::<host>::5025::SOCKET with <host> filled in."


class _Mistake(InputError):
    """A mistake in an entry, at the key that `check_entry` turns into a line number."""

    def __init__(self, problem: str, cure: str, *keys: str) -> None:
        super().__init__(problem, cure=cure)
        self.keys = keys


class _ClosedReadsLow:
    """Mixed into any switch unit's driver, so that plans always see 1 for a closed contact."""

    def read_inputs(self, channel: int) -> int:
        return cast(Switch, super()).read_inputs(channel) ^ 0xFF


def make_driver(role: str, entry: InstrumentEntry, context: Context, *, real: bool) -> Instrument:
    """On a `real` bench, a reading that rests on an unconfirmed accuracy is a BenchFault."""
    check_entry(role, entry, context.workspace, context.bench_file)
    kind = driver_class(entry.driver, context.workspace)
    barred = unconfirmed(role, entry, context.workspace) if real else []
    entry = entry.model_copy(
        update={"accuracy": _folded("accuracy", entry.accuracy, kind.accuracy)}
    )
    if closed_reads_low(entry):
        kind = type(kind.__name__, (_ClosedReadsLow, kind), {})
    return kind(role, entry, context, _options(kind, entry), barred)


def closed_reads_low(entry: InstrumentEntry) -> bool:
    """For an entry that has passed `check_entry`."""
    given = {fold(name): text for name, text in entry.options.items()}
    return parse_quantity(given.get("closed_reads", "1"), "") == 0


def check_entry(
    role: str, entry: InstrumentEntry, workspace: Workspace, bench_file: Path | None
) -> None:
    if entry.driver == MANUAL:
        return
    try:
        kind = driver_class(entry.driver, workspace)
        _check_role(role, kind, entry, workspace)
        _folded("accuracy", entry.accuracy, kind.accuracy)
        _options(kind, entry)
        _check_address(entry.address or "")
    except _Mistake as mistake:
        place = place_of(bench_file, "instruments", role, *mistake.keys) if bench_file else None
        raise InputError(
            f"{role}: {mistake.problem}", file=bench_file, place=place, cure=mistake.cure
        ) from None


def unconfirmed(role: str, entry: InstrumentEntry, workspace: Workspace) -> list[str]:
    """The keys that a real run needs under this entry's `accuracy`, and that are not there."""
    if entry.driver == MANUAL:
        return []
    return [
        name
        for name, figure in driver_class(entry.driver, workspace).accuracy.items()
        if not (figure.confirmed or figure.assumed) and name not in map(fold, entry.accuracy)
        if figure.only_with is None or figure.only_with in map(fold, entry.options)
    ]


def driver_files(entry: InstrumentEntry, workspace: Workspace) -> list[Path]:
    """The driver's own file, then every file that it may lean on."""
    if entry.driver == MANUAL:
        return []
    files = _files(workspace)
    parents = {
        kind.__module__.rpartition(".") for kind in driver_class(entry.driver, workspace).mro()
    }
    names = {name for package, _, name in parents if package == _package(workspace)}
    shared = sorted(names | {name for name in files if name.startswith("_")})
    return list(dict.fromkeys(files[name] for name in (_stem(entry.driver, workspace), *shared)))


def driver_names(workspace: Workspace) -> list[str]:
    return sorted(name for name in _files(workspace) if not name.startswith("_"))


def driver_class(name: str, workspace: Workspace) -> type[Driver]:
    stem = _stem(name, workspace)
    path = _files(workspace)[stem]
    try:
        module = importlib.import_module(f"{_package(workspace)}.{stem}")
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if Path(frame.filename) == path]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise InputError(
            f"the driver cannot be loaded: {type(error).__name__}: {error}",
            file=path,
            place=f"line {line}" if line else None,
            cure="Mend the file, or remove it to use the built-in driver.",
        ) from error
    kinds = [
        kind
        for _, kind in inspect.getmembers(module, inspect.isclass)
        if issubclass(kind, Driver) and kind.__module__ == module.__name__
    ]
    if len(kinds) != 1:
        problem = f"it defines {len(kinds)} drivers"
        raise InputError(problem, file=path, cure="Keep one subclass of Driver in each file.")
    lacking = [name for name in ("description", "identity_pattern") if not hasattr(kinds[0], name)]
    if lacking := lacking + sorted(kinds[0].__abstractmethods__):
        raise InputError(f"the driver lacks {', '.join(lacking)}", file=path, cure="Add each.")
    return kinds[0]


def _files(workspace: Workspace) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for folder in workspace.folders("instruments"):
        for path in sorted(folder.glob("[!.]*.py")):
            files.setdefault(path.stem, path)
    return files


def _stem(name: str, workspace: Workspace) -> str:
    names = driver_names(workspace)
    for stem in names:
        if fold(stem) == fold(name).removesuffix(".py"):
            return stem
    raise _Mistake(f"there is no driver {quoted(name)}", _choose(name, [*names, MANUAL]), "driver")


def _package(workspace: Workspace) -> str:
    """A package over every instruments/ folder, so that drivers share code by relative import."""
    state = [(str(path), path.stat().st_mtime_ns) for path in _files(workspace).values()]
    name = f"_trackproof_instruments_{hashlib.sha256(ascii(state).encode()).hexdigest()[:12]}"
    if name not in sys.modules:
        package = types.ModuleType(name)
        package.__path__ = [str(folder) for folder in workspace.folders("instruments")]
        sys.modules[name] = package
        importlib.invalidate_caches()
    return name


def _choose(given: str, known: Iterable[str]) -> str:
    names = list(known)
    if likely := likeliest(given, names):
        return f"Did you mean '{likely}'?"
    return f"Choose from: {', '.join(names)}." if names else "Remove it."


def _check_role(
    role: str, kind: type[Driver], entry: InstrumentEntry, workspace: Workspace
) -> None:
    if not issubclass(kind, ROLES[role]):
        fit = []
        for name in driver_names(workspace):
            with suppress(InputError):  # another driver's fault is no concern of this entry
                fit += [name] if issubclass(driver_class(name, workspace), ROLES[role]) else []
        cure = f"Choose from: {', '.join([*fit, MANUAL])}."
        raise _Mistake(f"the driver '{entry.driver}' cannot play this role", cure, "driver")


def _folded(section: str, given: Mapping[str, T], known: Mapping[str, object]) -> dict[str, T]:
    """Under the driver's own names, however they were typed."""
    folded: dict[str, T] = {}
    for name, value in given.items():
        if fold(name) not in known:
            problem = f"its driver has no {quoted(name)} under `{section}`"
            raise _Mistake(problem, _choose(name, known), section, name)
        if fold(name) in folded:
            raise _Mistake(f"{quoted(name)} is given twice", "Keep one.", section, name)
        folded[fold(name)] = value
    return folded


def _options(kind: type[Driver], entry: InstrumentEntry) -> dict[str, float]:
    known = {**kind.options, "baud": _BAUD}
    if issubclass(kind, Switch):
        known["closed_reads"] = _CLOSED_READS
    values = {name: float(option.default) for name, option in known.items()}
    for name, text in _folded("options", entry.options, known).items():
        option = known[name]
        try:
            value = parse_quantity(text, "")
        except ValueError:
            value = float("nan")
        if not option.low <= value <= option.high or value not in (option.choices or (value,)):
            choices = ", ".join(f"{choice:g}" for choice in option.choices)
            allowed = f"one of {choices}" if choices else f"{option.low:g} to {option.high:g}"
            cure = f"Give a plain number: {allowed}."
            raise _Mistake(f"the option {name} cannot be {quoted(text)}", cure, "options", name)
        values[name] = value
    return values


def _check_address(address: str) -> None:
    from pyvisa import rname

    if is_placeholder(address):
        raise _Mistake(f"the address {address} is a placeholder", _EXAMPLE, "address")
    # A plain name may be an alias that a vendor's VISA knows.
    if address.replace("-", "_").isidentifier():
        return
    try:
        port = getattr(rname.parse_resource_name(address), "port", "0")
    except ValueError:
        port = ""
    if not (port.isdecimal() and int(port) < 65536):
        raise _Mistake(f"{quoted(address)} is not a VISA address", _EXAMPLE, "address")
    if port == "5024":
        problem = "port 5024 is for typing at: its prompts corrupt replies"
        raise _Mistake(problem, "Use port 5025.", "address")
