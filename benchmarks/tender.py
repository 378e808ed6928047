"""Twenty offers over a thousand sections, each with a workbook, an allocation and a signed run."""

import itertools
import random
from pathlib import Path

from benchmarks.harness import TRACKPROOF, Result, process, seconds
from tests.evidence.support import laboratory
from tests.tender.support import Desk, catalogue, lengths, watts
from trackproof.reporting.exports.spreadsheet import Sheet, to_xlsx

OFFERS, SECTIONS = 20, 1000


def measure(folder: Path) -> list[Result]:
    draw, desk = random.Random(20), Desk(folder, lab := laboratory(folder / "keys"))
    plan = [
        (f"T{number}", draw.randint(60, 2500), draw.choice(["single", "double"]))
        for number in range(SECTIONS)
    ]
    rows = "".join(f"{name},{length},{rails},dc\n" for name, length, rails in plan)
    desk.write("plan.csv", f"Section,Length (m),Rails,Traction\n{rows}")
    offers, circuits = [], 0
    for number in range(OFFERS):
        name = f"Supplier {number + 1} (fictional)"
        reach = {"single": 500, "double": draw.choice([500, 800, 1000])}
        allocation = [row for each, m, rails in plan for row in _cut(each, m, reach[rails])]
        circuits += len(allocation)
        answers = [(each.id, "Complies") for each in catalogue().requirements]
        sheets = [
            Sheet("Compliance", ["Requirement", "Response"], answers),
            Sheet("Allocation", ["Section", "From (m)", "To (m)"], allocation),
        ]
        (folder / f"{number}.xlsx").write_bytes(to_xlsx(sheets))
        run = desk.run(watts(draw.uniform(35, 64)) | lengths(), supplier=name)
        prices = {rails: draw.randint(8000, 16000) for rails in reach}
        offer = {"supplier": name, "statement": f"{number}.xlsx", "runs": [run]}
        offers.append(offer | {"prices": prices, "reach_m": reach})
    command = (*TRACKPROOF, "tender", desk.tender(*offers), "--trust", lab.ca)
    outs = (folder / f"out-{number}" for number in itertools.count())
    taken = seconds(lambda: process(*command, "--identity", lab.tester_file, "--out", next(outs)))
    work = f"Tender of {OFFERS} offers over {SECTIONS:,} sections, to a signed PDF"
    return [Result(work, taken, 30, "s", f"{circuits:,} allocated circuits")]


def _cut(name: str, length: int, reach: int) -> list[tuple[str, int, int]]:
    sets = -(-length // reach)
    joints = [length * each // sets for each in range(sets + 1)]
    return [(name, *ends) for ends in itertools.pairwise(joints)]
