"""The campaigns' truth is right where the answer is known, and their judge can say no."""

import pytest

from tests.validation.campaign import wrongs
from tests.validation.draws import draw_set
from tests.validation.properties import PROPERTIES, breaches, usages
from tests.validation.rails import State, solve
from tests.virtual.track_circuit.support import EQUIPMENT, cells, example, shunt
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.track_circuit.rig import parts
from trackproof.virtual.track_circuit.circuit import THIS, Build, circuit_for
from trackproof.virtual.track_circuit.parameters import Parameters

BREAKS = {
    "accepts-distortion": "distortion",
    "broken-rail-blind": "broken rail",
    "brown-out": "clear",
    "burns-out": "withstand",
    "chopper-pickup": "chopper",
    "heat-drift": "clear, hot or cold",
    "mains-pickup": "ac traction",
    "polarity-blind": "neighbour",
    "power-hungry": "power",
    "ripple-pickup": "dc traction",
    "skips-pulses": "rate",
    "slow-release": "release",
    "spark-gap-blind": "spark gaps",
    "stuck-switch-energises": "stuck switch",
    "unsafe-failure": "component faults",
    "weak-shunt": "shunt",
}


def breaches_of(path):
    return breaches(usages(read_yaml(path, Parameters, at=("virtual",)).model_dump()))


def test_the_truth_knows_the_sound_sample_from_each_faulty_example():
    assert breaches_of(EQUIPMENT / "compliant.yaml") == []
    assert [name for name in BREAKS if BREAKS[name] not in breaches_of(example(name))] == []


@pytest.mark.parametrize("rails", ["single", "double"])
@pytest.mark.parametrize(
    ("change", "closed"),
    [
        ({"shunt": (0.2, 0.5)}, shunt(0.2, 2)),
        ({"broken": ("a", 0.6)}, {"break_a3"}),
        ({"broken": ("a", 0.9)}, {"break_a4"}),
        ({"broken": ("a", 1)}, {"break_a_end"}),
    ],
)
def test_its_track_agrees_with_the_rig(rails, change, closed):
    build = Build.of(Parameters())
    closed = closed | cells(parts.LENGTH_CELLS, 500) | cells(parts.BALLAST_BANKS, 0.5 / 3)
    closed |= {"double_rail"} if rails == "double" else set()
    on_the_rig = circuit_for(build, frozenset(closed)).segments(THIS, THIS)
    here = solve(build, State(rails, 500, 3, sections=4, **change)).received
    assert here == pytest.approx(on_the_rig, rel=0.005, abs=1e-6)


def test_a_draw_lands_where_it_was_aimed():
    made = draw_set(1)
    assert usages(made.virtual)[made.aimed_at] == pytest.approx(made.aim, rel=0.001)


@pytest.mark.parametrize(
    ("share", "verdict", "short", "count"),
    [
        (1.01, "compliant", {}, 2),
        (1.01, "incomplete", {"3.2.1-peak": ("inconclusive", "")}, 1),
        (0.99, "non-compliant", {"3.2.2-release": ("fail", "")}, 1),
        (1.01, "incomplete", {"3.2.2-release": ("inconclusive", "")}, 0),
        (0.99, "compliant", {}, 0),
    ],
)
def test_a_verdict_against_the_truth_is_counted(share, verdict, short, count):
    usage = dict.fromkeys(PROPERTIES, 0.5) | {"release": share}
    assert len(wrongs({"usage": usage, "verdict": verdict, "short": short})) == count
