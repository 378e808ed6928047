"""Drivers that speak SCPI: every command's errors are checked, and every setting is read back."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from typing import ClassVar, TypeVar

from trackproof.bench.visa.driver import Driver
from trackproof.bench.visa.link import Parse
from trackproof.bench.visa.port import Mishap
from trackproof.errors import BenchFault

T = TypeVar("T")

_ERROR = re.compile(r'([+-]?\d+) *, *(".*"|[A-Za-z][^"]*)')
_ANSWERS = re.compile(r'(?:[^;"]+|"[^"]*"|")+')
_WORD = re.compile(r"[\w,:.+-]+")
_MOST_ERRORS = 32
# Characters of commands on one line. With its queries, that fits an input buffer of 1024 bytes.
_LONGEST_JOINED = 300


@dataclass(frozen=True)
class Near:
    """A setting that the instrument may round, by at most `within`."""

    value: float
    within: float


Value = bool | float | str | Near
"""A word is written as manuals print it: `NORMal` is sent as NORM, and may read back in full."""


@cache
def _short(word: str) -> str:
    return re.sub("[a-z]", "", word)


def _text(value: Value) -> str:
    if isinstance(value, bool):
        return "ON" if value else "OFF"
    if isinstance(value, str):
        return _short(value)
    return f"{value.value if isinstance(value, Near) else value:.10g}"


def _agrees(reply: str, value: Value) -> bool:
    if isinstance(value, bool):
        return Driver.flag(reply) == value
    if isinstance(value, str):
        said = reply.replace(" ", "").strip('"').upper()
        if not _WORD.fullmatch(said):
            raise ValueError("a word was due")
        return said in (_short(value).strip('"'), value.upper().strip('"'))
    if isinstance(value, Near):
        return abs(Driver.number(reply) - value.value) <= value.within
    return math.isclose(Driver.number(reply), value, rel_tol=1e-5, abs_tol=1e-12)


def _differences(settings: Mapping[str, Value], replies: Sequence[str]) -> list[str]:
    return [
        f"{header} is {reply} instead of {_text(value)}"
        for (header, value), reply in zip(settings.items(), replies, strict=True)
        if not _agrees(reply, value)
    ]


def _commands(settings: Mapping[str, Value]) -> list[str]:
    return [f"{header} {_text(value)}" for header, value in settings.items()]


@lru_cache(maxsize=4096)
def _line(*parts: str) -> str:
    return ";".join([part if part[0] in ":*" else f":{part}" for part in parts])


class ScpiDriver(Driver):
    error_query: ClassVar[str | None] = ":SYST:ERR?"
    joins: ClassVar[bool] = True
    """Whether it answers several queries that are joined by semicolons."""
    pause_s: ClassVar[float] = 0.0
    """How long it needs after each command."""
    on_refusal: Callable[[BenchFault], None] | None = None
    """Only while the bench is being proved: told of a refused command, which then stops nothing."""

    @cached_property
    def _sent(self) -> dict[str, Value]:
        """What each setting was last set to. Only a hint: the instrument is always asked."""
        return {}

    @cached_property
    def _understood(self) -> dict[str, None]:
        """The headers of the commands that it has obeyed."""
        return {}

    def send(self, *commands: str) -> None:
        """Commands that are safe to repeat. A lost error report is thus provoked again."""

        self._obeyed(lambda: self.ask([], list, about=commands[-1], after=commands))

    def set(self, header: str, value: Value) -> None:
        def read_back(replies: Sequence[str]) -> None:
            if not _agrees(replies[0], value):
                raise ValueError(f"it was set to {_text(value)}")

        self._sent.pop(header, None)
        if self._obeyed(
            lambda: self.ask([f"{header}?"], read_back, after=f"{header} {_text(value)}")
        ):
            self._sent[header] = value

    def _obeyed(self, steps: Callable[[], object]) -> bool:
        try:
            self.link.repeat(steps)
        except BenchFault as fault:
            if not self.on_refusal:
                raise
            self.on_refusal(fault)
            self.link.identity()  # there is no sense in going on with one that has gone
            return False
        return True

    def configure(self, settings: Mapping[str, Value]) -> None:
        """Bring about all these settings, in order, and prove that they hold together."""
        changes = {h: value for h, value in settings.items() if self._sent.get(h) != value}
        if not self._joinable(_commands(changes)):
            for header, value in changes.items():
                self.set(header, value)
            # Unless refusals are being passed over, these are all of them.
            settings = {header: settings[header] for header in settings if header in self._sent}
            changes = {}
        if self.astray(settings, changes):
            # One setting has moved another, or somebody has turned a knob.
            for header, value in settings.items():
                self.set(header, value)
            self.insist(settings)

    def astray(
        self, settings: Mapping[str, Value], changes: Mapping[str, Value] | None = None
    ) -> list[str]:
        """Describes each of these settings that the instrument lacks, after making any changes."""
        if not self.error_query and len(settings) > 1 and not changes:
            # Singly, so that one mishap does not cost them all an attempt.
            return [each for header in settings for each in self.astray({header: settings[header]})]
        queries, commands = [f"{header}?" for header in settings], _commands(changes or {})

        def steps() -> list[str]:
            return self.ask(queries, partial(_differences, settings), after=commands)

        if not changes:
            return self.link.inquire(steps) if queries else []
        for header in changes:
            self._sent.pop(header, None)
        if not (wrong := self.link.repeat(steps)):
            self._sent.update(changes)
        return wrong

    def insist(
        self, settings: Mapping[str, Value], changes: Mapping[str, Value] | None = None
    ) -> None:
        """Make any `changes`, then raise BenchFault unless it has all these settings."""
        if wrong := self.astray(settings, changes):
            raise self.fault("; ".join(wrong))

    def survey(
        self, query: str, parse: Parse[T], settings: Mapping[str, Value]
    ) -> tuple[T, list[str]]:
        """`query` and `astray` together, in one message where the instrument allows."""
        queries = [query, *(f"{header}?" for header in settings)]
        return self.link.inquire(
            lambda: self.ask(
                queries, lambda said: (parse(said[0]), _differences(settings, said[1:]))
            )
        )

    def query(self, query: str, parse: Parse[T]) -> T:
        """A query that is safe to repeat."""
        return self.link.inquire(lambda: self.ask([query], lambda replies: parse(replies[0])))

    def write(self, command: str) -> None:
        """One command, once, unchecked: for use inside `link.repeat`."""
        self.link.write(command)
        if self.pause_s:
            self.clock.sleep(self.pause_s)

    def ask(
        self,
        queries: Sequence[str],
        parse: Callable[[Sequence[str]], T],
        about: str = "",
        after: str | Sequence[str] = (),
    ) -> T:
        """Some queries and the error queue, once: for use inside `link.repeat`.

        The commands in `after` go first, on the same line where the instrument allows.
        """
        commands = [after] if isinstance(after, str) and after else list(after)
        about = about or ";".join(commands) or queries[0]
        joined = commands if not commands or self._joinable(commands) else []
        for command in commands[len(joined) :]:
            self.write(command)
        if queries and joined != commands and not self._is_understood(commands):
            # If the command is unknown then so is its query, which would never be answered.
            self.check_errors(about)
        if self.joins and self.error_query:
            # The error report comes last, so it also shows that the reply was not cut short.
            line = _line(*joined, *queries, self.error_query)
            replies, error = self.link.ask(line, lambda reply: self._split(reply, len(queries)))
            if error[0]:
                self.check_errors(about, error)
        else:
            replies = [self.link.ask(query, str) for query in queries]
            self.check_errors(about)
        for command in commands:
            self._understood[command.partition(" ")[0]] = None
        return self.link.judge(queries[0] if queries else about, replies, parse)

    def _joinable(self, commands: Sequence[str]) -> bool:
        """A command first goes alone: if unknown, it would lose its line's error query."""
        if not (self.joins and self.error_query) or self.pause_s:
            return False
        return self._is_understood(commands) and sum(map(len, commands)) <= _LONGEST_JOINED

    def _is_understood(self, commands: Sequence[str]) -> bool:
        return all(command.partition(" ")[0] in self._understood for command in commands)

    def _split(self, reply: str, count: int) -> tuple[list[str], tuple[int, str]]:
        # An error's text may hold semicolons, and a refused query leaves no answer.
        *replies, last = _ANSWERS.findall(reply) or [""]
        error = self.parse_error(last)
        if len(replies) != count and (not error[0] or self._is_harmless(error[0])):
            raise ValueError(f"{count} answers were due")
        return replies, error

    def parse_error(self, reply: str) -> tuple[int, str]:
        if not (found := _ERROR.fullmatch(reply.strip())):
            raise ValueError("an error report was due")
        return int(found[1]), found[2].strip('"')

    def next_error(self) -> tuple[int, str]:
        """Code 0 when there are no more."""
        return self.link.ask(self.error_query, self.parse_error) if self.error_query else (0, "")

    @staticmethod
    def _is_harmless(code: int) -> bool:
        """An interrupted or unterminated query is the trace of a mishap already dealt with."""
        return abs(code) in (410, 420)

    def check_errors(self, about: str, first: tuple[int, str] | None = None) -> None:
        """Empty the error queue, and raise BenchFault if it held anything."""
        errors: list[str] = []
        code, text = first or self.next_error()
        try:
            for _ in range(_MOST_ERRORS):
                if not code:
                    break
                if not self._is_harmless(code):
                    errors.append(f"{text} ({code})")
                code, text = self.next_error()
        except Mishap:
            # An error that has been read is gone from the queue, so a retry must not forget it.
            if not errors:
                raise
        if errors:
            raise self.fault(f"at {about[:60]} it reports: {'; '.join(errors)}")

    def reset(self, settle_s: float = 0.0) -> None:
        """Factory settings and an empty error queue."""

        def steps() -> None:
            self.write("*CLS")
            self.write("*RST")
            if settle_s:
                self.clock.sleep(settle_s)
            self.wait_until(lambda: self.link.ask("*OPC?", self.flag), 10, "it did not reset")
            self.check_errors("*RST")

        self._sent.clear()
        self.link.repeat(steps)

    def force(self, command: str, query: str, is_done: Parse[bool], problem: str) -> None:
        """For making safe: send and prove, whatever the error queue holds."""

        def proof(reply: str) -> None:
            if not is_done(reply):
                raise ValueError(problem)

        def steps() -> None:
            self.write(command)
            self.link.ask(query, proof)

        self._sent.clear()
        self.link.repeat(steps)
