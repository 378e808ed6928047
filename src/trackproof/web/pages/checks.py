"""Quick checks: an oscilloscope file or a design table, looked at with nothing kept."""

import base64
import contextlib
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from starlette.responses import Response

from trackproof.errors import InputError
from trackproof.evidence.chart import Chart, Series
from trackproof.evidence.record import RESULTS, Record, Requirement, read_record
from trackproof.evidence.verdicts import margin
from trackproof.plugin.setting_out.options import Options
from trackproof.web import uploads
from trackproof.web.kit import plans
from trackproof.web.pages.result import rows_of
from trackproof.web.visit import Visit, get, post
from trackproof.workspace import Workspace

_MOST_ROWS, _MOST_BARS, _MOST_PLOTS = 200, 30, 4


@dataclass(frozen=True)
class Capture:
    figures: dict[str, Any]
    """As `trackproof analyse --json` prints them."""
    limits: Sequence[tuple[str, str, str, str, str]]
    why_none: str
    plot: str


def show(visit: Visit, **found: object) -> Response:
    offered = {e.value: e.label for e in plans(visit.site.workspace) if e.subject == "design"}
    return visit.page("checks.html", plans=offered, **{"capture": None, "design": None} | found)


def capture(visit: Visit) -> Response:
    with uploads.scratch() as folder:
        file = uploads.save(sent := visit.file("capture"), folder)
        found = visit.site.worker.call(
            _analyse, file, visit.text("channel") or None, visit.site.workspace
        )
    return show(visit, capture=found, name=uploads.own_name(sent))


def design(visit: Visit) -> Response:
    workspace, plan = visit.site.workspace, visit.text("plan")
    if not any(each.value == plan and each.subject == "design" for each in plans(workspace)):
        raise InputError("no plan was chosen", cure="Choose one from the list.")
    with uploads.scratch() as folder:
        table = uploads.save(sent := visit.file("design"), folder)
        braking = next((str(uploads.save(each, folder)) for each in visit.files("braking")), None)
        options = Options(design=str(table), braking=braking, out=folder / "run", no_report=True)
        record, plots = visit.site.worker.call(_judge, plan, options, workspace)
    readings = (each for requirement in record.requirements for each in requirement.measurements)
    adverse = [each for each in readings if each.problem or each.verdict not in (None, "pass")]
    return show(
        visit,
        design=record,
        name=uploads.own_name(sent),
        rows=rows_of(record),
        plots=plots,
        adverse=adverse[:_MOST_ROWS],
        more=max(len(adverse) - _MOST_ROWS, 0),
    )


def _picture(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _analyse(file: Path, channel: str | None, workspace: Workspace) -> Capture:
    from trackproof.inputs.captures import open_capture
    from trackproof.subjects.plan import read_catalogue
    from trackproof.subjects.specification import describe_limit
    from trackproof.subjects.track_circuit.capture_analysis import analyse
    from trackproof.subjects.track_circuit.capture_plot import save_plot

    found = analyse(open_capture(file), read_catalogue("sps20", workspace)[0], channel)
    save_plot(found, plot := uploads.free_path(file.parent, "plot.png"))
    limits = [
        (
            f"{each.name} (clause {each.limit.clause})",
            "" if each.value is None else f"{each.value:.4g} {each.limit.unit}",
            describe_limit(each.limit)
            + (", the laboratory's figure" if each.limit.reading else ""),
            each.result,
            each.doubt,
        )
        for each in found.comparisons
    ]
    return Capture(found.as_json(), limits, found.train.why_none or "", _picture(plot.read_bytes()))


def _judge(plan: str, options: Options, workspace: Workspace) -> tuple[Record, dict[str, str]]:
    from trackproof.plugin.launch import run_plan
    from trackproof.plugin.setting_out.run_inputs import read_inputs
    from trackproof.reporting.plots.drawing import draw
    from trackproof.subjects.plan import find_plan

    assert options.out
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(said := io.StringIO()),
    ):
        run_plan(read_inputs(find_plan(plan, workspace), options, workspace))
    if not (options.out / RESULTS).is_file():
        raise InputError(said.getvalue().removeprefix("Error: ").strip())
    record = read_record(options.out)
    charts = [chart for each in record.requirements for chart in each.charts or _bars(each)]
    return record, {chart.title: _picture(draw(chart, 130)) for chart in charts[:_MOST_PLOTS]}


def _bars(requirement: Requirement) -> list[Chart]:
    """Each row's figure beside its limit, the tightest rows first."""
    judged = [each for each in requirement.measurements if margin(each) is not None]
    alike = [each for each in judged if each.unit == judged[0].unit]
    if not (rows := sorted(alike, key=lambda each: margin(each) or 0)[:_MOST_BARS]):
        return []
    bars = Series(label="Margin", x=list(range(len(rows))), y=[margin(each) or 0 for each in rows])
    chart = Chart(
        title=f"{requirement.title}: margin inside the limit",
        x_label="",
        y_label=f"Margin ({rows[0].unit})",
        kind="bar",
        series=[bars],
        limits={"Limit": 0},
        x_names=[each.name for each in rows],
    )
    return [chart]


ROUTES = [
    get("/checks", show),
    post("/checks/capture", capture, show),
    post("/checks/design", design, show),
]
