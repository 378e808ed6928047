"""A laboratory's own files for a simple bench, and what a run there asked and was told."""

import ast
import datetime
import re
from functools import cache
from typing import NamedTuple

import yaml

from tests.support import ROOT
from trackproof.inputs.captures.rehearsal import MARK

TODAY = datetime.date.today()
CALIBRATED = {"date": TODAY - datetime.timedelta(100), "due": TODAY + datetime.timedelta(100)}
UNIT = {
    "kind": "track-circuit",
    "supplier": "Example Signalling Ltd (fictional)",
    "model": "HVI-120",
    "serial": "U-1",
    "receiver_v": 40,
    "relay_v": 50,
}
_EXCHANGE = re.compile(
    r"operator +> ([\w.-]+)(?: about (\{.*?\}))?(?: in \S.*?)?: .*?operator +< (.*?) \(from the",
    re.DOTALL,
)


class Exchange(NamedTuple):
    key: str
    values: dict
    answer: str


@cache
def _sample(name):
    return (ROOT / f"fixtures/benches/{name}.yaml").read_text(encoding="utf-8")


def real_bench(name="simple", without=()):
    """The sample, filled in as a laboratory would."""
    bench = yaml.safe_load(_sample(name))
    for role in without:
        del bench["instruments"][role]
    for role, entry in bench["instruments"].items():
        entry |= {"model": f"Example {role}", "serial": f"SN-{role}"}
        if entry.get("kind") != "variac":
            entry["calibration"] = dict(CALIBRATED)
    return bench


def virtual_bench(name="simple", without=()):
    return real_bench(name, without) | {"simulator": "TCPIP0::127.0.0.1::0::SOCKET"}


def exchanges(done):
    """Each question of a run. A capture is copied as a real oscilloscope would save it."""
    lines = [
        line for line in done.transcript.splitlines() if not re.search(r"operator +> [A-Z]", line)
    ]
    kept = iter(re.findall(r"kept as (\S+)", done.transcript))
    found = []
    for key, values, answer in _EXCHANGE.findall("\n".join(lines)):
        if key == "scope.capture":
            copy = done.folder / next(kept)
            answer = done.folder.parent / f"scope-{len(found)}.csv"
            answer.write_text(copy.read_text("utf-8").replace(f"{MARK}\n", ""), encoding="utf-8")
        found.append(Exchange(key, ast.literal_eval(values or "{}"), str(answer)))
    return found
