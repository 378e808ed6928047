"""The set-up as an SVG wiring diagram, for the report, the web page and the bench's wall."""

from collections.abc import Collection, Sequence
from html import escape
from itertools import pairwise

from trackproof.bench.bench_file import BenchFile
from trackproof.subjects.track_circuit.by_hand import network
from trackproof.subjects.track_circuit.rig import parts

_LEFT, _RIGHT = 250, 690
"""The feed end and the relay end."""
_RAIL_Y = {"a": 190, "b": 320}
_MIDWAY, _EARTH_Y = 255, 410
_INK, _MARKED = "#1c2733", "#c2410c"


class _Drawing:
    def __init__(self, marks: Collection[str]) -> None:
        self.marks = set(marks)
        self.shapes: list[str] = []

    def _pen(self, name: str) -> str:
        # Thicker as well as coloured, so that a mark does not rest on colour alone.
        colour, width = (_MARKED, 5) if name in self.marks else (_INK, 1.6)
        return f'stroke="{colour}" stroke-width="{width}"'

    def line(self, *points: tuple[float, float], name: str = "") -> None:
        listed = " ".join(f"{x:.0f},{y:.0f}" for x, y in points)
        self.shapes.append(f'<polyline points="{listed}" fill="none" {self._pen(name)}/>')

    def text(self, x: float, y: float, words: str, anchor: str = "middle", name: str = "") -> None:
        style = f'fill="{_MARKED}" font-weight="bold"' if name in self.marks else f'fill="{_INK}"'
        self.shapes.append(
            f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'
        )

    def box(
        self, x: float, y: float, width: float, height: float, *lines: str, name: str = ""
    ) -> None:
        """Centred on the point."""
        corner = f'x="{x - width / 2:.0f}" y="{y - height / 2:.0f}"'
        self.shapes.append(
            f'<rect {corner} width="{width}" height="{height}" fill="#fff" {self._pen(name)}/>'
        )
        for row, words in enumerate(lines):
            self.text(x, y + 5 + 17 * (row - (len(lines) - 1) / 2), words, name=name)

    def dot(self, x: float, y: float, name: str = "") -> None:
        self.shapes.append(
            f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4" fill="#fff" {self._pen(name)}/>'
        )

    def choke(self, x: float, y: float) -> None:
        self.shapes.append(
            f'<rect x="{x - 18:.0f}" y="{y - 4:.0f}" width="36" height="8" fill="#fff"/>'
        )
        arcs = "a6,8 0 0 1 12,0 " * 3
        self.shapes.append(
            f'<path d="M{x - 18:.0f},{y:.0f} {arcs}" fill="none" {self._pen("chokes")}/>'
        )

    def switch(self, x: float, y: float, name: str) -> None:
        self.shapes.append(
            f'<rect x="{x - 10:.0f}" y="{y - 4:.0f}" width="20" height="8" fill="#fff"/>'
        )
        self.line((x - 10, y), (x + 10, y - 7), name=name)
        self.dot(x - 10, y, name)
        self.dot(x + 10, y, name)
        self.text(x, y - 15, name, name=name)


def diagram(bench: BenchFile, marks: Collection[str] = ()) -> str | None:
    """None for a bench that describes no track."""
    section, drawing = bench.track, _Drawing(marks)
    if section is None and not bench.rig.has_contactors:
        return None
    _equipment(drawing, bench)
    if section is None:
        places = [100 * node / parts.SECTIONS for node in parts.NODES]
        _ladder(drawing, places, [str(node) for node in parts.NODES])
        key = "The rig: contactors choose the length, ballast, shunt, breaks and masts."
    elif section.kind == "simple":
        _ladder(drawing, network.POINTS, ["0: feed end", "1: middle", "2: relay end"])
        _switches(drawing)
        key = (
            "L: chokes. R: the ballast plug. Sa and Sb break the rails. RN is the adjoining "
            "circuit's leakage."
        )
    else:
        length_m = section.length_m or 1
        for percent, metres in section.shunt_points.items():
            _point(drawing, percent, f"{metres:g} m" if len(section.chainages_m) < 10 else "")
        key = (
            f"{length_m:g} m of {section.rails} rail track, on the day's ballast. Chainages are "
            "from the feed."
        )
    drawing.text(480, 462, key)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="960" height="480" viewBox="0 0 960 480" '
        'font-family="DejaVu Sans, Verdana, sans-serif" font-size="14">'
        f'<rect width="960" height="480" fill="#fff"/>{"".join(drawing.shapes)}</svg>'
    )


def _x(percent: float) -> float:
    return _LEFT + (_RIGHT - _LEFT) * percent / 100


def _equipment(drawing: _Drawing, bench: BenchFile) -> None:
    supply, power = bench.instruments.get("supply"), bench.instruments.get("power")
    for rail, y in _RAIL_Y.items():
        drawing.line((140, y), (_LEFT, y), name="cable feed")
        drawing.line((_LEFT, y), (_RIGHT, y))
        drawing.line((_RIGHT, y), (790, y), name="cable receiver")
        drawing.text(170, y - 8, f"rail {rail}")
    drawing.line((85, 40), (85, _MIDWAY))
    variac = supply is not None and supply.kind == "variac"
    drawing.box(
        85,
        40,
        150,
        50,
        *(("Variac and", "multimeter") if variac else ("AC supply",)),
        name="supply",
    )
    if power:
        drawing.box(85, 115, 150, 34, "Wattmeter" if power.kind else "Power analyser", name="power")
    drawing.box(85, _MIDWAY, 110, 160, "Transmitter")
    drawing.line((880, _MIDWAY), (880, 115), name="cable relay")
    drawing.box(865, _MIDWAY, 150, 160, "Receiver")
    drawing.box(880, 115, 120, 34, "Test relay", name="relay")
    if bench.track is None:
        lines = "Oscilloscope", "1: rails   2: receiver", "3: shunt   4: relay contact"
        drawing.box(480, 50, 300, 70, *lines)
        return
    drawing.line((630, 40), (880, 40), (880, 98), name="relay")
    drawing.text(755, 32, "channel 2: contact or coil")
    drawing.box(480, 40, 300, 50, "Oscilloscope", "channel 1: differential probe at ◊")
    probes = {
        "supply": (178, 45),
        "feed end": (212, 260),
        "relay end": (760, 260),
        "receiver": (865, 300),
    }
    if bench.track.kind == "siding":
        probes["transmitter"] = 85, 300
    for place, (x, y) in probes.items():
        drawing.line(
            (x - 7, y - 5),
            (x, y - 15),
            (x + 7, y - 5),
            (x, y + 5),
            (x - 7, y - 5),
            name=f"probe {place}",
        )
    drawing.box(480, 105, 300, 30, "Shunt box, clipped across a pair of ○", name="shunt_box")


def _point(drawing: _Drawing, percent: float, label: str) -> None:
    for rail, y in _RAIL_Y.items():
        drawing.dot(_x(percent), y, f"point {percent:g}")
        if f"mast {rail}{percent:g}" in drawing.marks:
            drawing.dot(_x(percent), y, f"mast {rail}{percent:g}")
    drawing.text(_x(percent), 152, label, name=f"point {percent:g}")


def _ladder(drawing: _Drawing, places: Sequence[float], labels: Sequence[str]) -> None:
    drawing.line((_LEFT + 22, _EARTH_Y), (760, _EARTH_Y))
    drawing.text(_LEFT + 12, _EARTH_Y + 5, "earth bus (not mains earth)", "end")
    for start, end in pairwise(places):
        x = _x(start + (0.3 if len(places) == 3 else 0.5) * (end - start))
        for y in _RAIL_Y.values():
            drawing.choke(x, y)
            drawing.text(x, y + 18, "L", name="chokes")
    for percent, label in zip(places, labels, strict=True):
        x = _x(percent)
        drawing.line((x, _RAIL_Y["a"]), (x, _RAIL_Y["b"]), name="ballast")
        drawing.line((x, _MIDWAY), (x + 22, _MIDWAY), (x + 22, _EARTH_Y), name="ballast")
        drawing.box(x, _MIDWAY, 26, 54, "R", name="ballast")
        _point(drawing, percent, label)
    drawing.line((760, _RAIL_Y["b"]), (760, _EARTH_Y), name="RN")
    drawing.box(760, 368, 34, 40, "RN", name="RN")


def _switches(drawing: _Drawing) -> None:
    for (place, name), percent in zip(network.BREAKS.items(), (35, 85, 112) * 2, strict=True):
        drawing.switch(_x(percent), _RAIL_Y[place.rail], name)
    drawing.line((777, 368), (800, 368), name="neighbour")
    drawing.box(
        870,
        378,
        140,
        50,
        "or a neighbour,",
        "beyond SJ",
        name="SJ" if "SJ" in drawing.marks else "neighbour",
    )
