"""The committee's workbook."""

from trackproof.reporting.exports.spreadsheet import Sheet, to_xlsx
from trackproof.tender.paper import tables
from trackproof.tender.record import Evaluation
from trackproof.tender.words import recommendation, terms_in_words

EXAMPLE = "EXAMPLE, SIMULATED: no evidence about any real supplier or equipment."
_MONEY = dict.fromkeys([*tables.PRICE_PARTS.values(), "Total price", "Unit price"], "#,##0.00")


def workbook(evaluation: Evaluation) -> bytes:
    frames = {
        "Ranking": tables.ranking(evaluation),
        "Clause matrix": tables.matrix(evaluation),
        "Clause notes": tables.clauses(evaluation),
        "Matters": tables.remarks(evaluation, tables.MATTERS),
        "Clarifications": tables.remarks(evaluation, {"clarifications": "Question"}),
        "Quantities": tables.quantities(evaluation),
        "Prices": tables.prices(evaluation),
        "Sets by section": tables.sections(evaluation),
        "Allocation": tables.remarks(evaluation, {"allocation_faults": "Fault"}),
        "Margins": tables.margins(evaluation),
        "Sensitivity": tables.sensitivity(evaluation),
        "Evidence": tables.evidence(evaluation),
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
