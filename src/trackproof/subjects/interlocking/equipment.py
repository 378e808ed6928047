"""An interlocking's equipment file: a layout that has been checked, and what it declares."""

from typing import Self

from pydantic import model_validator

from trackproof.subjects.interlocking.layout import Layout
from trackproof.subjects.interlocking.layout_checks import check_layout


class Interlocking(Layout):
    def facts(self) -> dict[str, bool]:
        return {
            "single line": bool(self.single_lines),
            "half staffs": any(line.here.half_staff for line in self.single_lines),
        }

    def declared(self) -> dict[str, str]:
        # These excuse a test or ease a limit, and the bench cannot check them.
        routes, lines = self.routes.items(), self.single_lines
        excuses = {
            "Not interlocked": [name for name, each in routes if not each.interlocked],
            "Separately locked": [name for name, each in routes if each.separate_lock],
            "In a nominated yard": [name for name, s in self.signals.items() if s.nominated_yard],
            "Delayed pick-up": [str(line) for line in lines if line.delayed_pick_up],
        }
        return {
            "Signals": ", ".join(self.signals),
            "Routes": ", ".join(self.routes),
            "Track circuits": ", ".join(
                f"{name} ({track.length_m:g} m)" for name, track in self.tracks.items()
            ),
            "Points": ", ".join(self.points) or "none given, so none were tried",
            "Single line sections": ", ".join(map(str, self.single_lines)) or "none",
            **{heading: ", ".join(names) for heading, names in excuses.items() if names},
            "Response time": f"{self.response_s:g} s",
        }

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        check_layout(self)
        return self
