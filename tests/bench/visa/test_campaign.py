"""Seeded link faults through whole plan runs: no wrong reading, and no new verdict but `error`.

Each set is run once on a sound link and then under faults. `pytest -s` prints the tally.
`make test` takes a sample over sockets; `make validate` takes the whole, over every kind of link.
"""

import math
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import chain, cycle, islice, pairwise, product

import pytest
import yaml

from tests.bench.visa.test_mishaps import WITH_SERIAL_PORT
from tests.support import results
from trackproof.bench.bench_file import BenchFile
from trackproof.bench.visa.link import ATTEMPTS
from trackproof.cli import main
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.virtual.faults import LINK_FAULTS
from trackproof.virtual.serve import serving
from trackproof.workspace import Workspace

# Between them these use every kind of instrument.
SETS = {
    "compliant": "3.2.2-power 3.2.2-rate 3.2.3-segments 3.4-humidity 3.5.1-relay",
    "high-only-receiver": "3.2.1-peak 3.2.2-rate 3.2.3-segments",
}
CHANCE = 0.02
"""That any one message is struck."""
OUTAGES = [("scope", "WAV:DATA?", 12), ("power", "VAL?", 150), ("meter", "READ?", 4)]
"""After so many of these queries, one is struck on every attempt."""
TIMEOUT_S = 0.2
FAULTS_ON_EACH_LINK = 700
MISHAPS = ("no answer within", "terminator never came", "is wrong", "was dropped")


def bench_on(link):
    """The virtual bench, and the roles that are on this link. Few models have a serial port."""
    bench = read_yaml(Workspace().fixture("benches", "virtual"), BenchFile)
    if link != "serial":
        return bench, set(bench.instruments)
    models = WITH_SERIAL_PORT | {"switch_2": WITH_SERIAL_PORT["switch"]}
    for role, driver in models.items():
        bench.instruments[role] = bench.instruments[role].model_copy(update={"driver": driver})
    return bench, set(models)


def run(folder, equipment, link, seed=None, outages=False):
    bench, roles = bench_on(link)
    only = [f"SPS20-{name}" for name in SETS[equipment].split()]
    folder.mkdir()
    with serving(
        bench, Workspace().fixture("equipment", equipment), links=dict.fromkeys(roles, link)
    ) as served:
        fields = served.bench.model_dump(mode="json", exclude_defaults=True)
        for entry in fields["instruments"].values():
            entry["timeout_s"] = 30 if seed is None else TIMEOUT_S
        path = folder / "bench.yaml"
        path.write_text(yaml.safe_dump(fields), encoding="utf-8")
        if seed is not None:
            served.faults.at_random(CHANCE, seed=seed, roles=roles)
        if outages:
            served.faults.inject("supply", "trip", matching="STAT:QUES", after=40)
            for (role, query, after), kind in product(
                OUTAGES, islice(cycle(LINK_FAULTS), ATTEMPTS)
            ):
                if role in roles:
                    served.faults.inject(role, kind, matching=query, after=after)
        arguments = ["--equipment", equipment, "--bench", str(path), "--only", ",".join(only)]
        main(["run", "sps20", *arguments, "--no-report", "--out", str(folder / "run")])
        faults = list(served.faults.injected)
    requirements = results(folder / "run")["requirements"]
    return {each["id"]: each for each in requirements if each["id"] in only}, faults


def readings(requirement):
    """By test, name and turn. The conditions are compared, so they cannot be the key."""
    turns = Counter()
    for each in requirement["measurements"]:
        # Broken rails are tried wherever a search leads, so their ballast is part of the key.
        searched = "broken rail" in each["name"]
        where = [each["conditions"].get(key) for key in ("ballast_ohm_km", "break_at_percent")]
        turns[name := (each["test"], each["name"], *where * searched)] += 1
        yield (*name, turns[name]), each


def comparable(reading):
    """A retry moves a trial within the pulse cycle, so a release is counted from its pulse."""
    conditions = dict(reading["conditions"])
    after_ms = conditions.pop("after_a_pulse_ms", None)
    if reading["name"] == "clear margin" and "drift_from" in conditions:
        # The short circuits tie for worst, so noise picks one.
        del conditions["circuit"], conditions["length_m"]
    shift, rounding = (0, 0) if after_ms is None else (after_ms / 1000, 0.0005)
    facts = (reading["verdict"], reading["observed"], conditions)
    return facts, reading["value"] + shift, (reading["uncertainty"] or 0) + rounding


def is_wrong(reading, sound):
    if reading["value"] is None:
        return reading["verdict"] is not None
    (facts, value, doubt), (true_facts, truth, true_doubt) = comparable(reading), comparable(sound)
    return facts != true_facts or abs(value - truth) > math.hypot(doubt, true_doubt)


@dataclass
class Campaign:
    least: int
    folders: list = field(default_factory=list)
    pairs: list = field(default_factory=list)
    """Each requirement under faults, beside its sound twin."""
    faults: dict = field(default_factory=lambda: defaultdict(list))
    """Every one that landed, by link."""

    def wage(self, folder, link):
        """Runs go on, half of them with outages, until enough faults have landed on this link."""
        self.folders.append(folder)
        sound = {name: run(folder / name, name, link)[0] for name in SETS}
        rounds = cycle(product(SETS, (False, True)))
        for turn, (name, outages) in enumerate(rounds, 1):
            seed = 1000 * (len(self.folders) - 1) + turn
            struck, landed = run(folder / f"{name}-{seed}", name, link, seed, outages)
            self.pairs += [(struck[key], sound[name][key]) for key in struck]
            self.faults[link] += landed
            landed = sum(fault.kind in LINK_FAULTS for fault in self.faults[link])
            if turn >= 2 * len(SETS) and landed >= self.least:
                return


WHOLE = pytest.param(
    (FAULTS_ON_EACH_LINK, "socket", "vxi11", "serial"),
    id="whole",
    marks=[
        pytest.mark.validate,
        pytest.mark.xdist_group("whole campaign"),
        pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal"),
    ],
)


@pytest.fixture(scope="module", params=[pytest.param((200, "socket"), id="sample"), WHOLE])
def campaign(request, tmp_path_factory):
    least, *links = request.param
    campaign = Campaign(least)
    for link in links:
        campaign.wage(tmp_path_factory.mktemp(link), link)
    return campaign


def test_faults_of_every_kind_land_on_every_kind_of_instrument(campaign):
    for link, faults in campaign.faults.items():
        kinds = Counter(fault.kind for fault in faults)
        print(f"\nFaults over {link}: {dict(kinds)}")
        assert min(kinds[kind] for kind in LINK_FAULTS) >= campaign.least / 10
        assert kinds["trip"] >= len(SETS)
        roles = {"supply", "power", "scope", "meter", "switch", "generator", "chamber"}
        assert {fault.role for fault in faults} >= roles & bench_on(link)[1]


def test_after_every_mishap_nothing_is_sent_until_the_instrument_has_identified_itself(campaign):
    """Later checks usually catch a stale reply too, so sound readings alone would not show this."""
    sequels = []
    transcripts = (folder.glob("*/run/transcript.txt") for folder in campaign.folders)
    for transcript in chain.from_iterable(transcripts):
        mishaps = defaultdict(list)
        for line in transcript.read_text(encoding="utf-8").splitlines()[1:]:
            _, role, mark, text = (*line.split(" ", 3), "")[:4]
            if mark == "!" and any(words in text for words in MISHAPS):
                mishaps[role].append(text)
            elif mark == ">":
                sequels += [(mishap, text) for mishap in mishaps.pop(role, ())]
    assert [each for each in sequels if each[1] not in ("*IDN?", "ROM?")] == []
    for words in MISHAPS:
        assert sum(words in mishap for mishap, _ in sequels) >= 20


def test_no_verdict_changes_but_to_error(campaign):
    changes = Counter((sound["verdict"], struck["verdict"]) for struck, sound in campaign.pairs)
    print(f"\nVerdicts: {dict(changes)}")
    assert all(struck in (sound, "error") for sound, struck in changes)
    assert set(changes) >= {("pass", "pass"), ("fail", "fail"), ("pass", "error")}
    # Only an outage or a trip should cost a test: single faults are ridden out.
    assert changes["pass", "error"] + changes["fail", "error"] <= len(campaign.pairs) / 2


def test_no_reading_is_wrong(campaign):
    twins, extra = [], []
    for struck, sound in campaign.pairs:
        known = dict(readings(sound))
        for key, reading in readings(struck):
            if key in known:
                twins.append((reading, known[key]))
            else:
                extra.append((reading["verdict"], sound["verdict"]))
    # A retry changes the noise, so a search for the worst ballast may take other steps.
    assert set(extra) <= {("pass", "pass")} and len(extra) <= len(twins) / 10
    print(f"\nReadings: {len(twins)}")
    assert [twin for twin in twins if is_wrong(*twin)] == []
    assert len(twins) >= 150
    # The comparison would notice a reading that belonged to the query before.
    watts = [sound for _, sound in twins if sound["unit"] == "W"]
    assert any(is_wrong(b | {"value": a["value"]}, b) for a, b in pairwise(watts))
