"""Writes evaluation.xlsx, the committee's workbook. Money stays decimal in it."""

from collections.abc import Iterable, Sequence

import pandas as pd

from trackproof.reporting.exports.spreadsheet import Sheet, to_xlsx
from trackproof.reporting.text import shorten
from trackproof.tender.paper.matters import HEADINGS, as_evaluated
from trackproof.tender.record import Assessment, Evaluation, Price, Shift
from trackproof.tender.wording import (
    CRITERIA,
    EXAMPLE,
    STANDINGS,
    STATUSES,
    recommendation,
    terms_in_words,
)

PRICE_PARTS = {
    "sets": "Sets",
    "spares": "Spares",
    "other": "Other costs",
    "energy": "Energy",
    "maintenance": "Maintenance",
}
_MATTERS = {e: words for e, words in HEADINGS.items() if e in Assessment.model_fields}
_LONGEST_CELL = 30_000
_MONEY = dict.fromkeys([*PRICE_PARTS.values(), "Total price", "Unit price"], "#,##0.00")


def workbook(evaluation: Evaluation) -> bytes:
    frames = {
        "Ranking": ranking(evaluation),
        "Clause matrix": matrix(evaluation),
        "Clause notes": clauses(evaluation),
        "Matters": remarks(evaluation, _MATTERS),
        "Comments": comments(evaluation),
        "Overrides": overrides(evaluation),
        "Replies": replies(evaluation),
        "Offer sheets": offer_sheets(evaluation),
        "Clarifications": remarks(evaluation, {"clarifications": "Question"}),
        "Quantities": quantities(evaluation),
        "Prices": prices(evaluation),
        "Sets by section": sections(evaluation),
        "Allocation": remarks(evaluation, {"allocation_faults": "Fault"}),
        "Margins": margins(evaluation),
        "Sensitivity": sensitivity(evaluation),
        "Evidence": evidence(evaluation),
    }
    heading = [EXAMPLE] * evaluation.example
    heading += [f"Tender evaluation {evaluation.run_id}: {evaluation.title}".rstrip(": ")]
    in_currency = f"Totals are in {evaluation.terms.currency}."
    notes = {
        "Ranking": [recommendation(evaluation), *evaluation.notices, in_currency],
        "Prices": [in_currency],
    }
    sheets = [
        Sheet(
            name,
            list(frame.columns),
            frame.astype(object).to_numpy().tolist(),
            heading + notes.get(name, []),
            _MONEY if name in ("Ranking", "Prices") else {"Unit price": _MONEY["Unit price"]},
        )
        for name, frame in frames.items()
    ]
    terms = Sheet("Terms", ["Term", "Value"], list(terms_in_words(evaluation).items()), heading)
    return to_xlsx([*sheets, terms])


def _frame(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> pd.DataFrame:
    """A text too long for a cell is cut here. It is whole in the paper."""
    cells = [[shorten(e, _LONGEST_CELL) if isinstance(e, str) else e for e in row] for row in rows]
    return pd.DataFrame(cells, columns=list(columns), dtype=object)


def ranking(evaluation: Evaluation) -> pd.DataFrame:
    marks = [f"{words} (marks)" for words in CRITERIA.values()]
    columns = ["Rank", "Offer", "Model", "Standing", "Total price", "Score", *marks, "Reasons"]
    rows = (
        (
            *(each.rank, each.name, each.model, STATUSES[each.status] + ", tied" * each.tied),
            *(each.total_price, each.score, *(each.scores.get(name) for name in CRITERIA)),
            _within_a_cell(each.reasons),
        )
        for each in evaluation.offers
    )
    return _frame(columns, rows)


def clauses(evaluation: Evaluation) -> pd.DataFrame:
    """A row for each requirement of each offer."""
    rows = (
        (offer.name, key, STANDINGS[clause.standing][0], clause.answer, clause.note)
        for offer in evaluation.offers
        for key, clause in offer.clauses.items()
    )
    return _frame(["Offer", "Requirement", "Standing", "Supplier's answer", "Note"], rows)


def matrix(evaluation: Evaluation) -> pd.DataFrame:
    rows = ((each.id, each.clause, each.title, each.force) for each in evaluation.requirements)
    asked = _frame(["Requirement", "Clause", "Title", "Force"], rows)
    standings = clauses(evaluation).pivot(index="Requirement", columns="Offer", values="Standing")
    in_order = standings.loc[asked["Requirement"], [each.name for each in evaluation.offers]]
    return pd.concat([asked, in_order.reset_index(drop=True)], axis="columns")


def quantities(evaluation: Evaluation) -> pd.DataFrame:
    columns = ["Offer", "Rails", "Declared reach (m)", "Reach counted (m)", "Reach proven"]
    columns += ["Sets needed", "Spares", "Sets quoted", "Unit price", "Currency"]
    rows = (
        (
            *(offer.name, each.rails, each.declared_reach_m, each.reach_m, each.reach_proven),
            *(each.sets, each.spares, each.quoted_sets, each.unit_price, offer.currency),
        )
        for offer in evaluation.offers
        for each in offer.quantities
    )
    return _frame(columns, rows)


def prices(evaluation: Evaluation) -> pd.DataFrame:
    def parts(price: Price | None) -> list[object]:
        return [getattr(price, name, None) for name in PRICE_PARTS]

    columns = ["Offer", "Rate", "Power (W)", "Power measured", *PRICE_PARTS.values(), "Total price"]
    rows = (
        (
            *(each.name, evaluation.terms.rates.get(each.currency, 1)),
            *(each.power_w, each.power_measured, *parts(each.price), each.total_price),
        )
        for each in evaluation.offers
    )
    return _frame(columns, rows)


def sections(evaluation: Evaluation) -> pd.DataFrame:
    """The track plan, with the sets that each offer needs in each section."""
    rows = ((e.name, e.length_m, e.rails, e.traction) for e in evaluation.sections)
    sets = pd.DataFrame({each.name: each.sets_by_section for each in evaluation.offers})
    plan = _frame(["Section", "Length (m)", "Rails", "Traction"], rows)
    return pd.concat([plan, sets.astype(object)], axis="columns")


def margins(evaluation: Evaluation) -> pd.DataFrame:
    columns = ["Offer", "Figure", "Limit", "Worst reading", "Uncertainty", "Unit", "Margin (%)"]
    rows = (
        (offer.name, each.name, each.limit, each.value, each.uncertainty, each.unit, each.percent)
        for offer in evaluation.offers
        for each in offer.margins
    )
    return _frame(columns, rows)


def sensitivity(evaluation: Evaluation) -> pd.DataFrame:
    def shift(found: Shift | None) -> tuple[float | None, str]:
        return (round(found.to_percent, 1), found.winner) if found else (None, "No change")

    columns = ["Criterion", "Weight (%)", "Below (%)", "Winner below", "Above (%)", "Winner above"]
    rows = (
        (CRITERIA[each.criterion], round(each.percent, 1), *shift(each.lower), *shift(each.higher))
        for each in evaluation.sensitivity
    )
    return _frame(columns, rows)


def remarks(evaluation: Evaluation, kinds: dict[str, str]) -> pd.DataFrame:
    """The sentences in these fields of each offer, under their headings."""
    rows = (
        (offer.name, heading, text)
        for offer in evaluation.offers
        for field, heading in kinds.items()
        for text in getattr(offer, field)
    )
    return _frame(["Offer", "Kind", "Text"], rows)


def comments(evaluation: Evaluation) -> pd.DataFrame:
    rows = (
        (offer.name, e.key, e.where, e.text) for offer in evaluation.offers for e in offer.comments
    )
    return _frame(["Offer", "Requirement", "Where", "Comment"], rows)


def overrides(evaluation: Evaluation) -> pd.DataFrame:
    rows = (
        (offer.name, each.subject, each.offered, each.where, as_evaluated(each), each.source)
        for offer in evaluation.offers
        for each in offer.overrides
    )
    return _frame(["Offer", "Subject", "As offered", "Where", "As evaluated", "Source"], rows)


def replies(evaluation: Evaluation) -> pd.DataFrame:
    rows = (
        (offer.name, each.date, each.source, each.file, each.text)
        for offer in evaluation.offers
        for each in offer.replies
    )
    return _frame(["Offer", "Date", "Source", "File", "Reply"], rows)


def offer_sheets(evaluation: Evaluation) -> pd.DataFrame:
    rows = ((offer.name, *each) for offer in evaluation.offers for each in offer.entries.items())
    return _frame(["Offer", "Item", "As written"], rows)


def evidence(evaluation: Evaluation) -> pd.DataFrame:
    columns = ["Offer", "Run", "Number", "Plan", "Serial", "Tested", "Verdict", "Simulated"]
    rows = (
        (
            *(offer.name, run.label, run.run_id, run.plan, run.serial, run.tested, run.verdict),
            *(run.simulated, ", ".join(run.signers), run.report_sha256),
        )
        for offer in evaluation.offers
        for run in offer.runs
    )
    return _frame([*columns, "Signed by", "SHA-256 of the report"], rows)


def _within_a_cell(sentences: list[str]) -> str:
    more = len(sentences) - 5
    return "\n".join([*sentences[:5], *[f"And {more} more: see the other sheets."] * (more > 0)])
