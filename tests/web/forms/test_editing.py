"""A form writes the ordinary file, and loses nothing of one that was edited by hand."""

import copy
import re
import shutil
from unicodedata import normalize

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from starlette.datastructures import FormData

from tests.support import ROOT
from trackproof.bench.bench_file import BenchFile
from trackproof.errors import InputError
from trackproof.inputs.yaml.reader import peek, read_yaml
from trackproof.subjects.subject import enquiry_model, every_subject
from trackproof.subjects.track_circuit.equipment import TrackCircuit
from trackproof.tender.tender_file import TenderFile
from trackproof.web.forms import fields
from trackproof.web.forms.editing import Opened, Refused

BY_HAND = """\
# Delivered in two crates.
Supplier: Example Rail Pty (fictional)   # as on the invoice
model: 'Z9'
serial: 007
receiver v: 40.50

# From the plate.
configuration:
  transmitter: TX-1 mod 2  # resoldered
  # The receiver's plate is worn.
  receiver: RX-1

# Measured by the supplier.
claims: {power_w: 48}
test_points:
  - capacitor  # live for a minute
  - output
"""


def edited(path, model, change):
    opened = Opened(path, model)
    change(values := copy.deepcopy(opened.values))
    opened.save(values)
    return path.read_text("utf-8")


@pytest.fixture
def unit(tmp_path):
    (tmp_path / "unit.yaml").write_text(BY_HAND, "utf-8")
    return tmp_path / "unit.yaml"


def test_only_the_changed_value_changes(unit):
    text = edited(unit, TrackCircuit, lambda values: values.update(supplier="Other Pty"))
    assert re.sub(" +#", " #", text) == re.sub(
        " +#", " #", BY_HAND.replace("Example Rail Pty (fictional)", "Other Pty")
    )


def test_a_new_row_goes_above_the_next_section_s_comment(unit):
    text = edited(unit, TrackCircuit, lambda values: values["configuration"].update(relay="010"))
    assert "  receiver: RX-1\n  relay: '010'\n\n# Measured by the supplier.\nclaims" in text


def test_comments_outlive_their_values(unit):
    def remove(values):
        del values["configuration"]["transmitter"], values["test_points"][0], values["receiver_v"]

    text = edited(unit, TrackCircuit, remove)
    assert re.findall("#.*", text) == re.findall("#.*", BY_HAND)
    found = read_yaml(unit, TrackCircuit)
    assert (found.configuration, found.test_points) == ({"receiver": "RX-1"}, ["output"])


def test_a_file_that_is_like_another_gains_only_the_difference(unit):
    (other := unit.with_name("other.yaml")).write_text("like: unit.yaml\nserial: 008\n")

    def change(values):
        values["configuration"]["receiver"] = "RX-2"
        del values["receiver_v"]

    text = edited(other, TrackCircuit, change)
    assert (
        text == "like: unit.yaml\nserial: 008\nreceiver_v: null\nconfiguration:\n  receiver: RX-2\n"
    )
    assert unit.read_text("utf-8") == BY_HAND


def test_changing_one_use_of_an_alias_leaves_the_others(tmp_path):
    (path := tmp_path / "bench.yaml").write_text(
        "name: B\ninstruments:\n"
        "  supply: &hand {driver: manual, calibration: &cal {date: 2030-01-01, due: 2031-01-01}}\n"
        "  far_supply: *hand\n  meter: {<<: *hand, serial: M}\n"
        "  scope: {driver: manual, calibration: *cal}\n"
    )

    def change(values):
        values["instruments"]["supply"]["serial"] = "S"
        values["instruments"]["meter"]["calibration"]["due"] = "2032-01-01"

    assert "&hand" in edited(path, BenchFile, change)
    found = read_yaml(path, BenchFile).instruments.values()
    assert [(each.serial, each.calibration.due.year) for each in found] == [
        ("S", 2031),
        (None, 2031),
        ("M", 2032),
        (None, 2031),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_keeps_its_title_and_its_line_ends(unit, encoding):
    unit.write_bytes(f"Unit at 23 °C\n{BY_HAND}".replace("\n", "\r\n").encode(encoding))
    assert edited(unit, TrackCircuit, lambda v: v.update(model="Z10")).startswith("# Unit at 23 °C")
    assert unit.read_bytes().count(b"\n") == unit.read_bytes().count(b"\r\n")


def test_every_mistake_is_given_by_its_key_and_nothing_is_written(unit):
    with pytest.raises(Refused) as refusal:
        edited(unit, TrackCircuit, lambda v: v.update(relay_v="12", claims={"power_w": "lots"}))
    assert set(refusal.value.mistakes) == {("relay_v",), ("claims", "power_w")}
    assert [each.name for each in unit.parent.iterdir()] == ["unit.yaml"]
    assert unit.read_text("utf-8") == BY_HAND


def test_a_file_that_changed_meanwhile_is_not_written_over(unit):
    shown = Opened(unit, TrackCircuit).version
    unit.write_text(f"{BY_HAND}condition: dented\n", "utf-8")
    with pytest.raises(InputError, match="has changed"):
        Opened(unit, TrackCircuit).require(shown)


AWKWARD = st.sampled_from(["null", "~", "007", "1e3", "yes", "a: b", "#1", "[x]", "*a", "1,5", "="])
TYPED = st.text(
    st.characters(categories=["L", "N", "P", "S"], include_characters=" \n"), min_size=1
)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.one_of(AWKWARD, TYPED.map(lambda text: normalize("NFC", text.strip())).filter(bool)))
def test_any_text_reads_back_as_it_was_typed(tmp_path_factory, text):
    (path := tmp_path_factory.mktemp("typed") / "unit.yaml").write_text(BY_HAND, "utf-8")
    edited(path, TrackCircuit, lambda v: v.update(serial=text, condition=text, test_points=[text]))
    found = read_yaml(path, TrackCircuit)
    assert (found.serial, found.condition, found.test_points) == (text, text, [text])


def as_a_browser_posts(field):
    if field.kind == "ticks":
        yield from ((field.name, each) for each in ("", *field.value))
    elif field.kind in ("text", "choice", "date"):
        yield field.name, field.value.replace("\n", "\r\n")
    elif field.kind == "section" and field.choices:
        yield field.name, field.value if isinstance(field.value, str) else ""
    for child in field.children:
        yield from as_a_browser_posts(child)


def samples():
    subjects = every_subject()
    for path in sorted((ROOT / "fixtures").glob("[bet]*/*.yaml")):
        by_folder = {"benches": BenchFile, "enquiries": enquiry_model(), "tenders": TenderFile}
        model = by_folder.get(path.parent.name) or subjects[peek(path, "kind")].equipment
        yield pytest.param(path, model, id=f"{path.parent.name}/{path.stem}")


@pytest.mark.parametrize(("sample", "model"), list(samples()))
def test_each_sample_s_form_saves_it_unchanged_but_for_one_field(sample, model, tmp_path):
    for each in sample.parent.glob("*.yaml"):
        shutil.copy(each, tmp_path)
    opened = Opened(path := tmp_path / sample.name, model)
    form = list(
        as_a_browser_posts(fields.Builder({}, ["format"]).build(opened.values, opened.shape))
    )
    values = fields.posted(FormData(form), opened.values, opened.shape)
    assert fields.tidied(values, opened.values, opened.shape) == opened.values

    key = next(each for each in ("ambient", "title", "condition") if each in model.model_fields)
    text = edited(path, model, lambda values: values.update({key: "New"}))
    assert read_yaml(path, model) == read_yaml(sample, model).model_copy(update={key: "New"})
    assert sorted(re.findall(" # .*|^#.*", text, re.M)) == sorted(
        re.findall(" # .*|^#.*", sample.read_text("utf-8"), re.M)
    )
