"""A results sheet, filled in from a run on the virtual bench."""

import datetime
import shutil

import openpyxl
import yaml

from tests.subjects.track_circuit.by_hand.support import TODAY, UNIT, exchanges
from tests.subjects.track_circuit.support import Run
from trackproof.cli import main
from trackproof.plugin.sheet import layout

YESTERDAY = TODAY - datetime.timedelta(1)


def write_blank(folder, plan, bench):
    for kind, content in (("equipment", UNIT), ("bench", bench)):
        (folder / f"{kind}.yaml").write_text(yaml.safe_dump(content), encoding="utf-8")
    given = [f"--{kind}={folder / kind}.yaml" for kind in ("equipment", "bench")]
    assert main(["sheet", plan, *given, "--out", str(folder / "sheet.xlsx")]) == 0
    return folder


class Paper:
    """A blank sheet and its input files, in a folder of their own."""

    def __init__(self, blank, folder, plan="acceptance"):
        self.plan = plan
        self.folder, self.path = folder, folder / "sheet.xlsx"
        shutil.copytree(blank, folder, dirs_exist_ok=True)
        self.book = openpyxl.load_workbook(self.path)
        self.page = self.book[layout.RESULTS]
        self.rows = {int(r[0].value): r for r in self.page if str(r[0].value).isdigit()}
        texts = [row[0].value for row in self.book[layout.KEY]]
        self.requests = [layout.REQUEST_JSON.validate_json(t) for t in texts[-len(self.rows) :]]

    def fill(self, done):
        self.page["C4"], self.page["C5"] = YESTERDAY.isoformat(), "Bench technician"
        told = exchanges(done)
        for number, request in enumerate(self.requests, 1):
            asked = next(e for e in told if e[:2] == (request.key, request.values))
            told.remove(asked)
            if request.kind != "do":
                self.rows[number][2].value = asked.answer
        return self

    def row(self, key, nth=0):
        return [self.rows[n] for n, each in enumerate(self.requests, 1) if each.key == key][nth]

    def status(self, *more):
        self.book.save(self.path)
        given = [f"--{kind}={self.folder / kind}.yaml" for kind in ("equipment", "bench")]
        out = ["--out", str(self.folder / "run"), "--no-report"]
        return main(["run", self.plan, "--sheet", str(self.path), *given, *out, *more])

    def run(self, *more):
        return Run(self.status(*more), self.folder / "run")
