"""Each thing that SPS 20 asks of a set, with the requirements under which a breach may show."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from tests.validation.truth import DAMP_HEAT, DRY_HEAT, Truth


@dataclass(frozen=True)
class Property:
    usage: Callable[[Truth], float]
    requirements: tuple[str, ...]
    shall: bool = True


_IN_EVERY_CLIMATE = {
    "shunt": Property(Truth.shunt, ("3.1-shunt",)),
    "broken rail": Property(Truth.broken_rail, ("3.1-broken-rail",)),
    "clear": Property(Truth.clear, ("3.2.8-length", "3.5.1-supply", "3.5.1-relay")),
    "peak": Property(Truth.peak, ("3.2.1-peak",)),
    "power": Property(Truth.power, ("3.2.2-power",)),
    "rate": Property(Truth.gap, ("3.2.2-rate",)),
}
PROPERTIES = {
    **_IN_EVERY_CLIMATE,
    **{
        f"{name}, hot or cold": Property(
            partial(each.usage, climates=DRY_HEAT + DAMP_HEAT),
            (*each.requirements, "3.4-temperature", "3.4-humidity"),
        )
        for name, each in _IN_EVERY_CLIMATE.items()
    },
    "release": Property(Truth.release, ("3.2.2-release",)),
    "spark gaps": Property(Truth.spark_gaps, ("3.2.7-spark-gap",)),
    "chopper": Property(Truth.chopper, ("3.2.1-chopper",)),
    "dc traction": Property(Truth.dc_traction, ("3.2.5-dc-traction",)),
    "ac traction": Property(Truth.ac_traction, ("3.2.6-ac-traction",)),
    "withstand": Property(Truth.withstand, ("3.5.3-withstand",)),
    "component faults": Property(Truth.component_faults, ("3.1-fail-safe",)),
    "stuck switch": Property(Truth.stuck_switch, ("3.2.2-switch-failure",)),
    "missing segments": Property(Truth.missing_segments, ("3.2.3-segments",)),
    "distortion": Property(Truth.distortion, ("3.2.3-distortion",)),
    "neighbour": Property(Truth.neighbour, ("3.1-polarity",)),
    "asymmetry": Property(Truth.asymmetry, ("3.2.1-asymmetry",)),
    "adjustment": Property(Truth.adjustment, ("3.5.2-adjustment",)),
    "steady voltage": Property(Truth.steady_voltage, ("3.6-steady-voltage",)),
    "insulation": Property(Truth.insulation, ("3.6-case-insulation",)),
    "pick-up delay": Property(Truth.pickup_delay, ("3.5.3-pickup-delay",), shall=False),
}


def usages(virtual: dict) -> dict[str, float]:
    truth = Truth(virtual)
    return {name: float(each.usage(truth)) for name, each in PROPERTIES.items()}


def breaches(usage: dict[str, float]) -> list[str]:
    """Of what the standard says *shall*."""
    return [name for name, share in usage.items() if share > 1 and PROPERTIES[name].shall]
