"""The PDF of a batch summary."""

from pathlib import Path

from trackproof.approval.documents import Batch, Figure, parse
from trackproof.evidence.chart import Chart, Series
from trackproof.evidence.signing.layout import MANIFESTS
from trackproof.reporting.exports.spreadsheet import to_csv
from trackproof.reporting.pdf.document import Attachment, render_pdf
from trackproof.reporting.pdf.issue import Issue, Rendered
from trackproof.reporting.run import conditions, wording
from trackproof.reporting.text import sentence
from trackproof.workspace import Workspace

_COLUMNS = (
    "batch simulated serial run_id name conditions unit value uncertainty type_value "
    "type_uncertainty difference allowed drifted format"
)


def render(folder: Path, workspace: Workspace, issue: Issue) -> Rendered:
    path = folder / MANIFESTS["batch"]
    batch = parse(Batch, content := path.read_bytes(), path)
    charts = [_chart(figure, batch) for figure in batch.figures]
    return render_pdf(
        "batch.html.j2",
        {"batch": batch, "charts": charts, "words": wording, "in_words": conditions.in_words},
        title=batch.title,
        manifest=batch,
        folder=folder,
        workspace=workspace,
        issue=issue,
        attachments=[
            Attachment(path.name, content, "this document as data"),
            Attachment("figures.csv", _csv(batch), "each unit’s figures beside the type’s"),
        ],
    )


def _chart(figure: Figure, batch: Batch) -> Chart:
    places = {unit.report.run_id: place for place, unit in enumerate(batch.units)}
    x = [float(places[each.run_id]) for each in figure.units]
    values = [each.reading.value or 0.0 for each in figure.units]
    approved = figure.approved.value or 0.0
    # Each unit's own uncertainty widens its band, so the band steps from one unit to the next.
    edges = [place + side for place in x for side in (-0.5, 0.5)]
    allowed = [each.allowed for each in figure.units for _ in range(2)]
    series = [
        Series(
            label="units",
            x=x,
            y=values,
            uncertainty=[each.reading.uncertainty or 0.0 for each in figure.units],
            bounds=[bool(each.reading.bound) for each in figure.units],
        ),
        Series(label="type", x=[edges[0], edges[-1]], y=[approved] * 2, style="trace"),
        *(
            Series(
                label="drift band", x=edges, y=[approved + s * a for a in allowed], style="limit"
            )
            for s in (1, -1)
        ),
    ]
    unit = f" ({figure.approved.unit})" if figure.approved.unit else ""
    where = conditions.in_words(figure.conditions)
    return Chart(
        title=sentence(figure.name) + (f" ({where})" if where else ""),
        x_label="Unit, in the order of testing",
        y_label=sentence(figure.name) + unit,
        series=series,
        x_names=[str(place + 1) for place in places.values()],
    )


def _csv(batch: Batch) -> bytes:
    serials = {unit.report.run_id: unit.serial for unit in batch.units}
    rows = [
        [
            *(batch.run_id, batch.simulated, serials[each.run_id], each.run_id, figure.name),
            *(conditions.in_words(figure.conditions), figure.approved.unit),
            *(each.reading.value, each.reading.uncertainty),
            *(figure.approved.value, figure.approved.uncertainty),
            *(each.difference, each.allowed, each.drifted, batch.format),
        ]
        for figure in batch.figures
        for each in figure.units
    ]
    return to_csv(_COLUMNS.split(), rows)
