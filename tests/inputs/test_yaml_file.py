import datetime
from pathlib import Path
from typing import Literal

import pytest
import yaml

from tests.inputs.saving import SAVINGS, saved
from trackproof.bench.bench_file import BenchFile
from trackproof.errors import InputError
from trackproof.inputs.text import decode
from trackproof.inputs.yaml import tree as yaml_tree
from trackproof.inputs.yaml.model import InputModel
from trackproof.inputs.yaml.reader import files_of, origin_of, peek, place_of, read_yaml
from trackproof.subjects.equipment import Equipment
from trackproof.subjects.track_circuit.enquiry import TrackCircuitEnquiry

ITEM = """\
kind: track-circuit
supplier: Société Fictive
model: no
serial: 0123
received: 3 March 2025
configuration: {firmware: 1.10, build: 1E5, 05: on}
dossier:
  SPS20-1-costs:
    finding: complies
    inspector: The tester
    date: 2025-03-04
    evidence: [letter.pdf]
virtual:
  peak_v: 120
  passive: yes
"""


class Physics(InputModel):
    peak_v: float = 0
    passive: bool = False
    mode: Literal["open", "part-way"] = "open"


@pytest.fixture
def read(tmp_path):
    return lambda text, model=Equipment: read_yaml(saved(tmp_path, text, "a.yaml"), model)


@pytest.fixture
def refusal(read):
    def refuse(*arguments):
        with pytest.raises(InputError) as caught:
            read(*arguments)
        return str(caught.value)

    return refuse


@pytest.mark.parametrize("saving", SAVINGS)
def test_text_stays_as_typed_however_it_is_saved(read, saving):
    item = read(SAVINGS[saving](ITEM))
    assert (item.supplier, item.model, item.serial) == ("Société Fictive", "no", "0123")
    assert item.configuration == {"firmware": "1.10", "build": "1E5", "05": "on"}
    assert item.received == datetime.date(2025, 3, 3)


def test_without_libyaml(read, refusal, monkeypatch):
    monkeypatch.setattr(yaml_tree, "_LOADER", yaml.BaseLoader)
    assert read(ITEM).serial == "0123"
    assert "line 2: 'model: b' is indented with a tab" in refusal("virtual:\n\tmodel: b")


def test_the_model_decides_each_type(read):
    enquiry = read(
        "Format: 1\nRelay-V: 24.0\ndecision rule: NON_BINARY\ntraction: DC\nrails: single, Double\n"
        "short_track_m: 1 200\nlong_track_km: 2,5\n"
        "settings: {a: 1e2, b: [1, 2.5], c: no, d: '3', e: 0123}",
        TrackCircuitEnquiry,
    )
    assert (enquiry.relay_v, enquiry.decision_rule) == (24, "non-binary")
    assert (enquiry.traction, enquiry.rails) == (["dc"], ["single", "double"])
    assert (enquiry.short_track_m, enquiry.long_track_km) == (1200, 2.5)
    assert enquiry.settings == {"a": 100.0, "b": [1.0, 2.5], "c": "no", "d": "3", "e": "0123"}


def test_roles_channels_and_anchors(read):
    bench = read(
        "name: 1\ninstruments:\n  Switch: &unit {driver: a, address: x, accuracy: {v: Confirmed}}\n"
        "  switch 2: {<<: *unit, address: y}\nrig: {contacts: {up: 301.0}}",
        BenchFile,
    )
    assert [entry.address for entry in bench.instruments.values()] == ["x", "y"]
    assert bench.instruments["switch_2"].accuracy == {"v": "confirmed"}
    assert bench.rig.contacts == {"up": "301.0"}


def test_one_section_and_its_places(tmp_path):
    path = saved(tmp_path, ITEM)
    assert read_yaml(path, Physics, at=("virtual",)) == Physics(peak_v=120, passive=True)
    assert read_yaml(path, Physics, at=("absent",)) == Physics()
    assert (peek(path, "kind"), peek(path, "dossier")) == ("track-circuit", None)
    assert place_of(path, "dossier", "SPS20-1-costs", "date") == "line 11"
    with pytest.raises(InputError, match="line 16, virtual > mode: 'shut' is not a choice"):
        read_yaml(saved(tmp_path, ITEM + "  mode: shut"), Physics, at=("virtual",))


def test_a_blank_never_brings_in_a_default_figure(read, refusal):
    assert read("title:\nrelay_v:\nlimits:\n", TrackCircuitEnquiry) == TrackCircuitEnquiry()
    assert "line 1, traction: has no value" in refusal("traction:\n", TrackCircuitEnquiry)


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25))
MISTAKES = {
    "title: a\nTitle: b": "line 2: 'Title' is given twice, here and on line 1",
    "\ncustmer: a": "line 2: 'custmer' is not a known key\n  Did you mean 'customer'?",
    "stage: tendre": "Did you mean 'tender'?",
    "relay_v: 12": "The choices are: 24, 50.",
    "short_track_m: 1,234": "could be 1234 or 1.234",
    "settings:\n  a: 1,234": "line 2, settings > a: '1,234' could be",
    "settings: {a: [0,5, 1,5]}": "a comma in this list could be part of a number",
    "short_track_m: 50 m": "without its unit",
    "short_track_m: .nan": "is not a number",
    "short_track_m: 0": "must be more than 0",
    "rails: []": "needs at least 1",
    "title: [a]": "needs a single value",
    "limits: 5": "needs settings under it",
    "format: 2\nnovelty: a": "line 1: is in format 2, and this trackproof reads up to format 1",
    "relay_v 24\ntitle: a": "line 1: 'relay_v 24' has no colon",
    "title: a\nrelay_v 24\nstage: tender": "line 2: 'relay_v 24' has no colon",
    "title: Lot 1: relays": "has a second colon",
    'title: "C:\\Users"': "single quotes",
    'title: "C:\\temp"': "single quotes",
    'title: "\\e[2J"': "'\\x1b[2J' holds a control character",
    "title: 'a\nstage: tender\n": "line 1: 'title: 'a' is out of line or unfinished",
    "title: !!python/name:os.getcwd": "is not allowed",
    "title: a\n---\ntitle: b": "a second document",
    "title: &a [*a]": "nothing above is marked &a",
    "- a\n- b": "not a list of named settings",
    "title: " + "[" * 100_000: "nested more than 30 deep",
    "title: " + "[" * 31 + "]" * 31: "nested more than 30 deep",
    BOMB: "more than 100,000 values",
    "#" * 2_000_001: "larger than the 2 MB",
    "\ntitle: Рельсы".encode("cp1251"): "line 2: has letters in a mixture of encodings, or in a",
    "title: 2 Ом".encode("cp1251"): "code page other than Western",
    "title: 2 Ω".encode("gbk"): "code page other than Western",
    "title: 3 Ω".encode("cp932"): "code page other than Western",
    "title: 見塊表クジジケ".encode("cp932"): "code page other than Western",
    "title: 東京".encode("cp932"): "code page other than Western",
    "title: A型".encode("cp932"): "code page other than Western",
    "title: 信號".encode("big5"): "code page other than Western",
    "title: Wrocław".encode("cp1250"): "code page other than Western",
    "title: Société".encode("cp850"): "code page other than Western",
    "title: Générale".encode("mac_roman"): "code page other than Western",
    "# nothing\n": "is empty",
    "title: é".encode() + b" \xe9": "line 1: has letters in a mixture of encodings",
    "PK\x03\x04": "is a ZIP file",
}


@pytest.mark.parametrize("text", MISTAKES, ids=lambda text: ascii(text[:24]))
def test_a_mistake_is_named(refusal, text):
    message = refusal(text, TrackCircuitEnquiry)
    assert "a.yaml" in message
    assert MISTAKES[text] in message


def test_western_text_is_not_taken_for_another_code_page():
    text = "Estação à Århus, Grüße, créée, l’été “sûr” – ±2 °C, 5 µs, 3 m³, ¿sí? £4, Škoda, n°2"
    assert decode(text.encode("cp1252"), Path("a.yaml")) == text


def test_all_mistakes_come_at_once_and_each_only_once(refusal):
    text = ITEM.replace("serial", "seriel").replace("3 March 2025", "03/04/2025")
    lines = refusal(text.replace("    inspector: The tester\n", "")).splitlines()
    assert [line.partition("a.yaml, ")[2] for line in lines[::2]] == [
        "line 4: 'seriel' is not a known key",
        "line 5, received: '03/04/2025' could be 4 March 2025 or 3 April 2025",
        "line 8, dossier > SPS20-1-costs > inspector: is missing",
    ]
    assert refusal("".join(f"x{n}: 1\n" for n in range(20)), TrackCircuitEnquiry).endswith(
        "and 12 more."
    )


def test_only_the_fitting_alternative_complains(refusal):
    text = "name: a\nrig:\n  accuracy:\n    shunt: {absolute: -1}"
    assert refusal(text, BenchFile).endswith("shunt > absolute: must be at least 0\n  Correct it.")


def test_like_states_only_the_differences(tmp_path):
    base = saved(tmp_path, ITEM, "base.yaml")
    (near := base.parent / "faulty" / "near.yaml").parent.mkdir()
    changes = "like: ..\\base.yaml\nSerial: 9\nreceived: null\nvirtual: {Peak-V: 210}"
    near.write_text(changes, encoding="utf-8")
    item = read_yaml(near, Equipment)
    assert (item.serial, item.model, item.received) == ("9", "no", None)
    assert read_yaml(near, Physics, at=("virtual",)) == Physics(peak_v=210, passive=True)
    assert files_of(near) == [near, base.resolve()]
    assert origin_of(near, "dossier", "SPS20-1-costs", "evidence") == base.resolve()
    assert (origin_of(near, "serial"), peek(near, "kind")) == (near, "track-circuit")
    assert read_yaml(base, Equipment).serial == "0123"


@pytest.mark.parametrize(
    ("base", "near", "message"),
    [
        (ITEM.replace("2025-03-04", "soon"), "", "b.yaml, line 11"),
        (ITEM + "format: 3", "format: 1", "b.yaml, line 16: is in format 3"),
        (ITEM, "serial:", "a.yaml, line 2: 'serial' has no value"),
        ("like: a.yaml", "", "b.yaml, line 1: 'a.yaml' leads back"),
        ("like: c.yaml", "", "b.yaml, line 1: there is no file 'c.yaml'"),
    ],
    ids=["value", "format", "blank", "cycle", "absent"],
)
def test_a_mistake_under_like_names_its_own_file(tmp_path, refusal, base, near, message):
    saved(tmp_path, base, "b.yaml")
    assert message in refusal(f"like: b.yaml\n{near}")


def test_like_finds_a_name_spelt_with_separate_accents(tmp_path, read):
    saved(tmp_path, ITEM, "e\u0301.yaml")
    assert read("like: é.yaml").serial == "0123"


def test_like_has_a_bounded_depth(tmp_path, refusal):
    for n in range(10):
        saved(tmp_path, f"like: {n + 1}.yaml", f"{n}.yaml")
    assert "more than 8 files" in refusal("like: 0.yaml")
