"""The evaluation as tables. Money stays decimal in them."""

from collections.abc import Iterable, Sequence

import pandas as pd

from trackproof.tender.record import Evaluation, Price, Shift
from trackproof.tender.words import CRITERIA, STANDINGS, STATUSES

PRICE_PARTS = {"sets": "Sets", "spares": "Spares", "other": "Other costs", "energy": "Energy"}
MATTERS = {
    "conditions": "Condition",
    "concessions": "Concession",
    "departures": "Departure",
    "contradictions": "Contradiction",
}


def _frame(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> pd.DataFrame:
    return pd.DataFrame([list(row) for row in rows], columns=list(columns), dtype=object)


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
