"""A run's numbered events. The terminal and the web page each follow the same ones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal[
    "preview",
    "sitting",
    "step",
    "reading",
    "correction",
    "photograph",
    "request",
    "answered",
    "notice",
    "alarm",
    "end",
]


@dataclass(frozen=True)
class Event:
    number: int
    kind: Kind
    data: dict[str, Any]


class Events:
    def __init__(self, *followers: Callable[[Event], None]) -> None:
        """No follower may raise: events are also sent while the bench is being made safe."""
        self.followers = list(followers)
        self._count = 0

    def send(self, kind: Kind, data: dict[str, Any]) -> int:
        self._count += 1
        event = Event(self._count, kind, data)
        for follower in self.followers:
            follower(event)
        return event.number

    def alarm(self, reason: str) -> None:
        self.send("alarm", {"reason": reason})

    def journalled(self, kind: str, data: Any) -> None:
        """Pass on a journal entry that people watch. So only what was saved is ever shown."""
        if kind == "reading":
            self.send("reading", data)
        elif kind == "correction":
            self.send("correction", dict(data))
        elif kind == "photograph":
            self.send("photograph", {"caption": data.caption})
        elif kind in ("sitting", "rehearsal"):
            self.send("sitting", {"simulated": kind == "rehearsal" or data["simulated"]})
