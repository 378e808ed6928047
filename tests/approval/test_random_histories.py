"""Random lives of some certificates, against a model that knows only what was ever archived."""

import random
import shutil
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.evidence.support import without_typesetting
from trackproof import certifying, issuing
from trackproof.approval.filing import Office
from trackproof.errors import InputError, VerificationError
from trackproof.evidence.archive import adding
from trackproof.workspace import Workspace


@dataclass
class Paper:
    folder: Path
    replaces: "Paper | None" = None
    approved: bool = False
    ended: str | None = None

    @property
    def state(self):
        return self.ended or ("in force" if self.approved else "not yet in force")


class Life:
    def __init__(self, keys, seed):
        self.keys, self.choose, self.workspace = keys, random.Random(seed), Workspace.find()
        self.office = Office(self.workspace, (), None)
        self.papers, self.filed, self.backups = [], [], []
        self.seen = Counter()

    def new_folder(self):
        self.seen["folders"] += 1
        return Path(f"folder-{self.seen['folders']}")

    def archive(self, folder):
        adding.add(folder, Path("archive"), self.office.trust)
        self.filed.append(shutil.copytree(folder, self.new_folder()))
        self.backups.append(shutil.copytree("archive", self.new_folder()))

    def issue(self, _=None):
        certifying.issue(self.office, "type", folder := self.new_folder(), None)
        self.papers.append(Paper(folder))
        self.archive(folder)

    def amend(self, paper):
        issuing.amend(paper.folder, self.workspace, self.keys.tester, "Misprint.")
        paper.approved = False
        self.archive(paper.folder)

    def countersign(self, paper):
        if paper.approved:
            return
        issuing.sign(paper.folder, self.workspace, self.keys.approver)
        paper.approved = True
        if paper.replaces:
            paper.replaces.ended = paper.replaces.ended or "superseded"
        self.archive(paper.folder)

    def supersede(self, paper):
        folder = self.new_folder()
        certifying.supersede(self.office, str(paper.folder), "type", "New.", folder, None)
        self.papers.append(Paper(folder, paper))
        self.archive(folder)

    def withdraw(self, paper):
        folder = self.new_folder()
        assert not certifying.withdraw(
            self.office, str(paper.folder), "No.", folder, None
        ).unfinished
        paper.ended = "withdrawn"
        self.archive(folder)

    def restore(self, _):
        """Put back an older register, or an older archive, and then mend it as the manual says."""
        if not (older := self.backups[:-1]):
            return
        backup = self.choose.choice(older)
        if self.choose.random() < 0.5:
            shutil.copy(backup / "register.jsonl", "archive")
        else:
            shutil.rmtree("archive")
            shutil.copytree(backup, "archive")
        lost = self.filed[self.backups.index(backup) + 1 :]
        for folder in self.choose.sample(lost, len(lost)):
            with pytest.raises(VerificationError, match="not whole"):
                self.state_of(self.choose.choice(self.papers))
            adding.add(folder, Path("archive"), self.office.trust)
            self.seen["refused"] += 1

    def state_of(self, paper):
        return certifying.standing(self.office, str(paper.folder)).status.state

    def step(self):
        acts = "issue amend amend countersign countersign countersign supersede withdraw restore"
        act, paper = self.choose.choice(acts.split()), self.choose.choice(self.papers[-3:])
        if paper.ended and act in ("supersede", "withdraw"):
            with pytest.raises(InputError, match="is already"):
                getattr(self, act)(paper)
        else:
            getattr(self, act)(paper)
        for each in self.papers:
            assert self.state_of(each) == each.state, act
            self.seen[each.state] += 1


def live(lab, keys, seed, steps):
    lab.run("type")
    life = Life(keys, seed)
    with without_typesetting():
        life.issue()
        for _ in range(steps):
            life.step()
    return life.seen


def test_a_short_history(lab, keys):
    seen = live(lab, keys, 148, 8)
    assert all(seen[each] for each in ("in force", "withdrawn", "superseded", "refused")), seen


@pytest.mark.validate
@pytest.mark.parametrize("seed", range(6))
def test_long_histories(lab, keys, seed):
    live(lab, keys, seed, 40)
