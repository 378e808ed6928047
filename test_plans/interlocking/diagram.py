"""Keeps what was switched and what was seen, for a timing diagram."""

from collections.abc import Sequence

from trackproof import Chart, Series, Span


class Diagram:
    def __init__(self, start_s: float) -> None:
        self.start_s = start_s
        self._lanes: dict[str, list[tuple[float, bool]]] = {}

    def note(self, lane: str, at_s: float, state: bool) -> None:
        """An output, as it was seen."""
        changes = self._lanes.setdefault(lane, [(self.start_s, state)])
        if changes[-1][1] != state:
            changes.append((at_s, state))

    def change(self, lane: str, at_s: float, state: bool) -> None:
        """An input, which was the other way until now."""
        self._lanes.setdefault(lane, [(self.start_s, not state)])
        self.note(lane, at_s, state)

    def chart(self, title: str, end_s: float, spans: Sequence[Span] = ()) -> Chart:
        """`spans` are in bench time, and are shifted with the lanes."""
        lanes = [
            Series(
                label=lane,
                x=[self._since(at_s) for at_s, _ in changes] + [self._since(end_s)],
                y=[float(state) for _, state in (*changes, changes[-1])],
                style="trace",
            )
            for lane, changes in self._lanes.items()
        ]
        shifted = [
            span.model_copy(update={"start": self._since(span.start), "end": self._since(span.end)})
            for span in spans
        ]
        return Chart(title=title, x_label="Time (s)", kind="timing", series=lanes, spans=shifted)

    def _since(self, at_s: float) -> float:
        return round(at_s - self.start_s, 3)
