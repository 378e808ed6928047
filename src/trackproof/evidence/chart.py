"""A plot as data. Plans describe it, the record keeps it, and the report draws it."""

from typing import Literal

from trackproof.evidence.manifest import Stored


class Series(Stored):
    label: str
    x: list[float]
    y: list[float]
    style: Literal["measured", "trace", "claimed", "limit"] = "measured"
    """Points joined by lines; a bare line; the supplier's figures; a limit that varies with x."""
    uncertainty: list[float] | None = None
    bounds: list[bool] | None = None
    """True where the point is only a bound: the truth lies beyond the rig's range."""


class Span(Stored):
    """A labelled stretch of the x axis, or an instant if both ends are equal."""

    label: str
    start: float
    end: float


class Chart(Stored):
    """Charts of one requirement that share a title are drawn as one."""

    title: str
    x_label: str
    y_label: str = ""
    series: list[Series]
    kind: Literal["line", "bar", "timing"] = "line"
    """`timing` gives each series a lane, with y of 0 or 1 held until the next x."""
    limits: dict[str, float] = {}
    """Level lines, by label."""
    spans: list[Span] = []
    x_names: list[str] = []
    """Names for x = 0, 1, 2 and so on."""
    log_x: bool = False
    log_y: bool = False
