"""Clause 3.6: steady voltages and case insulation. Then every inspection and document."""

from trackproof import NotTested, findings, requirement

from ..track_circuit.circuits import (
    DRY,
    HIGHEST,
    MAIN,
    Corner,
)
from ..track_circuit.construction import check_insulation, outdoor_units, steady_voltage
from ..track_circuit.roles import METERED


@requirement(
    "SPS20-3.6-case-insulation",
    seconds=6,
    cases={"unit": outdoor_units},
    otherwise="No unit is housed outdoors.",
)
def test_case_insulation(track, measure, unit):
    """With the supply off, test from each outdoor case to the rail terminals and to earth."""
    check_insulation(track, measure, unit)


@requirement(
    "SPS20-3.6-steady-voltage",
    needs=METERED,
    seconds=lambda equipment: 10 * len(equipment.test_points),
    cases=MAIN,
)
def test_steady_voltages(track, measure, equipment, circuit):
    """On clear, dry track at the highest supply, read DC and AC at each listed test point."""
    if not equipment.test_points:
        raise NotTested("the equipment file lists no `test_points`")
    track.set_up(circuit)
    track.apply(Corner(DRY, track.spec.figure(HIGHEST)))
    for point in equipment.test_points:
        measure("steady voltage", steady_voltage(track, point), at=point)


@findings
def test_inspections_and_documents(measure, question):
    """Record a named person's finding, with its evidence."""
    measure.finding(question)
