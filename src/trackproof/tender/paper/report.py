"""Renders the committee paper from evaluation.json alone."""

from collections.abc import Sequence
from pathlib import Path
from types import SimpleNamespace

from pydantic import ValidationError

from trackproof.errors import InputError
from trackproof.evidence.chart import Chart, Series
from trackproof.measure.decision import RULES
from trackproof.reporting.pdf.document import Attachment, render_pdf
from trackproof.reporting.pdf.issue import Issue, Rendered
from trackproof.reporting.text import by_clause
from trackproof.tender import wording
from trackproof.tender.assessment.pricing import HOURS_A_YEAR, years_paid
from trackproof.tender.paper import matters, reasons
from trackproof.tender.record import EVALUATION, Assessment, Evaluation
from trackproof.workspace import Workspace

_MOST_SIDE_BY_SIDE = 7
_MOST_BARS = 30


def render(folder: Path, workspace: Workspace, issue: Issue) -> Rendered:
    content = (folder / EVALUATION).read_bytes()
    try:
        evaluation = Evaluation.model_validate_json(content)
    except ValidationError as error:
        raise InputError(
            "is damaged, or was written by a later trackproof",
            file=folder / EVALUATION,
            cure="Restore it from the archive, or upgrade trackproof.",
        ) from error
    terms = evaluation.terms
    offers = [matters.worded(e, evaluation.requirements, terms.currency) for e in evaluation.offers]
    # Laboratories' own copies of the templates use these names.
    context = {
        "evaluation": evaluation,
        "offers": offers,
        "terms": terms,
        "words": wording,
        "argument": SimpleNamespace(
            argument=reasons.reasons,
            sets_needed=reasons.sets_needed,
            shall_standings=reasons.shall_standings,
        ),
        "matters": matters.HEADINGS,
        "as_offered": matters.as_offered,
        "as_evaluated": matters.as_evaluated,
        "requirements": by_clause(evaluation.requirements),
        "groups": _side_by_side(offers),
        "rule": RULES[evaluation.decision_rule],
        "hours": HOURS_A_YEAR,
        "years": float(years_paid(terms.life_years, terms.discount_percent)),
        "price_chart": _price_chart(evaluation),
        "margin_chart": _margin_chart(evaluation),
    }
    return render_pdf(
        "tender.html.j2",
        context,
        title="Tender evaluation",
        manifest=evaluation,
        folder=folder,
        workspace=workspace,
        issue=issue,
        attachments=[Attachment(EVALUATION, content, "the whole evaluation, as data")],
        marks=["EXAMPLE"] * evaluation.example,
    )


def _side_by_side(offers: Sequence[Assessment]) -> list[Sequence[Assessment]]:
    """Groups of about equal size, each of which fits across a page."""
    groups = -(-len(offers) // _MOST_SIDE_BY_SIDE)
    size = -(-len(offers) // groups)
    return [offers[start : start + size] for start in range(0, len(offers), size)]


def _price_chart(evaluation: Evaluation) -> Chart | None:
    priced = [each for each in evaluation.offers if each.total_price][:_MOST_BARS]
    series = [
        Series(
            label=label, x=[*places], y=[float(priced[n].total_price or 0) / 1000 for n in places]
        )
        for label, eligible in (("eligible", True), ("not eligible", False))
        if (places := [n for n, each in enumerate(priced) if each.eligible == eligible])
    ]
    if not series:
        return None
    return Chart(
        title="Whole-of-life price, on the sets that each offer needs",
        kind="bar",
        x_label="",
        y_label=f"Thousands of {evaluation.terms.currency}",
        x_names=[each.name for each in priced],
        series=series,
    )


def _margin_chart(evaluation: Evaluation) -> Chart | None:
    tested = [e for e in evaluation.offers if any(m.percent is not None for m in e.margins)]
    series = []
    for margins in zip(*(offer.margins for offer in tested[:_MOST_BARS]), strict=True):
        bars = {n: each.percent for n, each in enumerate(margins) if each.percent is not None}
        if bars:
            series.append(Series(label=margins[0].name, x=[*bars], y=[*bars.values()]))
    if not series:
        return None
    return Chart(
        title="Measured margins",
        kind="bar",
        x_label="",
        y_label="In hand (% of the limit)",
        x_names=[each.name for each in tested[:_MOST_BARS]],
        series=series,
        limits={"limit": 0},
    )
