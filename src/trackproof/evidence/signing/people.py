"""What a laboratory says of people: who may approve, and whose key it has stopped trusting."""

import datetime
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


def plain_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def stands_for(entry: str, name: str, fingerprint: str) -> bool:
    """An entry is a person's name, for all their keys, or the SHA-256 of one certificate."""
    digits = "".join(entry.replace(":", "").lower().split())
    return plain_name(entry) == plain_name(name) or digits == fingerprint


def is_before(moment: datetime.datetime | None, day: datetime.date) -> bool:
    return moment is not None and moment.astimezone().date() < day


@dataclass(frozen=True)
class People:
    approvers: Sequence[str] = ()
    former_approvers: Mapping[str, datetime.date] = field(default_factory=dict)
    distrusted: Mapping[str, datetime.date] = field(default_factory=dict)

    def distrusted_from(self, name: str, fingerprint: str) -> datetime.date | None:
        days = (day for who, day in self.distrusted.items() if stands_for(who, name, fingerprint))
        return min(days, default=None)

    def may_approve(self, name: str, fingerprint: str, when: datetime.datetime | None) -> bool:
        for who, day in self.former_approvers.items():
            if stands_for(who, name, fingerprint) and is_before(when, day):
                return True
        if self.approvers:
            return any(stands_for(who, name, fingerprint) for who in self.approvers)
        return not any(stands_for(who, name, fingerprint) for who in self.former_approvers)
