"""A design's grounds for departing from the usual figure, and who approved them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from trackproof import InputError, Measure, Specification

from .approval_words import doubts_approval, doubts_reason, says_nothing, says_only_yes

APPROVED_BY, APPROVAL_REF = "approved_by", "approval_ref"


@dataclass(frozen=True)
class Departure:
    reason: str
    approval: Mapping[str, str] = field(default_factory=dict)
    """Who approved it, where, and any other word on that, by column. Older tables have none."""
    remarks: Mapping[str, str] = field(default_factory=dict)

    @property
    def objection(self) -> str | None:
        """Why it cannot ease a limit, or None if nothing speaks against it."""
        if says_nothing(self.reason) or says_only_yes(self.reason):
            return "no reason is recorded"
        if not any(map(str.isalpha, self.reason)):
            return f"“{self.reason}” is not a reason"
        doubted = [f"“{self.reason}”"] if doubts_reason(self.reason) else []
        for cells, doubts in (self.approval, doubts_approval), (self.remarks, doubts_reason):
            doubted += [
                f"{column} “{text}”"
                for column, text in cells.items()
                if (doubts(text) or text.casefold() == "n") and not _is_blank(text)
            ]
        return f"{doubted[0]} reads as approval denied or not yet given" if doubted else None

    @property
    def unrecorded(self) -> list[str]:
        """The columns that ask about its approval, and are not answered."""
        return [
            column
            for column, text in self.approval.items()
            if _is_blank(text) or (column in (APPROVED_BY, APPROVAL_REF) and says_only_yes(text))
        ]

    def __str__(self) -> str:
        # The approver comes first, because page one cuts a long reason short.
        who, where = self.approval.get(APPROVED_BY), self.approval.get(APPROVAL_REF)
        approver = f"Approved by {who}" if who else "No approver is recorded"
        others = {**self.approval, **self.remarks}
        more = "".join(
            f"; {column}: “{text}”"
            for column, text in others.items()
            if text and column not in (APPROVED_BY, APPROVAL_REF)
        )
        cited = f" ({where})" if where else ""
        return f"{approver}{cited}. The design gives the reason “{self.reason}”{more}."

    def concede(self, measure: Measure, name: str, clause: str, *, usual: str, used: str) -> None:
        """Put it on page one, beside the usual figure."""
        measure.concession(name, clause, usual=usual, used=used, reason=str(self))


def refuse_unapproved_limits(spec: Specification) -> None:
    """An enquiry's reason for easing a limit is held to the same rule as a design's."""
    for each in spec.variations:
        if each.concession and each.reason and (objection := Departure(each.reason).objection):
            cure = "Give the reason and its approval, or take the limit out of the enquiry."
            raise InputError(f"the enquiry eases `{each.name}`, but {objection}", cure=cure)


def _is_blank(text: str) -> bool:
    return says_nothing(text) and text not in ("✓", "✔", "☑") and not set(text) & set("?✗✘❌☐")
