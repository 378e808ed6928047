"""The solver, against figures from ngspice 39 and against circuits with known answers."""

import numpy as np
import pytest

from trackproof.virtual.track_circuit.ladder import Ladder
from trackproof.virtual.track_circuit.network import EARTH, HalfSine, Network

PULSE = (HalfSine(0, 1.5e-3, 170), HalfSine(1.5e-3, 9e-3, -170 / 6))

# Length, ballast, the 0.2 Ω shunt's node, the break in rail a, masts; then the high peak at the
# feed, and the high and low peaks at the receiver.
REFERENCE = [
    (50, 1.5, None, None, {}, (153.6, 153.5, 25.59)),
    (50, 100, None, None, {}, (163.3, 163.3, 27.21)),
    (50, 100, 0, None, {}, (15.4, 15.39, 2.565)),
    (50, 100, 10, None, {}, (16.76, 15.34, 2.557)),
    (50, 100, 20, None, {}, (19.45, 15.26, 2.549)),
    (500, 1.5, None, None, {}, (101.5, 96.71, 16.27)),
    (500, 100, None, None, {}, (161.9, 161.3, 26.9)),
    (500, 100, 0, None, {}, (15.38, 15.33, 2.555)),
    (500, 100, 10, None, {}, (49.32, 14.23, 2.472)),
    (500, 100, 20, None, {}, (74.5, 12.62, 2.388)),
    (1000, 1.5, None, None, {}, (84.41, 62.3, 11.17)),
    (1000, 100, None, None, {}, (160.5, 159, 26.54)),
    (1000, 100, 0, None, {}, (15.37, 15.23, 2.543)),
    (1000, 100, 10, None, {}, (74.5, 12.56, 2.378)),
    (1000, 100, 20, None, {}, (102.1, 9.889, 2.215)),
    (1000, 1.5, None, 10, {}, (96.21, 17.12, 2.927)),
    (1000, 5, None, 10, {}, (136.3, 23.74, 3.972)),
    (1000, 20, None, 10, {}, (159.9, 19.84, 3.307)),
    (1000, 100, None, 10, {}, (167.8, 8.041, 1.34)),
    (1000, 100, 5, None, {"a0": 0.1, "b20": 0.1}, (43.52, 19.78, 14.57)),
    (1000, 100, 5, None, {"a0": 1.0, "b20": 1.0}, (45.68, 19.34, 9.206)),
    (1000, 100, 5, None, {"a0": 10.0, "b20": 10.0}, (48.78, 14.94, 2.424)),
    (1000, 100, 5, None, {"a0": 100.0, "b20": 100.0}, (49.26, 14.19, 2.457)),
    (1000, 100, None, 10, {"a9": 2.0, "a12": 2.0}, (159.8, 142.8, 23.84)),
    (3000, 10, None, None, {}, (121.2, 77.11, 15.37)),
]


@pytest.mark.parametrize(("length", "ballast", "shunt", "broken", "masts", "peaks"), REFERENCE)
def test_bare_ladder_agrees_with_ngspice(length, ballast, shunt, broken, masts, peaks):
    network = Network()
    Ladder(length, ballast).lay(network, breaks=[("a", broken)])
    network.source("feed", "a0", "b0", 2)
    network.resistor("a20", "b20", 50)
    if shunt is not None:
        network.resistor(f"a{shunt}", f"b{shunt}", 0.2)
    for node, ohms in masts.items():
        network.resistor(node, EARTH, ohms)
    paths = network.solve({"near": ("a0", "b0"), "far": ("a20", "b20")})
    times = np.arange(0, 0.02, 5e-5)
    near, far = (paths["feed", end].respond(PULSE, times) for end in ("near", "far"))
    assert (near.max(), far.max(), -far.min()) == pytest.approx(peaks, rel=0.02)


def test_a_tone_across_an_inductor_follows_the_divider_rule():
    network = Network()
    network.source("feed", "x", EARTH, 2)
    network.inductor("x", EARTH, 0.5, 4e-3)
    hertz = np.array([0, 50, 300, 5000])
    coil = 0.5 + 2j * np.pi * hertz * 4e-3
    gain = network.solve({"coil": ("x", EARTH)})["feed", "coil"].gain(hertz)
    assert gain == pytest.approx(coil / (coil + 2), rel=1e-5)


def test_a_network_without_inductance_keeps_the_shape():
    network = Network()
    network.source("feed", "x", EARTH, 2)
    network.resistor("x", EARTH, 6)
    path = network.solve({"load": ("x", EARTH)})["feed", "load"]
    volts = path.respond(PULSE, np.array([-1, 0.75e-3, 6e-3, 0.02]))
    assert volts == pytest.approx([0, 127.5, -21.25, 0], abs=1e-3)
