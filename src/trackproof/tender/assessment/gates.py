"""Judges an offer on each requirement: by measurement first, and then by the supplier's word."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from trackproof.evidence.verdicts import describe
from trackproof.safe_text import quoted
from trackproof.subjects.catalogue import Entry
from trackproof.subjects.track_circuit.enquiry import Rails
from trackproof.tender.assessment.declared import figures_outside
from trackproof.tender.assessment.proof import Result, on_circuit
from trackproof.tender.assessment.quantities import Span
from trackproof.tender.inputs import LENGTH
from trackproof.tender.offers.bid import Bid
from trackproof.tender.offers.statement import Answer
from trackproof.tender.record import Clause, Standing
from trackproof.tender.wording import listed, metres

Finding = tuple[Standing, str]
_MOST_FIGURES = 3


def title(entry: Entry) -> str:
    return f"{entry.title} ({entry.id})"


@dataclass
class Gates:
    bid: Bid
    spans: Mapping[Rails, Span]
    allocation_problem: str | None
    """Why the allocation cannot support a shorter reach."""
    uncuttable: Sequence[str]
    """Sections that cannot be divided between the shortest circuit and the offer's reach."""
    contradictions: list[str] = field(default_factory=list)
    clarifications: list[str] = field(default_factory=list)
    concessions: list[str] = field(default_factory=list)

    def judge(self, entry: Entry, results: Sequence[Result]) -> Clause:
        answer = self._answer(entry.id)
        if why := self.bid.spec.not_applicable(entry.id):
            return Clause(standing="not-applicable", answer=answer.typed, note=why)
        standing, note = self._weigh(entry, answer, results)
        # No test outranks this: the supplier itself says that what it delivers may be outside.
        if outside := figures_outside(self.bid, entry, answer, results):
            declared = f"the supplier declares {'; and '.join(outside[:_MOST_FIGURES])}"
            note = f"{note}; {declared}" if standing in ("failed", "open") else declared
            standing = "failed" if standing == "failed" or answer.meaning == "no" else "open"
        if aside := [(each.run, one) for each in results for one in each.set_aside]:
            run, first = aside[0]
            excused = f"{describe(first)}{on_circuit(first)}, which is not offered"
            note = f"{note}; set aside from {run}: {excused}".lstrip("; ")
        reason = self.bid.concessions.get(entry.id)
        if reason and standing in ("failed", "open") and entry.force == "shall":
            self.concessions.append(f"{title(entry)}: {note}. Conceded because: {reason}")
            return Clause(standing="conceded", answer=answer.typed, note=note)
        if standing == "proven" and answer.meaning != "yes":
            asked = f"{note}, but {_by_word(answer)[1]}. Please confirm that the offer complies."
            self.clarifications.append(f"{title(entry)}: {asked}")
        if standing == "open":
            request = "Please confirm or correct that figure." if outside else ""
            request = request or self._request(entry, results)
            self.clarifications.append(f"{title(entry)}: {note}. {request}")
        return Clause(standing=standing, answer=answer.typed, note=note)

    def _answer(self, key: str) -> Answer:
        return self.bid.statement.answers.get(key, Answer())

    def _weigh(self, entry: Entry, answer: Answer, results: Sequence[Result]) -> Finding:
        def having(verdict: str) -> list[Result]:
            return [each for each in results if each.verdict == verdict]

        passes, doubts = having("pass"), having("inconclusive")
        if failures := having("fail"):
            note = "; ".join(f"failed in {each.run}: {each.why}" for each in failures)
            if answer.meaning == "yes":
                self._contradict(entry, answer, note)
            also = f"; the pass in {passes[0].run} does not undo that" if passes else ""
            return "failed", note + also
        # A clear pass settles a reading that was just inside its limit, but not one outside it.
        outside = [r for r in doubts if any(m.verdict == "conditional-fail" for m in r.readings)]
        if doubts := outside if passes else doubts:
            note = f"inconclusive in {doubts[0].run}: {doubts[0].why}"
            if answer.meaning == "yes" and outside:
                self._contradict(entry, answer, note)
            if answer.meaning != "no":
                return "open", note
            return "failed", f"the supplier answers {quoted(answer.typed, 200)}; {note}"
        if entry.id == LENGTH and (finding := self._reach()):
            return finding
        declared = [each.text for each in self.bid.departures if each.requirement == entry.id]
        if declared:
            if passes:
                self._contradict(entry, Answer(typed=declared[0]), f"passed in {passes[0].run}")
            return (
                "failed",
                f"the supplier declares a departure, {quoted(declared[0].rstrip('.'), 200)}",
            )
        if passes and answer.meaning == "no":
            self._contradict(entry, answer, f"passed in {passes[0].run}")
        # No earlier inspection binds a supplier to what it now declines to supply.
        if passes and (answer.meaning != "no" or "test" in entry.methods) and not entry.items:
            return "proven", f"passed in {listed([each.run for each in passes])}"
        standing, note = self._documents(entry, answer) if entry.items else _by_word(answer)
        tried = [f"not proven by {each.run}: {each.why}" for each in having("unproven")]
        return standing, "; ".join(filter(None, (note, *tried)))

    def _reach(self) -> Finding | None:
        if self.uncuttable:
            return "failed", (
                f"section {quoted(self.uncuttable[0])} cannot be divided into circuits "
                "between the minimum length and the offer's reach"
            )
        shorter = [
            f"{metres(span.claimed)} {rails} rail in place of {metres(span.required)}"
            for rails, span in self.spans.items()
            if span.claimed < span.required
        ]
        if not shorter:
            return None
        if self.allocation_problem:
            return "open", f"it reaches {listed(shorter)}, but {self.allocation_problem}"
        return "departure", f"it reaches {listed(shorter)}, and shows its allocation"

    def _documents(self, entry: Entry, answer: Answer) -> Finding:
        answers = {item: self._answer(f"{entry.id}/{item}") for item in entry.items}
        if answer.meaning == "no":
            return _by_word(answer)
        if refused := [item for item, each in answers.items() if each.meaning == "no"]:
            return "failed", f"the supplier declines to give {listed(refused)}"
        sent = self.bid.documents
        missing = [item for item in entry.items if not {item, "all"} & sent]
        if missing:
            return "open", f"no document for {listed(missing)}"
        doubtful = ("unclear", "misdirected")
        if unclear := [each for each in (answer, *answers.values()) if each.meaning in doubtful]:
            return _by_word(unclear[0])
        return "supplied", ""

    def _contradict(self, entry: Entry, answer: Answer, found: str) -> None:
        said = f"the supplier says {quoted(answer.typed, 200)}"
        self.contradictions.append(f"{title(entry)}: {said}, but it {_as_verb(found)}.")

    def _request(self, entry: Entry, results: Sequence[Result]) -> str:
        if any(each.verdict == "inconclusive" for each in results):
            return "Please submit the equipment for a test that can decide it."
        if entry.id == LENGTH and self._reach():
            return "Please show circuits that cover every section, and the quantity to match."
        if entry.items:
            return "Please send each of them."
        return "Please state whether the offer complies in full."


def _as_verb(found: str) -> str:
    return f"was {found}" if found.startswith("inconclusive") else found


def _by_word(answer: Answer) -> Finding:
    typed, where = quoted(answer.typed, 200), f" ({answer.where})" if answer.where else ""
    findings: dict[str, Finding] = {
        "yes": ("claimed", ""),
        "no": ("failed", f"the supplier answers {typed}{where}"),
        "blank": ("open", f"not answered{where}"),
        "unclear": ("open", f"the answer {typed} is not a plain yes or no{where}"),
        "misdirected": ("open", f"answered {typed}, to wording that is not the enquiry's{where}"),
        "not-applicable": ("open", f"answered {typed}, but it applies to this enquiry{where}"),
    }
    return findings[answer.meaning]
