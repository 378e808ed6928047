"""What the virtual instruments share: settings, commands, the error queue and IEEE 488.2."""

from __future__ import annotations

import inspect
import re
from collections import deque
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, ClassVar, Generic, TypeVar

from trackproof.bench.bench_file import InstrumentEntry, Wire
from trackproof.virtual.dialects.syntax import Kind, Refusal, pattern, units, whole
from trackproof.virtual.stage import Apparatus, Stage

T = TypeVar("T")
Handler = TypeVar("Handler", bound=Callable[..., Any])
Reply = str | bytes | None
_QUEUE_LENGTH = 20


class Silence(Exception):
    """The instrument waits for something that does not come, so the query is never answered."""


class VirtualInstrument(Apparatus):
    terminator: ClassVar[bytes] = b"\n"
    cost_s: ClassVar[float] = 0.001
    """What one command takes."""
    keeps_replies: ClassVar[bool] = False
    """An unread reply is still there for the next connection, as on a serial line."""

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self.settings: dict[tuple[str, int], Any] = {}
        self.tripped = False
        self.alarms = 0
        """Further bits of a source's questionable status."""
        self.broken_wires: set[Wire] = set()
        # Whatever the bench file says, the serial number gives the instrument away.
        given = entry.serial or ""
        self.serial = given if "VIRTUAL" in given else f"VIRTUAL-{role.upper().replace('_', '')}"

    def answer(self, message: str) -> bytes | None:
        """Obey one line, and give the reply without its terminator."""
        raise NotImplementedError

    def will_answer(self, message: str) -> bool:
        return "?" in message

    def kept_awake(self) -> AbstractContextManager[None]:
        """While this lasts, any watchdog of its own counts as fed."""
        return nullcontext()

    def apply(self) -> None:
        """Make the outputs follow the settings."""

    def trip(self) -> None:
        """Its protection acts. That means nothing to an instrument without an output."""
        self.tripped = True
        self.apply()

    def inherit(self, earlier: VirtualInstrument) -> None:
        """Carry on as an earlier run left it."""
        self.settings, self.tripped = earlier.settings, earlier.tripped
        self.alarms, self.broken_wires = earlier.alarms, earlier.broken_wires
        self.apply()


class _Stored(Generic[T]):
    def __init__(self, header: str, kind: Kind[T], default: T) -> None:
        self.header, self.kind, self.default = header, kind, default

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def query(self, instrument: Scpi, index: int = 1) -> str:
        shown = self.kind.show(instrument.settings.get((self.name, index), self.default))
        return instrument.headed(self.header, index, shown)

    def write(self, instrument: Scpi, *arguments: Any) -> None:
        index = arguments[0] if len(arguments) == 2 else 1
        before = dict(instrument.settings)
        old = before.get((self.name, index), self.default)
        instrument.settings[self.name, index] = self.kind.parse(arguments[-1])
        try:
            instrument.vet(self.name, index, old)
        except Refusal:
            instrument.settings = before
            raise
        instrument.apply()


class Setting(_Stored[T]):
    """A value with a command and a query. A refused value leaves the old one in force."""

    def __get__(self, instrument: VirtualInstrument, owner: type) -> T:
        value: T = instrument.settings.get((self.name, 1), self.default)
        return value

    def __set__(self, instrument: VirtualInstrument, value: T) -> None:
        instrument.settings[self.name, 1] = value


@dataclass
class _Row(Generic[T]):
    settings: dict[tuple[str, int], T]
    stored: _Stored[T]

    def __getitem__(self, index: int) -> T:
        return self.settings.get((self.stored.name, index), self.stored.default)

    def __setitem__(self, index: int, value: T) -> None:
        self.settings[self.stored.name, index] = value


class Settings(_Stored[T]):
    """The same for each channel."""

    def __get__(self, instrument: VirtualInstrument, owner: type) -> _Row[T]:
        return _Row(instrument.settings, self)


def command(header: str) -> Callable[[Handler], Handler]:
    """The method is given each # of the header as a number, then each parameter as text."""

    def mark(method: Handler) -> Handler:
        method.__dict__.setdefault("headers", []).append(header)
        return method

    return mark


@dataclass(frozen=True)
class _Route:
    header: re.Pattern[str]
    run: Callable[..., Reply]
    fewest: int
    most: float


@cache
def _routes(dialect: type[Scpi]) -> list[_Route]:
    members = {name: each for base in dialect.__mro__[::-1] for name, each in vars(base).items()}
    routes = []
    for member in reversed(members.values()):
        if isinstance(member, _Stored):
            routes.append(_Route(pattern(member.header), member.write, 1, 1))
            routes.append(_Route(pattern(f"{member.header}?"), member.query, 0, 0))
        for header in getattr(member, "headers", ()):
            taken = list(inspect.signature(member).parameters.values())[1 + header.count("#") :]
            plain = [each for each in taken if each.kind is not each.VAR_POSITIONAL]
            fewest = sum(each.default is each.empty for each in plain)
            most = len(plain) if plain == taken else float("inf")
            routes.append(_Route(pattern(header), member, fewest, most))
    return routes


@lru_cache(maxsize=4096)
def _find(dialect: type[Scpi], header: str) -> tuple[_Route, tuple[int, ...]]:
    for route in _routes(dialect):  # type: ignore[arg-type]
        if found := route.header.fullmatch(header):
            indices = tuple(int(digits or 1) for digits in found.groups())
            if not all(1 <= index <= dialect.highest_suffix for index in indices):
                raise Refusal(-114)
            return route, indices
    raise Refusal(-113)


_parsed = lru_cache(maxsize=4096)(lambda message: tuple(units(message)))


class Scpi(VirtualInstrument):
    identity: ClassVar[str]
    """With {} for the serial number."""
    highest_suffix: ClassVar[int] = 1
    integer: ClassVar[str] = "+d"
    survive_reset: ClassVar[tuple[str, ...]] = ()

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self.errors: deque[Refusal] = deque()
        self.events = 0

    def answer(self, message: str) -> bytes | None:
        replies = []
        for header, parameters in _parsed(message):
            self.stage.advance(self.cost_s)
            try:
                reply = self._obey(header, parameters)
            except Silence:
                return None
            except Refusal as refusal:
                self.report(refusal)
                if -200 < refusal.code <= -100:
                    break  # The parser has lost its place, so the rest of the line goes too.
            else:
                if reply is not None:
                    replies.append(reply.encode() if isinstance(reply, str) else reply)
        return b";".join(replies) if replies else None

    def _obey(self, header: str, parameters: tuple[str, ...]) -> Reply:
        route, indices = _find(type(self), header)  # type: ignore[arg-type]
        if not route.fewest <= len(parameters) <= route.most:
            raise Refusal(-109 if len(parameters) < route.fewest else -108)
        return route.run(self, *indices, *parameters)

    def report(self, refusal: Refusal) -> None:
        self.events |= {1: 32, 2: 16, 4: 4}.get(-refusal.code // 100, 8)
        if len(self.errors) < _QUEUE_LENGTH:
            self.errors.append(refusal)
        else:
            self.errors[-1] = Refusal(-350)

    def vet(self, name: str, index: int, old: Any) -> None:
        """A setting has just changed: refuse it, or bring those that depend on it into line."""

    def headed(self, header: str, index: int, value: str) -> str:
        """The reply to a setting's query."""
        return value

    def reset(self) -> None:
        self.settings = {k: v for k, v in self.settings.items() if k[0] in self.survive_reset}

    def finish(self) -> None:
        """Wait for any operation that is under way."""

    def clear(self) -> None:
        self.errors.clear()
        self.events = 0

    @command("*IDN?")
    def _identify(self) -> str:
        return self.identity.format(self.serial)

    @command("*RST")
    def _reset(self) -> None:
        self.reset()
        self.apply()

    @command("*CLS")
    def _clear(self) -> None:
        self.clear()

    @command("*OPC?")
    def _complete(self) -> str:
        self.finish()
        return "1"

    @command("*OPC")
    def _flag_complete(self) -> None:
        self.events |= 1

    @command("*WAI")
    def _wait(self) -> None:
        self.finish()

    @command("*ESR?")
    def _events(self) -> str:
        events, self.events = self.events, 0
        return format(events, self.integer)

    @command("*STB?")
    def _status(self) -> str:
        return format(4 * bool(self.errors) | 32 * bool(self.events & self.enabled), self.integer)

    @command("*TST?")
    def _self_test(self) -> str:
        return format(0, self.integer)

    enabled = Setting("*ESE", whole(0, 255), 0)


class ScpiWithQueue(Scpi):
    """An instrument that has the standard error query."""

    def error_text(self, code: int, text: str) -> str:
        return f'{code:{self.integer}},"{text}"'

    @command("SYSTem:ERRor[:NEXT]?")
    def _next_error(self) -> str:
        error = self.errors.popleft() if self.errors else Refusal(0, "No error")
        return self.error_text(error.code, error.text)


def echoed(header: str, index: int, *, verbose: bool) -> str:
    """The header that an instrument puts before a reply until it is told not to."""
    header = re.sub(r"\|[^}]*|[{}]", "", header)
    if not verbose:
        header = re.sub(r"\[[^]]*\]|[a-z]", "", header)
    return ":" + re.sub(r"[][]", "", header).upper().replace("#", str(index))
