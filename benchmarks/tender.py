"""Twenty offers over a thousand sections, each with a filled returnable and a signed run."""

import itertools
import random
from pathlib import Path

import openpyxl

from benchmarks.harness import TRACKPROOF, Result, process, seconds
from tests.evidence.support import laboratory
from tests.tender.support import Desk, catalogue, fill, lengths, watts
from trackproof.tendering import write_returnable
from trackproof.workspace import Workspace

OFFERS, SECTIONS, COMMENTS = 20, 1000, 5


def measure(folder: Path) -> list[Result]:
    draw, desk = random.Random(20), Desk(folder, lab := laboratory(folder / "keys"))
    plan = [
        (f"T{number}", draw.randint(60, 2500), draw.choice(["single", "double"]))
        for number in range(SECTIONS)
    ]
    rows = "".join(f"{name},{length},{rails},dc\n" for name, length, rails in plan)
    desk.write("plan.csv", f"Section,Length (m),Rails,Traction\n{rows}")
    write_returnable(blank := folder / "blank.xlsx", Workspace(), tender=desk.tender())
    offers, circuits = [], 0
    for number in range(OFFERS):
        name = f"Supplier {number + 1} (fictional)"
        reach = {"single": 500, "double": draw.choice([500, 800, 1000])}
        allocation = [row for each, m, rails in plan for row in _cut(each, m, reach[rails])]
        circuits += len(allocation)
        book = openpyxl.load_workbook(blank)
        for row in allocation:
            book["Allocation"].append(row)
        entries = {
            "Supplier": name,
            "Price of a single rail set": draw.randint(8000, 16000),
            "Price of a double rail set": f"{draw.randint(8000, 16000):,} inc GST",
            "Longest double rail circuit (m)": reach["double"],
            "Yearly maintenance": draw.randint(50, 300),
        }
        commented = draw.sample([each.id for each in catalogue().requirements], COMMENTS)
        comments = dict.fromkeys(commented, ("Complies", "See the technical description, part B."))
        fill(book, entries, folder / f"{number}.xlsx", **comments)
        run = desk.run(watts(draw.uniform(35, 64)) | lengths(), supplier=name)
        offers.append(
            {"supplier": name, "statement": f"{number}.xlsx", "runs": [run], "prices": {}}
        )
    command = (*TRACKPROOF, "tender", desk.tender(*offers), "--trust", lab.ca)
    outs = (folder / f"out-{number}" for number in itertools.count())
    taken = seconds(lambda: process(*command, "--identity", lab.tester_file, "--out", next(outs)))
    work = f"Tender of {OFFERS} offers over {SECTIONS:,} sections, to a signed PDF"
    return [Result(work, taken, 30, "s", f"{circuits:,} allocated circuits")]


def _cut(name: str, length: int, reach: int) -> list[tuple[str, int, int]]:
    sets = -(-length // reach)
    joints = [length * each // sets for each in range(sets + 1)]
    return [(name, *ends) for ends in itertools.pairwise(joints)]
