"""A new case of the track ladder, solved from nothing, beside ngspice on the same ladder."""

import re
import subprocess
from pathlib import Path

import numpy as np

from benchmarks.harness import Result, ratio
from trackproof.subjects.track_circuit.rig.parts import LOOP_HENRIES_PER_KM, LOOP_OHMS_PER_KM
from trackproof.virtual.track_circuit.ladder import Ladder
from trackproof.virtual.track_circuit.network import EARTH, HalfSine, Network

LADDER = Ladder(length_m=1000, ballast_ohm_km=100)
EXTRAS = [("a5", "b5", 0.2), ("a0", EARTH, 1.0), ("b20", EARTH, 1.0), ("a20", "b20", 50.0)]
HIGH, LOW = HalfSine(0, 1.5e-3, 170), HalfSine(1.5e-3, 9e-3, -170 / 6)
STEP_S, LENGTH_S = 2e-5, 0.02


def measure(folder: Path) -> list[Result]:
    deck = folder / "ladder.cir"
    deck.write_text(netlist(), encoding="utf-8")
    if not np.allclose(ours(), ngspice(deck), rtol=0.02):
        raise RuntimeError(f"the solvers disagree: {ours()} beside ngspice's {ngspice(deck)}")
    return [ratio("A new ladder case, beside ngspice", ours, lambda: ngspice(deck), 0.1, 9)]


def ours() -> list[float]:
    network = Network()
    LADDER.lay(network)
    for extra in EXTRAS:
        network.resistor(*extra)
    network.source("feed", "a0", "b0", 2)
    paths = network.solve({"near": ("a0", "b0"), "far": ("a20", "b20")})
    times = np.arange(0, LENGTH_S, STEP_S)
    near, far = (paths["feed", end].respond((HIGH, LOW), times) for end in ("near", "far"))
    return [near.max(), far.max(), far.min()]


def ngspice(deck: Path) -> list[float]:
    done = subprocess.run(
        ["ngspice", "-b", deck], capture_output=True, encoding="utf-8", check=True, timeout=60
    )
    return [float(each) for each in re.findall(r"^peak\d\s*=\s*(\S+)", done.stdout, re.MULTILINE)]


def netlist() -> str:
    last = LADDER.sections
    km = LADDER.length_m / 1000 / last
    source = "0"
    for part in (LOW, HIGH):
        wave = f"{part.peak_v}*sin(pi*(time-{part.start_s})/{part.width_s})"
        source = f"(time<{part.start_s + part.width_s} ? {wave} : {source})"
    lines = ["ladder", f"Bfeed s b0 V={source}", "Rfeed s a0 2"]
    for node in range(last + 1):
        ohms = LADDER.ballast_ohm_km / km * (2 if node in (0, last) else 1)
        lines.append(f"Rab{node} a{node} b{node} {2 * ohms}")
        for rail in "ab":
            here, middle = f"{rail}{node}", f"m{rail}{node}"
            lines.append(f"Re{here} {here} 0 {ohms}")
            if node < last:
                lines.append(f"R{here} {here} {middle} {LOOP_OHMS_PER_KM * km / 2}")
                lines.append(f"L{here} {middle} {rail}{node + 1} {LOOP_HENRIES_PER_KM * km / 2}")
    for number, (a, b, ohms) in enumerate(EXTRAS):
        lines.append(f"Rx{number} {a} {0 if b == EARTH else b} {ohms}")
    lines += [
        "Enear near 0 a0 b0 1",
        f"Efar far 0 a{last} b{last} 1",
        f".tran {STEP_S} {LENGTH_S}",
        ".meas tran peak1 MAX v(near)",
        ".meas tran peak2 MAX v(far)",
        ".meas tran peak3 MIN v(far)",
        ".end",
    ]
    return "\n".join(lines) + "\n"
