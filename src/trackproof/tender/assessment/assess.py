"""Assesses one offer by itself: its gates, quantities, price and questions."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import PureWindowsPath

from trackproof.reporting.text import count, shorten
from trackproof.subjects.track_circuit.enquiry import Rails
from trackproof.tender.assessment.gates import Gates, title
from trackproof.tender.assessment.margins import measured_margin, overclaims, priced_power
from trackproof.tender.assessment.pricing import whole_of_life, yearly_maintenance
from trackproof.tender.assessment.proof import examine
from trackproof.tender.assessment.quantities import Span, count_sets, find_span, quantities
from trackproof.tender.assessment.runs import Run
from trackproof.tender.inputs import LENGTH, Tender
from trackproof.tender.offers.allocation import allocation_faults
from trackproof.tender.offers.bid import Bid
from trackproof.tender.offers.returnable import ITEMS
from trackproof.tender.record import Assessment, Clause, DatedReply, Quantity, Status
from trackproof.tender.wording import MOST_FAULTS_ASKED, listed, metres

_LONGEST_REASON = 300


def assess(tender: Tender, bid: Bid, runs: Sequence[Run]) -> Assessment:
    spec = bid.spec
    spans = {rails: find_span(tender, bid, runs, rails) for rails in tender.rails}
    counted = count_sets(tender, spans)
    needed = quantities(tender, bid, spans, counted)
    lengths = {rails: (span.shortest, span.counted) for rails, span in spans.items()}
    faults = allocation_faults(bid.allocation, tender.sections, lengths)

    reach = {rails: float(span.offered) for rails, span in spans.items()}
    results = {
        entry.id: [found for run in runs if (found := examine(run, entry, spec, reach))]
        for entry in spec.entries.values()
        if not spec.not_applicable(entry.id)
    }
    uncuttable = counted.loc[~counted["fits"], "section"].tolist()
    gates = Gates(bid, spans, _allocation_problem(bid, faults, needed), uncuttable)
    clauses = {key: gates.judge(entry, results.get(key, ())) for key, entry in spec.entries.items()}
    watts, measured = priced_power(bid, results)
    price = whole_of_life(tender, bid, needed, watts)

    held = [
        f"{shorten(f'{each.name}: {each.text}', _LONGEST_REASON)}. This is not settled."
        for each in bid.changes
        if each.holds
    ]
    unpriced = [f"No price is given for a {e.rails} rail set." for e in needed if not e.unit_price]
    uncounted = [*_uncounted(spans, needed)]
    failures = _unmet(bid, clauses, "failed")
    questions = _unmet(bid, clauses, "open") + held + unpriced + uncounted
    conditions = [*_conditions(bid, clauses, faults)]
    if not bid.allocation and any(e.reach_m > spans[e.rails].required for e in needed):
        conditions.append("It is priced at a longer reach, so it must show its allocation.")
    departures = [*_departures(bid, clauses)]
    status: Status = "conditional" if conditions else "eligible"
    if failures or questions:
        status = "ineligible" if failures else "awaiting-clarification"
    carried = [*conditions, *gates.concessions, *departures]
    return Assessment(
        supplier=bid.file.supplier,
        model=bid.file.model,
        name=bid.name,
        eligible=not (failures or questions),
        status=status,
        reasons=failures + questions or carried or ["It passes every gate."],
        total_price=price.total if price else None,
        new_to_principal=bid.file.new_to_principal,
        conditions=conditions,
        concessions=gates.concessions,
        departures=departures,
        contradictions=[*gates.contradictions, *_overreach(spans), *overclaims(bid, results)],
        clarifications=[
            *gates.clarifications,
            *unpriced,
            *uncounted,
            *_quantity_questions(bid, spans, needed, faults),
            *_change_questions(bid),
            *_commercial_questions(bid),
        ],
        allocation_faults=faults,
        clauses=clauses,
        runs=[run.cited() for run in runs],
        currency=bid.currency,
        quantities=needed,
        sets_by_section=counted["sets"].tolist(),
        power_w=watts,
        power_measured=measured,
        price=price,
        margins=[measured_margin(name, bid, results) for name in tender.margins],
        comments=bid.statement.comments,
        changes=[each.name for each in bid.changes],
        overrides=bid.overrides,
        replies=[
            DatedReply(
                date=e.date,
                text=e.text,
                source=e.source or "",
                file=PureWindowsPath(e.file or "").name,
            )
            for e in sorted(bid.file.replies, key=lambda each: each.date)
        ],
        entries=bid.entries,
        basis_stated=bid.basis_stated,
        commercial=bid.commercial,
        yearly_maintenance=yearly_maintenance(tender, bid),
        maintenance_assumed=bid.assumed_maintenance is not None,
        since_issue=bid.since_issue,
    )


def _unmet(bid: Bid, clauses: Mapping[str, Clause], standing: str) -> list[str]:
    return [
        f"{title(entry)}: {clauses[key].note}."
        for key, entry in bid.spec.entries.items()
        if entry.force == "shall" and clauses[key].standing == standing
    ]


def _change_questions(bid: Bid) -> Iterator[str]:
    for each in bid.changes:
        yield (
            f"{each.name}: {each.text}. Does this change any answer or price? "
            "If so, please state how; if not, please confirm that the enquiry applies as written."
        )


def _commercial_questions(bid: Bid) -> Iterator[str]:
    blank = [*bid.left_blank]
    if bid.assumed_maintenance is not None:
        blank.append(ITEMS["prices.maintenance"][0])
    if blank:
        yield f"Please state the offer's {listed([*dict.fromkeys(blank)]).lower()}."


def _allocation_problem(bid: Bid, faults: list[str], needed: list[Quantity]) -> str | None:
    if not bid.allocation:
        return "shows no allocation"
    if faults:
        return f"its allocation has {count(len(faults), 'fault')}"
    if any(each.quoted_sets is not None and each.quoted_sets < each.sets for each in needed):
        return "quotes too few sets for it"
    return None


def _uncounted(spans: Mapping[Rails, Span], needed: list[Quantity]) -> Iterator[str]:
    """No concession can make a price stand on a length that failed."""
    for each in needed:
        if (span := spans[each.rails]).failed and span.disproved:
            yield (
                f"A {each.rails} rail circuit of {metres(span.failed)} failed and no shorter one "
                "is proven, so the sets cannot be counted. What reach is offered?"
            )


def _conditions(bid: Bid, clauses: Mapping[str, Clause], faults: list[str]) -> Iterator[str]:
    untried = [
        key
        for key, entry in bid.spec.entries.items()
        if entry.force == "shall"
        and {"test", "inspect"} & set(entry.methods)
        and clauses[key].standing in ("claimed", "open")
    ]
    if bid.file.new_to_principal and untried:
        yield (
            "The equipment is new to the Principal, so its prototype must pass: "
            f"{count(len(untried), 'requirement')} still to be proven by test or inspection."
        )
    if faults:
        yield f"Its allocation must be corrected: {count(len(faults), 'fault')}."


def _departures(bid: Bid, clauses: Mapping[str, Clause]) -> Iterator[str]:
    entries = bid.spec.entries
    if clauses[LENGTH].standing == "departure":
        yield f"{title(entries[LENGTH])}: {clauses[LENGTH].note}."
    for each in bid.departures:
        about = title(entries[each.requirement]) if each.requirement else "General"
        yield f"{about}, as declared: {each.text}"


def _overreach(spans: Mapping[Rails, Span]) -> Iterator[str]:
    for rails, span in spans.items():
        if span.declared and span.failed and span.failed <= span.declared:
            said = f"The supplier declares a {rails} rail reach of {metres(span.declared)}"
            yield f"{said}, but a circuit of {metres(span.failed)} failed."


def _quantity_questions(
    bid: Bid, spans: Mapping[Rails, Span], needed: list[Quantity], faults: list[str]
) -> Iterator[str]:
    for each in needed:
        span, kind = spans[each.rails], f"{each.rails} rail"
        if span.counted < span.claimed and not (span.failed and span.failed <= span.claimed):
            yield (
                f"No test proves a {kind} reach of {metres(span.claimed)}, so sets are counted "
                f"at {metres(span.counted)}. Please submit the equipment for that test."
            )
        if span.counted > span.required and not bid.allocation:
            yield f"Please show the allocation for the longer {kind} reach."
        if each.quoted_sets not in (None, each.sets):
            yield (
                f"The offer quotes {count(each.quoted_sets or 0, f'{kind} set')}, and the track "
                f"plan needs {each.sets:,}. Please confirm the unit price for that quantity."
            )
    yield from (f"Please correct the allocation. {each}" for each in faults[:MOST_FAULTS_ASKED])
    if (more := len(faults) - MOST_FAULTS_ASKED) > 0:
        yield f"Please correct {count(more, 'more fault')} of allocation."
