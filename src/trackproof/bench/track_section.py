"""The bench file's `track` section, for a track that is worked by hand."""

from typing import Literal, Self

from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from trackproof.inputs.yaml.model import InputModel


class MeasuredPart(InputModel):
    ohms: PositiveFloat
    """A resistor's value, or a choke's winding with its plugs."""
    millihenries: PositiveFloat | None = None


class TrackSection(InputModel):
    kind: Literal["simple", "siding"]
    parts: dict[str, MeasuredPart] = {}
    """Simple bench: measured values, by the names that `trackproof bench rig` lists."""
    name: str = ""
    """Siding: the circuit's name."""
    length_m: PositiveFloat | None = None
    """Siding: from block joint to block joint."""
    rails: Literal["single", "double"] | None = None
    """Siding: whether one rail is insulated, or both."""
    chainages_m: list[NonNegativeFloat] = []
    """Siding: where to shunt, in metres from the feed. Both ends and the middle if left out."""

    @property
    def shunt_points(self) -> dict[float, float]:
        """Siding: each chainage in metres, by its percent from the feed. Both ends are included."""
        length_m = self.length_m or 1
        chainages = sorted({0, *(self.chainages_m or [length_m / 2]), length_m})
        return {round(100 * metres / length_m, 4): metres for metres in chainages}

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        if self.kind == "simple":
            if self.length_m or self.rails or self.chainages_m:
                raise ValueError("only a siding has `length_m`, `rails` and `chainages_m`")
        elif self.parts:
            raise ValueError("only a simple bench has `parts`")
        elif not (self.length_m and self.rails):
            raise ValueError("a siding needs its `length_m` and its `rails`")
        elif max(self.chainages_m, default=0) > self.length_m:
            raise ValueError(f"a chainage lies beyond the siding's {self.length_m:g} m")
        elif len(self.chainages_m) > 50:
            raise ValueError("give at most 50 chainages")
        return self
