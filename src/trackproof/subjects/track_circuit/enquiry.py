"""What an enquiry says about track circuits: their rails, traction, housing and lengths."""

from typing import Literal

from pydantic import Field, PositiveFloat

from trackproof.bench.bench_file import BenchFile
from trackproof.subjects.enquiry import Enquiry

Rails = Literal["single", "double"]
Traction = Literal["dc", "ac"]
Housing = Literal["indoor", "outdoor"]


class TrackCircuitEnquiry(Enquiry):
    rails: list[Rails] = Field(default=["single", "double"], min_length=1)
    traction: list[Traction] = ["dc", "ac"]
    housing: list[Housing] = Field(default=["indoor", "outdoor"], min_length=1)
    relay_v: Literal[24, 50] | None = None
    """The relay that the railway uses. Left out, either will do."""
    short_track_m: PositiveFloat | None = None
    """The length of a short non-electrified circuit over points, if one is wanted."""
    long_track_km: PositiveFloat | None = None
    """The length of a long single line circuit, if one is wanted."""
    long_track_ballast_ohm_km: PositiveFloat | None = None
    """That line's own wettest ballast. Left out, the `wet ballast` of every other circuit."""

    def facts(self) -> dict[str, bool]:
        return super().facts() | {
            "single rail": "single" in self.rails,
            "double rail": "double" in self.rails,
            "electrified": bool(self.traction),
            "dc traction": "dc" in self.traction,
            "ac traction": "ac" in self.traction,
            "indoor": "indoor" in self.housing,
            "outdoor": "outdoor" in self.housing,
            "short track": self.short_track_m is not None,
            "long track": self.long_track_km is not None,
        }


def scope(enquiry: TrackCircuitEnquiry, bench: BenchFile | None = None) -> dict[str, str]:
    """What the enquiry covers, worded for page one."""
    if bench and (siding := bench.track) and siding.kind == "siding":
        track = f"{siding.length_m:g} m of {siding.rails} rail"
        return {
            "real track": f"{siding.name}, {track}" if siding.name else track,
            "a pass holds for": "the conditions met on the day, and no others",
        }
    covered = {
        "stage": enquiry.stage,
        "rails": " and ".join(enquiry.rails),
        "traction": " and ".join(kind.upper() for kind in enquiry.traction) or "none",
        "housing": " and ".join(enquiry.housing),
    }
    if enquiry.short_track_m:
        covered["short track"] = f"{enquiry.short_track_m:g} m"
    if enquiry.long_track_km:
        ballast = enquiry.long_track_ballast_ohm_km
        on = f" on ballast of {ballast:g} Ω·km" if ballast else ""
        covered["long track"] = f"{enquiry.long_track_km:g} km{on}"
    return covered
